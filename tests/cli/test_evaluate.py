"""`cuffless evaluate` as a user meets it, and its report as Chromium draws it."""
import html
import json
import os
import re
import shutil
import statistics
import subprocess
import unittest
from pathlib import Path

from program import FOLDER, rows, run

ODD_NAME = "=1+1, \"é\" <img src=x> & 100%.csv"
METHODS = ("--method", "pat", "--method", "mean")
PLOTS = {"methods": 2, "over-time": 6, "bland-altman": 4, "by-change": 4, "cover": 4, "kept": 4,
         "signal": 3, "features": 1}

# The report may run no script, so this page frames it at two widths and measures it from outside.
PROBE = """<!DOCTYPE html><meta charset="utf-8">
<iframe src="report.html" width="1100"></iframe><iframe src="report.html" width="360"></iframe>
<pre></pre><script>
const box = element => element.getBoundingClientRect();
const measure = figure => {
  const frame = box(figure.querySelector(".axes>svg")), whole = box(figure);
  const paths = [...figure.querySelectorAll(".axes path")].map(path => path.getBBox());
  const texts = [...figure.querySelectorAll("text")].map(box);
  return {
    kind: figure.className, width: frame.width,
    drawn: paths.some(b => b.width > 100),
    inside: paths.every(b => Math.min(b.x, b.y) >= 0
                             && Math.max(b.x + b.width, b.y + b.height) <= 2001),
    legible: texts.length > 3 && texts.every(
      b => b.height >= 11 && b.left >= whole.left - 1 && b.right <= whole.right + 1)};
};
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => ({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    clipped: [...page.querySelectorAll(".scroll")].some(t => t.scrollWidth > t.clientWidth),
    first: page.querySelector("h1").nextElementSibling.className,
    foreign: page.querySelectorAll("img,script,link,[src]").length,
    text: page.body.textContent,
    figures: [...page.querySelectorAll("figure")].map(measure)})));
</script>"""


def setUpModule():
    global WHOLE
    (FOLDER / "cohort").mkdir()
    for seed, name in enumerate(("a.hea", "b.hea", ODD_NAME), 1):
        run("simulate", "--minutes", 6, "--seed", seed, "-o", f"cohort/{name}")
    (FOLDER / "cohort/torn.csv").write_text("time_s,ECG\n0,1\n0.008,2\n")
    (FOLDER / "doing.csv").write_text(
        "recording,start_s,end_s,label\na,0,180,@rest\nb.hea,0,180,@rest\na,180,360,<b>walk\n")
    WHOLE = run("evaluate", "cohort", *METHODS, "--activities", "doing.csv", "--json", "all.json",
                "--csv", "all.csv", "--report", "report.html", "--save", "all.saved")


class Results(unittest.TestCase):
    def test_the_table_is_short_and_a_bad_recording_stops_nothing(self):
        self.assertRegex(WHOLE.stdout, r"\npat .*\d% +3\n  constant ")
        self.assertIn("cannot be judged on 3 people", " ".join(WHOLE.stdout.split()))
        self.assertLessEqual(max(map(len, WHOLE.stdout.splitlines())), 80)
        self.assertIn("torn.csv is not scored", WHOLE.stderr)

    def test_the_figures_are_those_of_fit_and_estimate(self):
        lines = [line.split(",") for line in (FOLDER / "cohort" / ODD_NAME).read_text().split("\n")]
        (FOLDER / "blind.csv").write_text("\n".join(
            cells[0] + ",,," if cells[0][:1].isdigit() and 90 <= float(cells[0]) < 270
            else ",".join(cells) for cells in lines))
        run("fit", "blind.csv", "--method", "pat", "-o", "model")
        estimates = rows(run("estimate", "model", f"cohort/{ODD_NAME}", "-o", "-").stdout)
        mean = statistics.mean(float(row["sbp"]) for row in estimates
                               if row["sbp"] and 92 < float(row["time_s"]) + 0.3 < 268)
        beats = rows(run("beats", f"cohort/{ODD_NAME}", "--signal", "abp", "-o", "-").stdout)
        truth = statistics.mean(float(row["sbp"]) for row in beats
                                if 92 < float(row["time_s"]) < 268)
        person = json.loads((FOLDER / "all.json").read_text())["methods"][0]["people"][0]
        self.assertEqual(person["person"], f"cohort/{ODD_NAME}")
        self.assertAlmostEqual(person["systolic"]["method"]["mean_error"], mean - truth, delta=0.3)

    def test_activities_divide_the_beats(self):
        beats = {(row["person"], row["activity"]): int(row["test_beats"])
                 for row in rows((FOLDER / "all.csv").read_text())}
        a = "cohort/a.hea"
        self.assertEqual(beats[a, "'@rest"] + beats[a, "<b>walk"], beats[a, ""])
        self.assertNotIn(("cohort/b.hea", "<b>walk"), beats)

    def test_a_spreadsheet_takes_names_as_text(self):
        shutil.copy(FOLDER / "cohort" / ODD_NAME, FOLDER)
        done = run("evaluate", ODD_NAME, "--method", "mean", "--csv", "-", "--save", "odd.saved")
        self.assertEqual({row["person"] for row in rows(done.stdout)}, {"'" + ODD_NAME})
        self.assertNotIn(",=", (FOLDER / "odd.saved").read_text())

    def test_a_waveform_is_scored_where_there_is_one(self):
        result = json.loads(run("evaluate", "cohort/a.hea", "--method", "narx", "--method", "mean",
                                "--json", "-").stdout)
        wave, none = (method["waveform"] for method in result["methods"])
        self.assertLess(wave["mae"], wave["constant_mae"])
        self.assertLess(abs(wave["lag_s"]), 0.03)
        self.assertIsNone(none)


class Parts(unittest.TestCase):
    def test_one_job_a_person_merges_into_the_whole(self):
        (FOLDER / "parts").mkdir()
        for i, name in enumerate(("b.hea", "torn.csv", "a.hea", ODD_NAME)):
            run("evaluate", f"cohort/{name}", *METHODS, "--threads", 1, "--save", f"parts/{i}.csv",
                code=int(name == "torn.csv"))
        merged = run("evaluate", "--merge", "parts", "--activities", "doing.csv", "--report", "m")
        self.assertEqual((merged.stdout, merged.stderr), (WHOLE.stdout, WHOLE.stderr))
        self.assertIn('class="signal"', (FOLDER / "m").read_text())

    def test_one_job_a_fold_merges_into_the_whole(self):
        words = ("evaluate", "cohort", "--method", "pat", "--protocol", "cuff")
        (FOLDER / "joined").write_text("".join(
            run(*words, "--part", k, "--parts", 4, "--save", "-").stdout for k in (1, 2, 3, 4)))
        self.assertEqual(run("evaluate", "--merge", "joined").stdout, run(*words).stdout)

    def test_results_that_a_release_saved_merge_with_new_ones(self):
        stored = Path(__file__).resolve().parents[1] / "stored"
        merged = rows(run("evaluate", "--merge", stored / "results-0.2.saved", "all.saved",
                          "--csv", "-").stdout)
        self.assertEqual(len(merged), 3 + 2 * 3 * 3)
        self.assertEqual([row for row in merged if row["person"] == "stored.csv"],
                         rows((stored / "results-0.2.csv").read_text()))


class Refusals(unittest.TestCase):
    def refused(self, cause, *words, code=1):
        message = run("evaluate", *words, code=code).stderr
        self.assertIn(cause, message.splitlines()[-1])

    def test_results_that_do_not_merge(self):
        saved = (FOLDER / "all.saved").read_text()
        (FOLDER / "short").write_text(saved[:saved.rindex("scored")])
        (FOLDER / "other").write_text(saved.replace(",ends,", ",start,"))
        self.refused("would count twice", "--merge", "all.saved", "all.saved")
        self.refused("cut short", "--merge", "short")
        self.refused("its protocol is start", "--merge", "all.saved", "other")
        self.refused("not a file that evaluate --save wrote", "--merge", "all.csv")
        self.refused("excludes", "--merge", "all.saved", "--method", "pat", code=2)

    def test_bad_input(self):
        (FOLDER / "one.csv").write_text("record,group\na,x\nb,x\n")
        (FOLDER / "backwards.csv").write_text("start_s,end_s,label\n9,3,rest\n")
        self.refused("in different groups", "cohort/a.hea", "cohort/b.hea", "--protocol", "folds",
                     "--groups", "one.csv")
        self.refused("in different groups", "cohort/a.hea", "./cohort/a", "--protocol", "folds")
        self.refused("line 2 needs", "cohort", "--activities", "backwards.csv")
        self.refused("no recording could be scored", "missing.hea")
        self.refused("will not be overwritten", "cohort", "--csv", "cohort/a.dat")
        self.refused("two outputs", "cohort", "--csv", "x", "--json", "./x")
        self.refused("cannot write", "cohort", "--report", "nowhere/report.html")


class Report(unittest.TestCase):
    def test_chromium_draws_every_plot_on_a_desktop_and_a_phone(self):
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        if not chromium:
            self.assertNotEqual(os.environ.get("CI"), "true", "Chromium is missing")
            self.skipTest("Chromium is missing")
        (FOLDER / "probe.html").write_text(PROBE)
        done = subprocess.run(
            [chromium, "--headless", "--no-sandbox", "--disable-gpu",
             "--disable-background-networking", "--allow-file-access-from-files",
             f"--user-data-dir={FOLDER / 'profile'}", "--dump-dom",
             (FOLDER / "probe.html").as_uri()], text=True, capture_output=True, check=True)
        pages = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", done.stdout, re.S)[1]))
        self.assertEqual(len(pages), 2)
        self.assertFalse(pages[0]["clipped"])
        for page in pages:
            self.assertEqual((page["first"], page["overflow"], page["foreign"]), ("verdict", 0, 0))
            for text in (ODD_NAME, "During <b>walk", "torn.csv"):
                self.assertIn(text, page["text"])
            kinds = [figure["kind"] for figure in page["figures"]]
            self.assertEqual({kind: kinds.count(kind) for kind in kinds}, PLOTS)
            for figure in page["figures"]:
                self.assertTrue(figure["drawn"] and figure["inside"] and figure["legible"], figure)
                self.assertGreater(figure["width"], 120, figure)
        self.assertLess((FOLDER / "report.html").stat().st_size, 5_000_000)


if __name__ == "__main__":
    unittest.main()
