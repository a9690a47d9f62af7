"""The tables of `features`. Real recordings are used if CUFFLESS_DATA names their folder."""
import math
import os
import random
import statistics
import unittest
from pathlib import Path

from test_cli import MODELS, RECORDING, Case, table

DATA = Path(os.environ.get("CUFFLESS_DATA", ""))
needs_data = unittest.skipUnless("CUFFLESS_DATA" in os.environ, "CUFFLESS_DATA is not set")

# By their definitions these may have either sign. An arrival time holds the channels' delays.
EITHER_SIGN = ("c_over_a", "d_over_a", "e_over_a", "agi", "ipad", "slope_b_d", "skewness",
               "augmentation_index", "arrival", "mode", "outlier_timing", "trev", "ppg_mean")


def pulses(seconds, rate, period=0.8):
    """A systolic wave at 0.35 s, and a diastolic one that is 0.4 as high, in each period."""
    def bell(t, centre, width):
        return math.exp(-0.5 * (((t - centre + period / 2) % period - period / 2) / width) ** 2)

    return [2000 + 500 * (bell(i / rate, 0.35, 0.06) + 0.4 * bell(i / rate, 0.62, 0.09))
            for i in range(int(seconds * rate))]


def median(rows, name):
    return statistics.median([float(row[name]) for row in rows if row[name]] or [0])


class Tables(Case):
    def features(self, *words):
        done = self.run_program("features", *words, "-o", "-")
        self.warnings = done.stderr
        return table(done.stdout)

    def written(self, **channels):
        lines = [channels, *zip(*channels.values())]
        (self.folder / "r.csv").write_text(
            "".join(",".join(map(str, line)) + "\n" for line in lines))
        return "r.csv"

    def test_a_clip_of_two_seconds_gets_features_offline_at_any_rate(self):
        for rate in (25, 62.4725, 125, 1000):
            clip = [self.written(PPG=pulses(2.1, rate)), "--rate", rate]
            self.assertEqual(self.features(*clip), [])
            self.assertIn("--offline", self.warnings)
            rows = self.features(*clip, "--offline")
            self.assertEqual([row["beat"] for row in rows], ["1", "2"])
            for row, peak_s in zip(rows, (0.35, 1.15)):
                self.assertAlmostEqual(float(row["time_s"]), peak_s, delta=0.01)
                self.assertAlmostEqual(float(row["duration_s"]), 0.8, delta=0.02)

    def test_no_pulse_spans_a_gap_or_a_flat_stretch_but_a_short_hole_is_bridged(self):
        ppg = pulses(30, 125)
        ppg[1000:1100] = ["nan"] * 100
        ppg[2000:2100] = [2000] * 100
        ppg[3080:3085] = ["nan"] * 5
        self.features(self.written(PPG=ppg), "--rate", 125, "--offline", "--points", "p",
                      "--cleaned", "c")
        spans = [(float(row["foot_s"]), float(row["end_s"]))
                 for row in table((self.folder / "p").read_text())]
        for time_s, count in ((8.4, 0), (16.4, 0), (24.66, 1)):
            self.assertEqual(sum(foot < time_s < end for foot, end in spans), count)
        cleaned = [row["ppg"] for row in table((self.folder / "c").read_text())]
        self.assertEqual((len(cleaned), cleaned.count("")), (len(ppg), 200))

    def test_a_pulse_with_two_crests_is_one_pulse_and_a_fast_heart_is_not_halved(self):
        wave = pulses(21, 125)
        for ppg, rate, period in (([a + b for a, b in zip(wave, wave[73:])], 125, 0.8),
                                  (pulses(40, 125, 0.7), 250, 0.35)):
            rows = self.features(self.written(PPG=ppg), "--rate", rate, "--offline")
            self.assertGreater(len(rows), 18 / period)
            self.assertAlmostEqual(median(rows, "duration_s"), period, delta=0.01)

    def test_offline_says_when_there_is_no_pulse_or_only_noise(self):
        noise = random.Random(1)
        for ppg, warning in (([5] * 500, "no whole pulse"), ([1, 2, 3], "no whole pulse"),
                             ([noise.gauss(0, 1) for _ in range(7500)], "have good signal")):
            self.features(self.written(PPG=ppg), "--rate", 125, "--offline", "--points", "p")
            self.assertIn(warning, self.warnings)

    def test_what_offline_cannot_do_is_refused(self):
        self.refused("gpr and wfd", "features", RECORDING, "--set", "catch22", "--offline")
        self.refused("--points", "features", RECORDING, "--offline", "--points", "out")
        self.run_program("features", RECORDING, "--points", "p", "-o", "-", code=2)

    def test_tables_join_on_the_beat(self):
        beats = {row["beat"]: float(row["time_s"]) for row in
                 table(self.run_program("beats", RECORDING, "--signal", "ppg", "-o", "-").stdout)}
        first = {row["beat"]: row for row in self.features(RECORDING, "--set", "wfd")}
        for beat, row in first.items():
            self.assertAlmostEqual(float(row["time_s"]) + float(row["arrival_peak_s"]),
                                   beats[beat], delta=0.02)
        for words in (["gpr"], ["catch22"], ["gpr", "--offline"], ["wfd", "--offline"]):
            rows = self.features(RECORDING, "--set", *words)
            self.assertEqual((list(rows[0])[-1], self.warnings), ("beat", ""))
            same = [row["reference_sbp"] == first[row["beat"]]["reference_sbp"]
                    for row in rows if row["beat"] in first]
            self.assertGreater(sum(same), 0.97 * len(first), words)

    def test_the_causal_features_are_near_the_offline_ones(self):
        """With the high-pass left in, the area would be a quarter of the offline one."""
        for name, columns in (("gpr", ["diastolic_area_s", "reflection_index"]),
                              ("wfd", ["k_value", "width_25_s", "arrival_half_rise_s"])):
            causal, offline = (self.features(RECORDING, "--set", name, *more)
                               for more in ([], ["--offline"]))
            for column in columns:
                self.assertAlmostEqual(median(causal, column) / median(offline, column), 1,
                                       delta=0.2, msg=column)

    def test_a_negative_arrival_time_is_warned_of(self):
        rows = table(self.without_column(0))
        # The simulated foot comes about 0.2 s after the R peak.
        lead = round(125 * median(self.features(RECORDING, "--set", "wfd"), "arrival_foot_s")) + 2
        late = self.written(ECG=[row["ECG"] for row in rows],
                            PPG=[row["PPG"] for row in rows[lead:]])
        for words in (["wfd"], ["catch22"], ["wfd", "--offline"]):
            self.features(late, "--rate", 125, "--set", *words)
            self.assertIn("negative arrival time", self.warnings)

    def test_only_models_whose_features_changed_need_a_newer_reader(self):
        for method, version in (("gpr", 2), ("wfd", 2), ("pat", 1), ("auto-ppg", 1)):
            self.run_program("export", MODELS / f"{method}.model", "--scalar", "fixed",
                             "-o", "m.bin")
            self.assertEqual((self.folder / "m.bin").read_bytes()[12], version, method)

    @needs_data
    def test_nine_in_ten_people_get_features_from_their_clips(self):
        found = [any(row["b_over_a"] for row in self.features(header, "--offline"))
                 for header in DATA.glob("clips/*.hea")]
        self.assertGreater(statistics.mean(found), 0.9)

    @needs_data
    def test_no_feature_of_a_real_record_has_an_impossible_sign(self):
        # These have the deepest diastoles.
        for record in ("p1_0128_0130", "p1_2220_2222", "p2_0966_0971", "p4_1891_1893"):
            for name in ("gpr", "wfd", "catch22"):
                rows = self.features(DATA / f"subjects/icu_{record}.hea", "--set", name)
                for column in (c for c in rows[0] if not c.startswith(EITHER_SIGN)):
                    sign = -1 if column == "b_over_a" else 1
                    self.assertGreaterEqual(sign * median(rows, column), 0, (record, column))


if __name__ == "__main__":
    unittest.main()
