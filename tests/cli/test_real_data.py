"""The program on the public recordings in the folder that CUFFLESS_DATA names."""
import bisect
import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SKIPPED = 77
DATA = Path(os.environ.get("CUFFLESS_DATA", ""))


def run(*words):
    return subprocess.run([os.environ["CUFFLESS"], *words], capture_output=True, text=True,
                          check=True)


def table(*words):
    return list(csv.DictReader(run(*words, "-o", "-").stdout.splitlines()))


def beats(header, signal):
    return [float(row["time_s"]) for row in table("beats", header, "--signal", signal)]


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

    def test_an_upright_ppg_is_never_turned_over(self):
        headers = [*(DATA / "monitor").glob("*.hea"), *(DATA / "subjects").glob("icu_p2*.hea")]
        self.assertTrue(headers)
        for header in headers:
            self.assertNotIn("upside", run("beats", header, "--signal", "ppg", "-o", "-").stderr)

    def test_bedside_records_with_artefacts_give_only_possible_pressures(self):
        headers = sorted((DATA / "monitor").glob("*.hea"))
        self.assertTrue(headers)
        for header in headers:
            with self.subTest(header.name), tempfile.TemporaryDirectory() as folder:
                for signal in ("ecg", "ppg", "abp"):
                    self.assertGreater(len(beats(header, signal)), 100)
                run("fit", header, "--method", "pat", "-o", Path(folder, "model"))
                rows = table("estimate", Path(folder, "model"), header)
                self.assertGreater(sum(row["sbp"] != "" for row in rows), 0.4 * len(rows))
                for row in (row for row in rows if row["status"] == "ok"):
                    sbp, dbp = float(row["sbp"]), float(row["dbp"])
                    self.assertTrue(20 < dbp < sbp - 5 and sbp < 260, row)

    def test_the_tracker_beats_the_cuff_alone_inside_its_interval(self):
        for words in (["subjects"], ["subjects", "--ppg-only"],
                      ["stress", "--beats", "--fit-prior"]):
            text = run("evaluate", DATA / words[0], *words[1:], "--method", "track", "--json", "-")
            for pressure in ("systolic", "diastolic"):
                scores = json.loads(text.stdout)["methods"][0][pressure]["mean"]["method"]
                self.assertLess(scores["ratio"], 0.96)
                self.assertGreater(scores["cover"], 0.92)

    def test_the_built_in_priors_are_what_the_program_fits(self):
        folder = Path(__file__).resolve().parents[2] / "include/cuffless/track/priors"
        for name, words in (("ecg_ppg", ["population"]), ("ppg", ["population", "--ppg-only"]),
                            ("hub", ["stress", "--beats"])):
            with tempfile.TemporaryDirectory() as scratch:
                fitted = Path(scratch, "prior.hpp")
                run("prior", DATA / words[0], *words[1:], "-o", fitted)
                ours, kept = (re.findall(r"-?\d+\.?\d*", path.read_text())
                              for path in (fitted, folder / f"{name}.hpp"))
            self.assertEqual(len(ours), len(kept))
            # The kept ones are from a front end that passed slightly other beats.
            for a, b in zip(map(float, ours), map(float, kept)):
                self.assertAlmostEqual(a, b, delta=0.05 + 0.05 * abs(b))


if __name__ == "__main__":
    if "CUFFLESS_DATA" not in os.environ:
        print("CUFFLESS_DATA is not set")
        sys.exit(SKIPPED)
    unittest.main()
