"""The program as a user meets it. CUFFLESS names it, and CUFFLESS_MODELS the fitted models."""
import csv
import io
import os
import pty
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAM = os.environ["CUFFLESS"]
MODELS = Path(os.environ["CUFFLESS_MODELS"])
RECORDING = MODELS / "calibration.csv"
COLUMNS = "time_s,sbp,sbp_sd,sbp_low,sbp_high,dbp,dbp_sd,dbp_low,dbp_high,map,heart_rate,status"


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_program(self, *words, code=0, stdin=None):
        done = subprocess.run([PROGRAM, *map(str, words)], cwd=self.folder, input=stdin, text=True,
                              capture_output=True)
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def without_column(self, column):
        rows = [line.split(",") for line in RECORDING.read_text().splitlines()[1:]]
        return "".join(",".join(row[:column] + row[column + 1:]) + "\n" for row in rows)

    def refused(self, cause, *words):
        """One line that names the cause, exit 1, and the output left as it was."""
        (self.folder / "out").write_text("precious")
        before = sorted(self.folder.iterdir())
        message = self.run_program(*words, "-o", "out", code=1).stderr
        self.assertIn(cause, message)
        self.assertEqual(message.count("\n"), 1, message)
        self.assertEqual((self.folder / "out").read_text(), "precious")
        self.assertEqual(sorted(self.folder.iterdir()), before)


class Explain(Case):
    def setUp(self):
        super().setUp()
        self.run_program("simulate", "-o", "run.hea", "--minutes", 1, "--movement", 0.4)

    def estimate(self, *flags):
        return self.run_program("estimate", MODELS / "auto.model", "run.hea", "-o", "-",
                                *flags).stdout

    def test_it_adds_one_column_and_changes_no_other(self):
        lines = self.estimate("--explain").splitlines()
        self.assertEqual(lines[0], COLUMNS + ",reason")
        self.assertEqual([line.rsplit(",", 1)[0] for line in lines], self.estimate().splitlines())
        for row in table("\n".join(lines)):
            if row["status"] in ("ok", "bad_signal"):
                self.assertEqual(row["reason"] != "", row["status"] == "bad_signal", row)

    def test_the_accelerometer_is_found_named_or_left_out(self):
        self.assertEqual(self.run_program("info", "run.hea").stdout.count(" acc "), 3)
        found = self.estimate("--explain")
        self.assertGreater(found.count(",movement"), 20)
        self.assertEqual(self.estimate("--explain", "--acc", "acc_z,acc_x,acc_y"), found)
        self.assertNotIn("movement", self.estimate("--explain", "--acc", "none"))
        for names, cause in (("ACC_X", "three channels"), ("ACC_X,ACC_Y,W", "no channel 'W'")):
            self.refused(cause, "estimate", MODELS / "auto.model", "run.hea", "--acc", names)


class Estimate(Case):
    def test_rows_follow_the_contract(self):
        text = self.run_program("estimate", MODELS / "fusion.model", RECORDING, "-o", "-").stdout
        self.assertEqual(text.splitlines()[0], COLUMNS)
        rows = table(text)
        times = [float(row["time_s"]) for row in rows]
        self.assertEqual(times, sorted(set(times)))
        self.assertLessEqual({"ok", "settling", "bad_signal"}, {row["status"] for row in rows})
        for row in rows:
            self.assertEqual(row["sbp"] == "", row["status"] in ("settling", "bad_signal"))
            if row["sbp"]:
                self.assertLess(float(row["sbp_low"]), float(row["sbp"]))
        peaks = table(self.run_program("beats", RECORDING, "--signal", "ecg", "-o", "-").stdout)
        self.assertAlmostEqual(len(rows), len(peaks), delta=2)

    def test_the_pressure_channel_plays_no_part(self):
        model = MODELS / "pat.model"
        blind = self.run_program("estimate", model, "-", "-o", "-", stdin=self.without_column(3))
        self.assertEqual(blind.stdout,
                         self.run_program("estimate", model, RECORDING, "-o", "-").stdout)

    def test_waveform(self):
        self.run_program("estimate", MODELS / "narx.model", RECORDING, "-o", "b", "--waveform", "w")
        self.assertAlmostEqual(len(table((self.folder / "w").read_text())) / 300, 61, delta=1.5)
        self.refused("no waveform", "estimate", MODELS / "pat.model", RECORDING, "--waveform", "x")

    def test_a_low_threshold_makes_beats_uncertain(self):
        self.run_program("fit", RECORDING, "--method", "pat", "--sd-threshold", 1, "-o", "m")
        rows = table(self.run_program("estimate", "m", RECORDING, "-o", "-").stdout)
        self.assertNotIn("ok", {row["status"] for row in rows})
        self.assertIn("uncertain", {row["status"] for row in rows})


class Features(Case):
    def test_each_set_has_its_columns_and_smoothing_fills_them(self):
        for name, count in (("gpr", 28), ("wfd", 44)):
            rows = table(self.run_program("features", RECORDING, "--set", name, "-o", "-").stdout)
            self.assertEqual(len(rows[0]), 1 + count + 3)
            self.assertAlmostEqual(float(rows[9]["kurtosis"]), 2.7, delta=1)
        rows = table(self.run_program("features", RECORDING, "--set", "gpr", "--smooth",
                                      "-o", "-").stdout)
        self.assertTrue(all(row["p1_au"] and row["duration_s"] for row in rows))

    def test_gpr_needs_no_ecg_and_can_take_the_best_five(self):
        (self.folder / "r.csv").write_text(self.without_column(1))
        self.run_program("fit", "r.csv", "--method", "gpr", "--best-features", 5, "-o", "m")
        rows = table(self.run_program("estimate", "m", "r.csv", "-o", "-").stdout)
        self.assertGreater(sum(bool(row["sbp"]) for row in rows), 0.9 * len(rows))
        peaks = table(self.run_program("beats", RECORDING, "--signal", "ecg", "-o", "-").stdout)
        time = float(rows[20]["time_s"])
        self.assertLess(min(abs(float(peak["time_s"]) - time) for peak in peaks), 0.08)
        self.refused("no ECG channel", "fit", "r.csv", "--method", "wfd")


class Export(Case):
    def test_an_exported_image_gives_the_fixed_point_estimates(self):
        model = MODELS / "fusion.model"
        report = self.run_program("export", model, "--scalar", "fixed", "-o", "m.bin").stdout
        self.assertIn(f"{(self.folder / 'm.bin').stat().st_size} bytes", report)
        self.assertIn("times 10000 for the ECG and 10000 for the PPG", report)
        counts = "ECG,PPG\n" + "".join(
            ",".join(cell and str(round(float(cell) * 10000)) for cell in line.split(",")[1:3])
            + "\n" for line in RECORDING.read_text().splitlines()[2:])
        self.assertEqual(
            self.run_program("estimate", "m.bin", "-", "--rate", 125, "-o", "-",
                             stdin=counts).stdout,
            self.run_program("estimate", model, RECORDING, "--scalar", "fixed", "-o", "-").stdout)
        self.refused("exported already", "export", "m.bin", "--scalar", "float")

    def test_a_header_names_its_monitor(self):
        self.run_program("export", MODELS / "pat.model", "--scalar", "float", "--rate", 250,
                         "-o", "m.hpp")
        self.assertIn("cuffless::PatMonitor<float, 250>", (self.folder / "m.hpp").read_text())


class BadInput(Case):
    def test_no_such_channel(self):
        (self.folder / "r.csv").write_text(self.without_column(3))
        self.refused("no pressure channel", "fit", "r.csv")
        self.refused("no channel 'V5'", "beats", "r.csv", "--signal", "ecg", "--ecg", "V5")

    def test_too_little_calibration(self):
        self.run_program("simulate", "-o", "r.hea", "--minutes", 0.5)
        self.refused("too little calibration", "fit", "r.hea")

    def test_damaged_model(self):
        image = bytearray((MODELS / "pat.model").read_bytes())
        (self.folder / "short").write_bytes(image[:-1])
        image[500] ^= 1
        (self.folder / "flipped").write_bytes(image)
        self.refused("cut short", "estimate", "short", RECORDING)
        self.refused("checksum", "estimate", "flipped", RECORDING)
        self.refused("not a cuffless model", "estimate", RECORDING, RECORDING)
        self.refused("cannot read", "estimate", "absent", RECORDING)

    def test_an_input_is_never_overwritten(self):
        self.run_program("simulate", "-o", "r.hea", "--minutes", 0.5)
        message = self.run_program("beats", "r.hea", "--signal", "ppg", "-o", "r.dat",
                                   code=1).stderr
        self.assertIn("is an input", message)

    def test_bad_usage(self):
        for words in ([], ["fit"], ["fit", "r", "-o", "m", "--method", "best"], ["dance"],
                      ["simulate", "-o", "r", "--minutes", "nan"]):
            self.run_program(*words, code=2)


class Messages(Case):
    def test_info(self):
        self.assertIn("37500 samples at 125 Hz", self.run_program("info", RECORDING).stdout)
        self.assertRegex(self.run_program("info", MODELS / "ann.model").stdout, "method +ann")

    def test_progress_is_drawn_only_on_a_terminal(self):
        words = ["fit", str(RECORDING), "--method", "pat", "-o", "m"]
        self.assertNotIn("\r", self.run_program(*words).stderr)
        try:
            ours, theirs = pty.openpty()
        except OSError:
            self.skipTest("no terminal can be opened here, as in a bare chroot")
        subprocess.run([PROGRAM, *words], cwd=self.folder, stderr=theirs, check=True)
        self.assertIn(b"] fitting intervals", os.read(ours, 4096))
        os.close(ours)
        os.close(theirs)


class Bounds(Case):
    def test_no_impossible_pressure_is_given_or_scored(self):
        self.run_program("simulate", "-o", "wear.csv", "--minutes", 10)
        self.run_program("evaluate", "wear.csv", "--method", "pat", "--protocol", "start",
                         "--save", "saved.csv")
        rows = [line.split(",") for line in (self.folder / "saved.csv").read_text().splitlines()]
        systolic = [float(row[5]) for row in rows if row[0] == "scored"]
        self.assertGreater(len(systolic), 100)
        self.assertLess(max(systolic), 300)


if __name__ == "__main__":
    unittest.main()
