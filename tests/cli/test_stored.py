"""Models that earlier versions stored still open, and give what they gave."""
import re
import unittest
from pathlib import Path

from test_cli import Case, table

STORED = Path(__file__).resolve().parent.parent / "stored"


class Stored(Case):
    def test_every_method_and_scalar_is_kept(self):
        methods = re.search(r"--method TEXT:\{(.*?)\}", self.run_program("fit", "--help").stdout)
        for method in methods.group(1).split(","):
            for scalar in ("float", "fixed"):
                self.assertTrue((STORED / f"{method}-{scalar}.bin").exists(), method)

    def test_outputs_are_as_they_were(self):
        for model in [*STORED.glob("*.bin"), STORED / "pat-fitted.model"]:
            with self.subTest(model.name):
                text = self.run_program("estimate", model, STORED / "simulated.csv", "--rate", 125,
                                        "--cuff", "20:131/82", "-o", "-").stdout
                found, kept = table(text), table(model.with_suffix(".out").read_text())
                self.assertGreater(sum(bool(row["sbp"]) for row in kept), 30)
                if "fixed" in model.name:
                    self.assertEqual(found, kept)
                self.assertEqual(len(found), len(kept))
                for ours, theirs in zip(found, kept):
                    self.assertEqual(ours.pop("status"), theirs.pop("status"))
                    for name, cell in ours.items():
                        self.assertAlmostEqual(float(cell or 0), float(theirs[name] or 0),
                                               delta=0.05)


if __name__ == "__main__":
    unittest.main()
