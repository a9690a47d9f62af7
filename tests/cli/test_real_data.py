"""Beat detection against the raters of CapnoBase, in the folder that CUFFLESS_DATA names."""
import bisect
import os
import subprocess
import sys
import unittest
from pathlib import Path

SKIPPED = 77
DATA = Path(os.environ.get("CUFFLESS_DATA", ""))


def beats(header, signal):
    done = subprocess.run([os.environ["CUFFLESS"], "beats", header, "--signal", signal, "-o", "-"],
                          capture_output=True, text=True, check=True)
    return [float(line.split(",")[0]) for line in done.stdout.splitlines()[1:]]


class RealData(unittest.TestCase):
    def test_pulses_match_the_rater(self):
        hits = total = 0
        for header in (DATA / "beats/ppg").glob("*.hea"):
            found = beats(header, "ppg")
            marked = [float(n) / 300 for n in header.with_suffix(".peaks").read_text().split()]
            hits += sum(bisect.bisect(found, t + 0.15) > bisect.bisect(found, t - 0.15)
                        for t in marked)
            total += len(found) + len(marked)
        self.assertGreater(2 * hits / total, 0.995)

    def test_three_signals_agree_on_the_number_of_beats(self):
        headers = sorted((DATA / "subjects").glob("icu_p4*.hea"))
        self.assertTrue(headers)
        for header in headers:
            counts = [len(beats(header, signal)) for signal in ("ecg", "ppg", "abp")]
            self.assertGreater(min(counts) / max(counts), 0.97, header.name)


if __name__ == "__main__":
    if "CUFFLESS_DATA" not in os.environ:
        print("CUFFLESS_DATA is not set")
        sys.exit(SKIPPED)
    unittest.main()
