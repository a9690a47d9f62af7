"""A tracker as it is used at home: short checks, sleep between them, and few readings."""
import json
import shutil
import statistics
import unittest

from test_cli import RECORDING, Case, table
from test_track import HEADING, hub_table

SUMMARY = ("start_s,end_s,beats,sbp,sbp_sd,sbp_low,sbp_high,dbp,dbp_sd,dbp_low,dbp_high,"
           "heart_rate,status")
CUFF = "--cuff=40:122/78"
STEADY = HEADING + "\n" + "".join(f"{i},1,.2,.35,1\n" for i in range(1, 61))


def mean(rows, name="sbp"):
    return statistics.mean(float(row[name]) for row in rows if row[name])


class Home(Case):
    def rows(self, *words, **more):
        return table(self.run_program("track", *words, "-o", "-", **more).stdout)

    def summary(self, *words, **more):
        return table(self.run_program("track", *words, "-o", "beats.csv", "--summary", "-",
                                      **more).stdout)

    def hub(self, *words):
        """A minute of like beats, on the state that is kept."""
        return self.rows("-", "--beats", "--state", "state", *words, stdin=STEADY)


class Summaries(Home):
    def test_each_row_is_the_mean_of_its_beats_with_a_narrower_interval(self):
        for scalar in ("float", "fixed"):
            spans = self.summary(RECORDING, CUFF, "--scalar", scalar)
            beats = table((self.folder / "beats.csv").read_text())
            self.assertEqual(beats, self.rows(RECORDING, CUFF, "--scalar", scalar))
            self.assertEqual(",".join(spans[0]), SUMMARY)
            self.assertEqual([(row["start_s"], row["end_s"]) for row in spans],
                             [(str(t), str(t + 30)) for t in range(30, 300, 30)])
            for span in spans:
                own = [row for row in beats if row["sbp"]
                       and float(span["start_s"]) <= float(row["time_s"]) < float(span["end_s"])]
                self.assertEqual(int(span["beats"]), len(own))
                for name in ("sbp", "dbp"):
                    self.assertAlmostEqual(float(span[name]), mean(own, name), delta=0.02)
                    self.assertLess(float(span[name + "_sd"]), mean(own, name + "_sd"))
                self.assertAlmostEqual(float(span["heart_rate"]), mean(own, "heart_rate"), delta=1)

    def test_the_last_span_is_short_and_one_with_no_beats_has_no_row(self):
        self.assertEqual([row["end_s"] for row in self.summary(RECORDING, CUFF, "--span", 125)],
                         ["125", "250", "300"])
        lines = hub_table(1, 200).splitlines(keepends=True)
        spans = self.summary("-", "--beats", "--cuff=20:120/80", "--span", 50,
                             stdin="".join(lines[:102] + lines[150:]))
        self.assertEqual([(row["start_s"], row["end_s"]) for row in spans],
                         [("0", "50"), ("50", "100"), ("150", "199")])

    def test_it_overwrites_nothing(self):
        self.refused("both name", "track", RECORDING, CUFF, "--summary", "out")
        self.refused("both name", "track", RECORDING, CUFF, "--summary", "s", "--state", "s")
        shutil.copy(RECORDING, self.folder / "wear.csv")
        self.refused("is an input", "track", "wear.csv", CUFF, "--summary", "wear.csv")
        self.run_program("track", RECORDING, "-o", "x", "--span", 30, code=2)


class Sessions(Home):
    def test_a_reading_from_before_the_recording_counts_at_its_age(self):
        sds = []
        for time_s in (-60, -86400):
            (self.folder / "cuff.csv").write_text(f"time_s,sbp,dbp\n{time_s},150,95\n")
            rows = self.hub("--readings", "cuff.csv")
            (self.folder / "state").unlink()
            self.assertAlmostEqual(mean(rows), 150, delta=3)
            sds.append(mean(rows, "sbp_sd"))
        self.assertGreater(sds[1], sds[0])

    def test_a_reading_after_the_last_sample_is_kept(self):
        for words, stdin, time_s in (([RECORDING], None, 330), (["-", "--beats"], STEADY, 90),
                                     (["-", "--beats"], STEADY, 7200)):
            done = self.run_program("track", *words, "--state", "state", "-o", "-",
                                    f"--cuff={time_s}:150/95", stdin=stdin)
            self.assertEqual("count the next --off" in done.stderr, time_s == 7200)
            self.assertFalse(any(row["sbp"] for row in table(done.stdout)))
            rows = self.rows(*words, "--state", "state", "--off", 1, stdin=stdin)
            self.assertAlmostEqual(mean(rows), 150, delta=10)
            (self.folder / "state").unlink()

    def test_the_time_off_is_exact_to_the_second(self):
        # 31 / 60 * 60 is a little over 31. The reading is 30 + 31 s old at the second start.
        self.hub("--cuff=30:120/80")
        rows = self.hub("--off", 31 / 60, "--recalibrate-after", 100 / 60)
        due = next(float(row["time_s"]) for row in rows if row["status"] == "recalibrate")
        self.assertEqual(due, 39)

    def test_a_hub_saves_at_the_end_of_its_table(self):
        self.rows("-", "--beats", "--state", "state", "--cuff=30:120/80",
                  stdin=STEADY + "7200,,,,\n")
        self.assertEqual(self.hub("--off", 0, "--recalibrate-after", 60)[-1]["status"],
                         "recalibrate")

    def after_a_pause(self, *words):
        (self.folder / "state").unlink(missing_ok=True)
        self.rows(RECORDING, CUFF, "--state", "state")
        return self.rows(RECORDING, "--state", "state", "--off", 90, *words)

    def test_a_sensor_that_stayed_on_has_a_narrower_interval(self):
        self.assertLess(mean(self.after_a_pause("--stayed-on"), "sbp_sd"),
                        mean(self.after_a_pause(), "sbp_sd"))

    def test_each_rule_can_be_set_or_disabled(self):
        def statuses(**limits):
            rules = {"sd_threshold": 0, "recalibrate_after": 0, "recalibrate_sd": 0,
                     "recalibrate_pause": 0, **limits}
            rows = self.after_a_pause(*(f"--{name.replace('_', '-')}={limit}"
                                        for name, limit in rules.items()))
            return statistics.mode(row["status"] for row in rows)

        self.assertEqual(statuses(), "ok")
        self.assertEqual(statuses(sd_threshold=1), "uncertain")
        for name, under, over in (("after", 60, 120), ("sd", 1, 50), ("pause", 60, 120)):
            self.assertEqual(statuses(**{"recalibrate_" + name: under}), "recalibrate", name)
            self.assertEqual(statuses(**{"recalibrate_" + name: over}), "ok", name)


class Spots(Home):
    def figures(self, *words):
        text = self.run_program("evaluate", *words, "--protocol", "spots", "--json", "-").stdout
        return json.loads(text)["methods"][0]["systolic"]

    def test_checks_are_scored_against_the_mean_of_the_first_three_readings(self):
        # The pressure is 130/80 in each check, and 170/80 in the sleep between them.
        rows = (f"{i},1,.2,.35,1,{130 if i % 300 < 30 else 170},80\n" for i in range(1, 1300))
        (self.folder / "hub.csv").write_text(HEADING + ",sbp,dbp\n" + "".join(rows))
        (self.folder / "hub.cuff.csv").write_text(
            "time_s,sbp,dbp\n40,118,80\n100,120,80\n160,122,80\n500,130,80\n")
        figures = self.figures("hub.csv", "--beats")
        self.assertEqual(figures["beats"], 4)
        self.assertAlmostEqual(figures["mean"]["constant"]["mae"], 10)
        self.assertAlmostEqual(figures["mean"]["method"]["mae"], 10, delta=1.5)

    def test_simulated_people_are_reported_and_merged(self):
        self.run_program("simulate", "-o", "wear.hea", "--minutes", 20)
        words = "wear.hea", "--every", 120
        whole = self.run_program("evaluate", *words, "--protocol", "spots", "--save", "saved.csv",
                                 "--report", "report.html").stdout
        self.assertIn("% of the checks", " ".join(whole.split()))
        self.assertEqual(self.run_program("evaluate", "--merge", "saved.csv").stdout, whole)
        self.assertIn("30 s check", (self.folder / "report.html").read_text())
        unknown, stayed = self.figures(*words), self.figures(*words, "--stayed-on")
        self.assertEqual(unknown["beats"], 8)
        self.assertLess(stayed["mean"]["method"]["width"], unknown["mean"]["method"]["width"])

    def test_what_cannot_be_scored_is_named(self):
        for cause, words in (("room for only 0 checks", ["--protocol", "spots"]),
                             ("a tracker needs", ["--protocol", "spots", "--method", "pat"]),
                             ("only for --protocol spots", ["--method", "track", "--stayed-on"])):
            self.assertIn(cause, self.run_program("evaluate", RECORDING, *words, code=1).stderr)


if __name__ == "__main__":
    unittest.main()
