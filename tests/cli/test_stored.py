"""Models that earlier versions stored still open, and give what they gave."""
import re
import shutil
import struct
import unittest
import zlib
from itertools import product
from pathlib import Path

from methods import presets
from test_cli import MODELS, PROGRAM, RECORDING, Case, table

STORED = Path(__file__).resolve().parent.parent / "stored"
RELEASES = ("0.2", "0.3")  # those that have a tracker


class Stored(Case):
    def test_every_method_and_scalar_is_kept(self):
        for method in presets(PROGRAM):
            for scalar in ("float", "fixed"):
                self.assertTrue((STORED / f"{method}-{scalar}.bin").exists(), method)

    def test_pressures_are_as_they_were(self):
        for model in [*STORED.glob("*.bin"), STORED / "pat-fitted.model"]:
            with self.subTest(model.name):
                text = self.run_program("estimate", model, STORED / "simulated.csv", "--rate", 125,
                                        "--cuff", "20:131/82", "-o", "-").stdout
                found = [row for row in table(text) if row["sbp"]]
                kept = [row for row in table(model.with_suffix(".out").read_text()) if row["sbp"]]
                self.assertGreater(len(kept), 30)
                self.assertEqual(len(found), len(kept))
                for ours, theirs in zip(found, kept):
                    self.assertEqual(ours.pop("status"), theirs.pop("status"))
                    for name, cell in ours.items():
                        self.assertAlmostEqual(float(cell or 0), float(theirs[name] or 0),
                                               delta=0 if "fixed" in model.name else 0.05)

    def test_tracker_states_and_a_prior_give_their_rows(self):
        signal = [STORED / "simulated.csv", "--rate", 125]
        for release, name in product(RELEASES, ("ecg-ppg", "ppg", "hub", "own-prior")):
            words = {"ecg-ppg": signal, "ppg": [*signal, "--ppg-only"],
                     "hub": [STORED / "simulated-beats.csv", "--beats"],
                     "own-prior": [*signal, "--prior", STORED / f"track-{release}.prior"]}[name]
            state = STORED / f"track-{release}-{name}.state"
            with self.subTest(state.name):
                shutil.copy(state, self.folder / "state")
                text = self.run_program("track", *words, "--state", "state", "--off", 0,
                                        "--scalar", "fixed", "-o", "-").stdout
                found, kept = ([row for row in table(rows) if row["sbp"]] for rows in
                               (text, state.with_suffix(".out").read_text()))
                self.assertGreater(len(kept), 30)
                self.assertEqual(len(found), len(kept))
                for ours, theirs in zip(found, kept):
                    self.assertEqual(ours, theirs)

    def test_info_says_whether_a_model_holds_signal(self):
        for model, held in ((STORED / "pat-fitted.model", "up to a minute"),
                            (STORED / "pat-float.bin", "none"), (MODELS / "pat.model", "none")):
            self.assertRegex(self.run_program("info", model).stdout, f"raw signal +{held}")

    def test_every_released_option_is_still_offered(self):
        listings = [STORED.parent / f"release/{release}/options.txt" for release in RELEASES]
        for line in (line for path in listings for line in path.read_text().splitlines()[1:]):
            command, *options = line.split()
            offered = re.findall(r"-[-\w]+", self.run_program(command, "--help").stdout)
            self.assertEqual(set(options) - set(offered), set(), command)


def sections(image):
    """Each as its id and its bytes."""
    at = 16
    while at < len(image):
        size, = struct.unpack_from("<I", image, at + 8)
        yield image[at:at + 8], image[at + 16:at + 16 + size]
        at += 16 + size + -size % 8


class LaterReleases(Case):
    """Images as a later release might write them."""

    def rewritten(self, change, version=1):
        image = (MODELS / "pat.model").read_bytes()
        body = b"".join(name + struct.pack("<II", len(data), 0) + data + bytes(-len(data) % 8)
                        for name, data in change(list(sections(image))))
        rest = struct.pack("<IH", 16 + len(body), version) + image[14:16] + body
        (self.folder / "later").write_bytes(b"CUFF" + struct.pack("<I", zlib.crc32(rest)) + rest)
        return "later"

    def resized(self, tag, extra):
        return self.rewritten(lambda parts: [
            (name, (data + b"\x55" * 64)[:len(data) + extra] if name[:4] == tag else data)
            for name, data in parts])

    def check_unchanged(self, model):
        for command in (["estimate", RECORDING], ["export", "--scalar", "fixed"]):
            for name, source in (("new", model), ("old", MODELS / "pat.model")):
                self.run_program(command[0], source, *command[1:], "-o", name)
            self.assertEqual((self.folder / "new").read_bytes(), (self.folder / "old").read_bytes())

    def test_appended_fields_are_passed_over(self):
        for tag, extra in ((b"PROV", 8), (b"SENS", 4), (b"MNTR", 12), (b"CUFF", 8)):
            with self.subTest(tag):
                self.check_unchanged(self.resized(tag, extra))

    def test_unknown_sections_are_passed_over(self):
        new = (b"NEWS\1\2\3\4", b"abc")
        self.check_unchanged(self.rewritten(lambda parts: [*parts[:-1], new, parts[-1], new]))

    def test_what_cannot_be_read_is_refused_by_name(self):
        for model in (lambda: self.rewritten(list, version=99), lambda: self.resized(b"MEMB", 8)):
            self.refused("newer release", "estimate", model(), RECORDING)
        self.refused("another type", "estimate", self.resized(b"PROV", -8), RECORDING)


if __name__ == "__main__":
    unittest.main()
