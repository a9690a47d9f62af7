"""`cuffless evaluate` as the judge of a model that is fitted elsewhere."""
import bisect
import itertools
import json
import re
import shutil
import statistics
import unittest
from pathlib import Path
from xml.etree import ElementTree

from program import FOLDER, rows, run

PEOPLE = [f"cohort/{name}.hea" for name in "abcd"]
FITTED = ("ends", "start", "fifth", "four-fifths", "leave-one-out", "folds", "cuff", "leaky-beats",
          "sessions")
HEADING = "recording,time_s,sbp,dbp"


def setUpModule():
    global BEATS
    (FOLDER / "cohort").mkdir()
    BEATS = {}
    for seed, name in enumerate(PEOPLE, 1):
        run("simulate", "--minutes", 6, "--seed", seed, "-o", name)
        BEATS[name] = [tuple(float(row[column]) for column in ("time_s", "sbp", "dbp"))
                       for row in rows(run("beats", name, "--signal", "abp", "-o", "-").stdout)]
    (FOLDER / "twos.csv").write_text("recording,group\na,x\nb,y\nc,x\nd,y\n")


def write(name, heading, lines):
    (FOLDER / name).write_text("\n".join([heading, *(",".join(map(str, x)) for x in lines)]) + "\n")
    return name


def setting(protocol):
    extra = {"sessions": ("--groups", "twos.csv"), "track": ("--every", 60),
             "spots": ("--every", 30)}
    return ("cohort", "--protocol", protocol, "--folds", 3, *extra.get(protocol, ()))


def evaluate(*words):
    return json.loads(run("evaluate", *words, "--json", "-").stdout)


def off_by(name, errors):
    """A table of the true pressures, each person's plus their error."""
    return write(name, HEADING, [(person, t - 0.3, high + error, low + error)
                                 for person, error in zip(PEOPLE, errors)
                                 for t, high, low in BEATS[person]])


class OwnOutput(unittest.TestCase):
    def assert_same(self, own, given, pressures=("systolic", "diastolic")):
        self.assertEqual(len(own["people"]), len(given["people"]))
        for pressure, average in itertools.product(pressures, ("mean", "pooled")):
            self.assertEqual(own[pressure]["beats"], given[pressure]["beats"])
            for side in ("method", "constant"):
                for name, value in own[pressure][average][side].items():
                    self.assertAlmostEqual(given[pressure][average][side][name], value,
                                           delta=0.01 + 0.002 * abs(value or 0), msg=name)

    def test_the_pairs_given_back_get_the_same_figures_under_every_protocol(self):
        for protocol in (*FITTED, "track", "spots"):
            with self.subTest(protocol):
                method = "pat" if protocol in FITTED else "track"
                own = evaluate(*setting(protocol), "--method", method, "--pairs", "pairs.csv")
                given = evaluate(*setting(protocol), "--predictions", "pairs.csv")
                self.assertEqual([m["method"] for m in given["methods"]], ["pairs"])
                self.assert_same(own["methods"][0], given["methods"][0])

    def test_the_rows_of_estimate_get_the_figures_of_the_same_fit(self):
        lines = []
        for person in PEOPLE:
            run("fit", *(p for p in PEOPLE if p != person), "--method", "pat", "--conformal",
                "-o", "model")
            heading, *own = run("estimate", "model", person, "-o", "-").stdout.splitlines()
            lines += [(Path(person).stem, line) for line in own]
        result = evaluate(*setting("leave-one-out"), "--method", "pat", "--conformal",
                          "--predictions", write("mine.csv", "recording," + heading, lines))
        self.assert_same(*result["methods"], pressures=("systolic", "diastolic", "mean"))
        self.assertAlmostEqual(result["comparisons"][0]["mae_difference"], 0, delta=0.005)

    def test_the_pairs_hold_the_scored_beats_of_each_method(self):
        result = evaluate("cohort", "--method", "pat", "--method", "mean", "--pairs", "two.csv")
        pairs = rows((FOLDER / "two.csv").read_text())
        self.assertEqual(",".join(pairs[0]), "recording,method,time_s,sbp,sbp_low,sbp_high,"
                         "sbp_reference,dbp,dbp_low,dbp_high,dbp_reference")
        for method in result["methods"]:
            errors = [abs(float(row["dbp"]) - float(row["dbp_reference"]))
                      for row in pairs if row["method"] == method["method"]]
            self.assertEqual(len(errors), method["diastolic"]["beats"])
            self.assertAlmostEqual(statistics.mean(errors),
                                   method["diastolic"]["pooled"]["method"]["mae"], places=3)
        given = evaluate("cohort", "--predictions", "two.csv")
        self.assertEqual([m["method"] for m in given["methods"]], ["two:pat", "two:mean"])


class Splits(unittest.TestCase):
    def memorise(self, fold):
        """Recalls the training beat that is nearest in time, or else answers a constant."""
        def beats(role):
            return [(row["recording"], *beat) for row in fold if row["role"] == role
                    for beat in BEATS[row["recording"]]
                    if float(row["start_s"]) <= beat[0] < float(row["end_s"])]

        known = sorted(beats("train"))
        self.assertEqual(set(known) & set(beats("test")), set())
        mean = [statistics.mean(beat[i] for beat in known) for i in (2, 3)]
        cuff = {row["recording"]: (row["sbp"], row["dbp"]) for row in fold if row["sbp"]}
        for person, time, *_ in beats("test"):
            at = bisect.bisect(known, (person, time))
            near = [beat[2:] for beat in known[max(at - 1, 0):at + 1]
                    if beat[0] == person and abs(beat[1] - time) < 2]
            yield (person, time - 0.3, *(near[0] if near else cuff.get(person, mean)))

    def test_a_model_that_memorises_shows_skill_only_on_leaky_beats(self):
        for protocol in FITTED:
            with self.subTest(protocol):
                splits = rows(run("evaluate", *setting(protocol), "--splits", "-").stdout)
                folds = itertools.groupby(splits, lambda row: row["fold"])
                write("memory.csv", HEADING,
                      [line for _, fold in folds for line in self.memorise(list(fold))])
                result = evaluate(*setting(protocol), "--predictions", "memory.csv")
                self.assertEqual(result["failures"], [])
                for pressure in ("systolic", "diastolic"):
                    figures = result["methods"][0][pressure]
                    self.assertGreater(figures["pooled"]["yield"], 0.99)
                    if protocol == "leaky-beats":
                        self.assertLess(figures["pooled"]["method"]["ratio"], 0.5)
                    else:
                        self.assertAlmostEqual(figures["pooled"]["method"]["ratio"], 1, delta=0.02)
                        self.assertEqual(figures["skill"], "none")

    def test_a_tracker_is_given_readings_and_no_stretch_to_learn_from(self):
        splits = rows(run("evaluate", *setting("spots"), "--splits", "-").stdout)
        self.assertEqual({row["role"] for row in splits}, {"reading", "test"})
        means = [(person, *(statistics.mean(float(row[column]) for row in splits
                                            if row["recording"] == person and row[column])
                            for column in ("sbp", "dbp"))) for person in PEOPLE]
        result = evaluate(*setting("spots"), "--predictions",
                          write("held.csv", "recording,sbp,dbp", means))
        self.assertAlmostEqual(result["methods"][0]["systolic"]["mean"]["method"]["ratio"], 1, 4)

    def test_sessions_fits_on_the_first_and_tests_on_the_later_ones(self):
        words = ("evaluate", *PEOPLE[2::-1], "--same-person", "--protocol", "sessions")
        self.assertEqual([(row["recording"], row["role"])
                          for row in rows(run(*words, "--splits", "-").stdout)],
                         list(zip(PEOPLE[2::-1], ("train", "test", "test"))))
        run("fit", PEOPLE[2], "--method", "pat", "-o", "first")
        estimates = {float(row["time_s"]): row["sbp"]
                     for row in rows(run("estimate", "first", PEOPLE[0], "-o", "-").stdout)}
        pairs = [row for row in rows(run(*words, "--method", "pat", "--pairs", "-").stdout)
                 if row["recording"] == PEOPLE[0]]
        self.assertGreater(len(pairs), 300)
        for row in pairs:
            nearest = min(estimates, key=lambda time: abs(time - float(row["time_s"])))
            self.assertAlmostEqual(float(row["sbp"]), float(estimates[nearest]), delta=0.06)
        self.assertIn("two recordings of one person",
                      run("evaluate", "cohort", "--protocol", "sessions", code=1).stderr)


class Statistics(unittest.TestCase):
    def assert_bootstrap(self, bounds, people, figure):
        """Four people can be drawn in only 256 ways, so the exact quantiles are known."""
        exact = sorted(map(figure, itertools.product(people, repeat=4)))
        self.assertTrue(exact[3] - 0.01 <= bounds[0] <= exact[10] + 0.01, (bounds, exact[:11]))
        self.assertTrue(exact[-11] - 0.01 <= bounds[1] <= exact[-4] + 0.01, (bounds, exact[-11:]))

    def test_the_intervals_and_the_paired_test_have_their_closed_forms(self):
        errors, others = (1, -2, 4, 9), (2, 4, 7, 13)
        tables = ("--predictions", off_by("near.csv", errors),
                  "--predictions", off_by("far.csv", others))
        result = evaluate("cohort", *tables)
        bounds = result["methods"][0]["systolic"]["confidence"]
        self.assert_bootstrap(bounds["mean_error"], errors, statistics.mean)
        self.assert_bootstrap(bounds["mae"], map(abs, errors), statistics.mean)
        paired = result["comparisons"][0]
        self.assertAlmostEqual(paired["mae_difference"], -2.5, delta=0.01)
        self.assert_bootstrap((paired["low"], paired["high"]), (-1, -2, -3, -4), statistics.mean)
        self.assertEqual(paired["p"], 2 * 2 / 2 ** 4)  # two pressures, and two tails

        pooled = evaluate(*setting("folds"), *tables)["methods"][0]
        people = [[error] * person["test_beats"] for error, person in zip(errors, pooled["people"])]
        bounds = pooled["systolic"]["confidence"]
        self.assert_bootstrap(bounds["mean_error"], people, lambda x: statistics.fmean(sum(x, [])))
        self.assert_bootstrap(bounds["error_sd"], people, lambda x: statistics.stdev(sum(x, [])))

    def test_a_group_is_drawn_whole_and_the_worst_cover_is_given(self):
        write("wide.csv", HEADING + ",sbp_sd,dbp_sd",
              [(person, t - 0.3, high + 9 * (person == PEOPLE[0]), low, 3, 3)
               for person in PEOPLE for t, high, low in BEATS[person]])
        words = ("cohort", "--predictions", "wide.csv")
        self.assertIn("For the worst person they hold 0% and 100%",
                      " ".join(run("evaluate", *words).stdout.split()))
        figures = evaluate(*words, "--groups", "twos.csv")["methods"][0]["systolic"]
        self.assertAlmostEqual(figures["worst_cover"], 0.5, delta=0.15)
        self.assertEqual(figures["confidence"]["cover"], [figures["worst_cover"], 1])


class Tables(unittest.TestCase):
    def judge(self, lines, heading=HEADING, people=PEOPLE[:2], code=0):
        return run("evaluate", *people, "--predictions", write("t.csv", heading, lines),
                   "--json", "-", code=code)

    def test_a_bad_table_is_refused_with_its_cause(self):
        wide = HEADING + ",sbp_low,sbp_high"
        for cause, heading, *lines in (
                ("no column dbp", "recording,time_s,sbp", ("a", 1, 120)),
                ("no column recording", "time_s,sbp,dbp", (1, 120, 80)),
                ("no row has both", HEADING),
                ("names none of the recordings: it has 'z'", HEADING, ("z", 1, 120, 80)),
                ("line 2 names no recording", HEADING, ("", 1, 120, 80)),
                ("line 2 has no time_s", HEADING, ("a", "", 120, 80)),
                ("line 2: 'high' is no number for sbp", HEADING, ("a", 1, "high", 80)),
                ("line 3 has 3 cells", HEADING, ("a", 1, 120, 80), ("a", 2, 120)),
                ("lines 2 and 3 give cohort/a.hea different pressures at 1 s", HEADING,
                 ("a", 1, 120, 80), ("a.hea", 1, 121, 80)),
                ("there is no column time_s", "recording,t,sbp,dbp", ("a", 1, 120, 80),
                 ("a", 2, 121, 80)),
                ("a later end_s", "recording,start_s,end_s,sbp,dbp", ("a", 9, 3, 120, 80)),
                ("sbp_low is over sbp_high", wide, ("a", 1, 120, 80, 130, 110)),
                ("only one of sbp_low and sbp_high", wide, ("a", 1, 120, 80, 110, "")),
                ("only one has an interval", wide, ("a", 1, 120, 80, 110, 130),
                 ("b", 1, 120, 80, "", ""))):
            with self.subTest(cause):
                self.assertRegex(self.judge(lines, heading, code=1).stderr,
                                 "t.csv: .*" + re.escape(cause))

    def test_names_that_could_mean_two_things_are_refused(self):
        shutil.copytree(FOLDER / "cohort", FOLDER / "again")
        both = (PEOPLE[0], "again/a.hea")
        self.assertIn("'a' may be again/a.hea or cohort/a.hea",
                      self.judge([("a", 1, 120, 80)], people=both, code=1).stderr)
        done = self.judge([(FOLDER / both[0], 120, 80), ("again/a", 121, 80)], "recording,sbp,dbp",
                          both)
        self.assertEqual(json.loads(done.stdout)["failures"], [])
        table = off_by("pat.csv", (1, 1))
        self.assertIn("two methods are named 'pat'", run(
            "evaluate", "cohort", "--method", "pat", "--predictions", table, code=1).stderr)
        self.assertIn("will not be overwritten", run(
            "evaluate", "cohort", "--predictions", table, "--pairs", table, code=1).stderr)

    def test_a_doubtful_table_is_scored_with_warnings(self):
        lines = [("a", t - 0.3, high + 2, low) for t, high, low in BEATS[PEOPLE[0]]]
        lines[200] = (*lines[200][:3], "")
        done = self.judge([*reversed(lines), lines[150], ("z", 1, 120, 80)])
        for warning in ("its rows were sorted", "1 of the 2 recordings", "only one of sbp and dbp",
                        "b.hea is not scored for t: the table has no estimate for it"):
            self.assertIn(warning, done.stderr)
        figures = json.loads(done.stdout)["methods"][0]
        self.assertEqual(figures["systolic"]["beats"], figures["people"][0]["test_beats"] - 1)
        self.assertAlmostEqual(figures["systolic"]["mean"]["method"]["mae"], 2, delta=0.01)
        self.assertIn("are they in mmHg", self.judge([("a", 0.3, 0.1)], "recording,sbp,dbp").stderr)

    def test_a_title_and_the_spelling_of_headings_change_nothing(self):
        lines = [("a", t - 0.3, high + 2, low, high, high + 4, low + 1, low + 2)
                 for t, high, low in BEATS[PEOPLE[0]]]
        plain = self.judge(lines, HEADING + ",sbp_low,sbp_high,dbp_low,dbp_high").stdout
        self.assertEqual(json.loads(plain)["methods"][0]["diastolic"]["mean"]["method"]["cover"], 0)
        heading = "sep=,\nMy model\nRecording,Time s,SBP,DBP,SBP low,SBP high,dbp.low,dbp-high"
        self.assertEqual(self.judge(lines, heading).stdout, plain)

    def test_a_segment_stands_for_each_of_its_beats(self):
        starts = range(0, 360, 10)
        self.assertIn("give start_s and end_s",
                      self.judge([("a", t, 100 + t / 10, 80) for t in starts]).stderr)
        write("segments.csv", "recording,start_s,end_s,sbp,dbp",
              [("a", t - 3, t + 13, 100 + t / 10, 80) for t in starts])
        words = (PEOPLE[0], "--predictions", "segments.csv")
        self.assertEqual(evaluate(*words)["methods"][0]["systolic"]["mean"]["yield"], 1)
        for row in rows(run("evaluate", *words, "--pairs", "-").stdout):
            self.assertEqual(float(row["sbp"]), 100 + float(row["time_s"]) // 10)

    def test_a_table_with_no_intervals_is_saved_merged_and_drawn(self):
        words = ("--predictions", off_by("<bare> & co.csv", (1, 2, 3, 4)), "--method", "pat")
        whole = run("evaluate", *reversed(PEOPLE), *words, "--save", "bare.saved")
        merged = run("evaluate", "--merge", "bare.saved", "--report", "r.html", "--plots", "svg")
        self.assertEqual(merged.stdout, whole.stdout)
        for said in ("It gives no intervals", "taken on trust"):
            self.assertEqual(" ".join(merged.stdout.split()).count(said), 1)
        page = (FOLDER / "r.html").read_text()
        self.assertNotRegex(page, r"\bnan\b")
        plots = {path.name: ElementTree.parse(path) for path in (FOLDER / "svg").iterdir()}
        self.assertEqual(len(plots), page.count("<figure"))
        self.assertLessEqual({"pat-cover-systolic.svg", "bare-co-over-time-worst.svg"}, set(plots))
        for name, plot in plots.items():
            self.assertIn(".estimate{", plot.findtext("{http://www.w3.org/2000/svg}style"), name)
            self.assertTrue(any(len(path.get("d")) > 15 for path in plot.iterfind(".//{*}path")))


class FitOptions(unittest.TestCase):
    def test_evaluate_has_every_option_of_fit(self):
        fit, own = (set(re.findall(r"--[\w-]+", run(command, "--help").stdout))
                    for command in ("fit", "evaluate"))
        self.assertEqual(fit - own, {"--output"})

    def test_with_readings_the_fit_never_sees_the_arterial_line(self):
        write("cuff.csv", "time_s,sbp,dbp",
              [(t, 200 + t % 7, 120) for t in (15, 46, 77, 285, 316, 345)] + [(180, 90, 50)])
        pairs = rows(run("evaluate", PEOPLE[0], "--method", "mean", "--readings", "cuff.csv",
                         "--pairs", "-").stdout)
        self.assertAlmostEqual(float(pairs[0]["sbp"]), 202, delta=2)


if __name__ == "__main__":
    unittest.main()
