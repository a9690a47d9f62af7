"""The installed module against the program, on simulated people."""
import copy
import csv
import datetime
import io
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from distributed import Client, LocalCluster

import cuffless

ROOT = Path(__file__).resolve().parents[2]
READINGS = [(40, 122, 78), (200, 131, 80)]
CUFFS = [word for reading in READINGS for word in ("--cuff", "{}:{}/{}".format(*reading))]
EVERY_COLUMN = ["--explain", "--map-interval", "-o", "-"]


def program(*words):
    done = subprocess.run([os.environ["CUFFLESS"], *map(str, words)], capture_output=True,
                          text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def setUpModule():
    global FOLDER, PEOPLE, ONE, SIGNALS
    temporary = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(temporary.cleanup)
    FOLDER = Path(temporary.name)
    PEOPLE = [FOLDER / f"person{seed}.hea" for seed in range(1, 5)]
    for seed, path in enumerate(PEOPLE, 1):
        program("simulate", "-o", path, "--minutes", 6, "--seed", seed)
    ONE = cuffless.read(PEOPLE[0])
    SIGNALS = dict(ppg=ONE.ppg, ecg=ONE.ecg, rate=ONE.rate)


class Case(unittest.TestCase):
    def assert_as_printed(self, table, text, least=100):
        """Each number rounds to the very digits that the program printed."""
        rows = list(csv.DictReader(io.StringIO(text)))
        self.assertGreater(len(rows), least)
        self.assertEqual(set(table), set(rows[0]))
        for name, values in table.items():
            self.assertEqual(len(values), len(rows))
            for value, cell in zip(values, (row[name] for row in rows)):
                if isinstance(value, str) or not cell:
                    self.assertEqual(str(value).replace("nan", ""), cell, name)
                else:
                    digits = len(cell.partition(".")[2])
                    self.assertIn(cell, (f"{value:.{digits}f}", f"{value:.6g}"), name)

    def assert_same(self, one, other):
        np.testing.assert_equal(one, other)


class SameNumbers(Case):
    def test_track(self):
        for scalar in ("float", "fixed"):
            self.assert_as_printed(
                cuffless.track(**SIGNALS, readings=READINGS, scalar=scalar),
                program("track", PEOPLE[0], *CUFFS, "--scalar", scalar, *EVERY_COLUMN))

    def test_summaries_and_rules(self):
        spans = cuffless.track(ONE, readings=READINGS, summary=True, span=25, sd_threshold=0,
                               recalibrate_after=2)
        self.assertEqual(set(spans["status"]), {"ok", "recalibrate"})
        self.assert_as_printed(spans, program(
            "track", PEOPLE[0], *CUFFS, "--span", 25, "--sd-threshold", 0, "--recalibrate-after", 2,
            "--summary", "-", "-o", FOLDER / "beats.csv"), least=10)
        self.assertEqual(cuffless.track(ONE, readings=READINGS, summary=True,
                                        recalibrate_sd=1)["status"][-1], "recalibrate")

    def test_spot_checks(self):
        self.assertEqual(
            cuffless.evaluate(PEOPLE, method="track", protocol="spots", every=45,
                              stayed_on=True).figures,
            json.loads(program("evaluate", *PEOPLE, "--protocol", "spots", "--every", 45,
                               "--stayed-on", "--json", "-")))

    def test_track_on_a_long_ppg_with_movement(self):
        path = FOLDER / "long.csv"
        program("simulate", "-o", path, "--minutes", 20, "--rate", 250, "--movement", 0.2)
        self.assert_as_printed(cuffless.track(path, readings=READINGS, ppg_only=True),
                               program("track", path, *CUFFS, "--ppg-only", *EVERY_COLUMN))

    def test_simulate(self):
        files = [FOLDER / name for name in ("day.csv", "cuff.csv", "activities.csv")]
        program("simulate", "--minutes", 12, "--seed", 2, "--day", "--hour", 9, "-o", files[0],
                "--readings", files[1], "--activities", files[2])
        ours, theirs = cuffless.simulate(12, seed=2, day=True, hour=9), cuffless.read(files[0])
        for part in ("ecg", "ppg", "abp", "acc"):
            np.testing.assert_allclose(getattr(ours, part), getattr(theirs, part), rtol=1e-6)
        self.assert_same(np.array(ours.readings), np.loadtxt(files[1], delimiter=",", skiprows=1))
        self.assertEqual(ours.activities, [(0, 600, "sitting"), (600, 720, "standing")])
        self.assertIn("ok", cuffless.track(ours)["status"])

    def test_simulate_rhythms_and_faults(self):
        program("simulate", "--minutes", 2, "--fibrillation", "--ectopic", 0.1, "--paced",
                "--movement", 0.2, "--fault", "sway", "--fault-from", 30, "-o", FOLDER / "odd.csv")
        ours = cuffless.simulate(2, fibrillation=True, ectopic=0.1, paced=True, movement=0.2,
                                 fault="sway", fault_from=30)
        theirs = cuffless.read(FOLDER / "odd.csv")
        for part in ("ecg", "ppg", "abp", "acc"):
            np.testing.assert_allclose(getattr(ours, part), getattr(theirs, part), rtol=1e-6)

    def test_every_option_of_fit(self):
        flags = ["--conformal", "--sd-threshold", 3, "--recalibrate-after", 1,
                 "--recalibrate-arrival", 2, "--recalibrate-ppg", 3, "--method", "pat"]
        options = dict(conformal=True, sd_threshold=3, recalibrate_after=1, recalibrate_arrival=2,
                       recalibrate_ppg=3, method="pat")
        program("fit", PEOPLE[0], *flags, "-o", theirs := FOLDER / "options.model")
        self.assertEqual(cuffless.fit(ONE, **options), cuffless.load(theirs))
        self.assertEqual(cuffless.evaluate(ONE, **options).figures,
                         json.loads(program("evaluate", PEOPLE[0], *flags, "--json", "-")))
        program("fit", PEOPLE[0], "--method", "gpr", "--best-features", 1, "-o", theirs)
        self.assertEqual(cuffless.fit(ONE, method="gpr", best_features=1), cuffless.load(theirs))

    def test_pairs_splits_and_plots(self):
        result = cuffless.evaluate(PEOPLE, method="pat", protocol="cuff")
        words = ["evaluate", *PEOPLE, "--method", "pat", "--protocol", "cuff"]
        self.assert_as_printed(result.pairs, program(
            *words, "--pairs", "-", "--plots", FOLDER / "their plots"))
        self.assert_as_printed(cuffless.splits(PEOPLE, protocol="cuff"),
                               program(*words, "--splits", "-"), least=10)
        result.plots(FOLDER / "our plots")
        ours, theirs = ({file.name: file.read_text() for file in (FOLDER / name).glob("*.svg")}
                        for name in ("our plots", "their plots"))
        self.assertGreater(len(ours), 2)
        self.assertEqual(ours, theirs)

    def test_pairs_given_back_as_predictions_get_the_same_errors(self):
        people = [pd.DataFrame(cuffless.read(path).channels) for path in PEOPLE[:2]]
        result = cuffless.evaluate(people, method="pat", rate=125)
        table = {name: column for name, column in result.pairs.items() if name != "method"}
        pd.DataFrame(table).to_csv(path := FOLDER / "filed.csv", index=False)
        for name, given in (("predictions", table), ("predictions", pd.DataFrame(table)),
                            ("filed", path), ("mine", {"mine": table}), ("mine", {"mine": path})):
            again = cuffless.evaluate(people, predictions=given, rate=125).pairs
            self.assertEqual(set(again.pop("method")), {name})
            self.assert_same(again, table)

    def test_dated_readings(self):
        start = datetime.datetime(2026, 3, 1, 23, 58)
        dated = pd.DataFrame([(start + datetime.timedelta(seconds=s), *mmhg)
                              for s, *mmhg in READINGS], columns=["time", "sbp", "dbp"])
        dated.to_csv(FOLDER / "dated.csv", index=False)
        expected = cuffless.track(ONE, readings=READINGS)
        self.assert_same(cuffless.track(ONE, readings=dated, start=start), expected)
        self.assert_same(
            cuffless.track(ONE, readings=FOLDER / "dated.csv", start="2026-03-01 23:58"), expected)
        signals = pd.DataFrame(ONE.channels, pd.date_range(start, periods=len(ONE.ppg), freq="8ms"))
        self.assert_same(cuffless.track(signals, readings=dated), expected)

    def test_fit_estimate_and_export(self):
        for method in ("auto", "pat"):
            theirs = FOLDER / "theirs.model"
            program("fit", PEOPLE[0], "--method", method, "-o", theirs)
            self.assertEqual(cuffless.fit(ONE, method=method), cuffless.load(theirs))
            model = pickle.loads(pickle.dumps(cuffless.fit(**SIGNALS, abp=ONE.abp, method=method)))
            self.assertEqual(model.method, method)
            self.assert_as_printed(
                model.estimate(**SIGNALS, scalar="fixed", readings=READINGS),
                program("estimate", theirs, PEOPLE[0], "--scalar", "fixed", *CUFFS, *EVERY_COLUMN))
            model.export(FOLDER / "ours.hpp", scalar="fixed")
            program("export", theirs, "--scalar", "fixed", "-o", FOLDER / "theirs.hpp")
            self.assertEqual((FOLDER / "ours.hpp").read_text(), (FOLDER / "theirs.hpp").read_text())

    def test_beats_and_features(self):
        for role in ("ecg", "ppg", "abp"):
            self.assert_as_printed(cuffless.find_beats(**{role: getattr(ONE, role)}, rate=125),
                                   program("beats", PEOPLE[0], "--signal", role, "-o", "-"))
        self.assert_as_printed(cuffless.features(**SIGNALS, abp=ONE.abp, set="wfd"),
                               program("features", PEOPLE[0], "--set", "wfd", "-o", "-"))

    def test_evaluate(self):
        for method in ("pat", "track"):
            theirs = json.loads(program("evaluate", *PEOPLE, "--method", method, "--json", "-"))
            self.assertEqual(cuffless.evaluate(PEOPLE, method=method).figures, theirs)
            in_memory = cuffless.evaluate(map(cuffless.read, PEOPLE), method=method)
            self.assertEqual(in_memory.figures, theirs)
        self.assertIn("&lt;svg", in_memory._repr_html_())
        self.assertEqual(set(in_memory.people["person"]), set(map(str, PEOPLE)))

    def test_a_cohort_on_dask_gives_what_one_process_does(self):
        whole = cuffless.evaluate(PEOPLE, method=["pat", "auto"])
        with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None,
                          host="127.0.0.1") as cluster, Client(cluster) as client:
            parts = [client.submit(cuffless.evaluate, PEOPLE, method=["pat", "auto"], part=part,
                                   parts=3, threads=1) for part in (1, 2, 3)]
            merged = cuffless.merge(client.gather(parts))
        self.assertEqual(merged.figures, whole.figures)
        self.assertEqual(str(merged), str(whole))


class Streaming(Case):
    def test_pieces_of_any_size_give_the_programs_beats_and_state(self):
        ppg, ecg = (np.nan_to_num(np.round(2000 * x)) for x in (ONE.ppg, ONE.ecg))
        log, state = FOLDER / "counts.csv", FOLDER / "state"
        np.savetxt(log, np.c_[ppg, ecg], "%d", ",", header="ppg,ecg", comments="")
        printed = program("track", log, "--rate", 125, "--cuff", "40:122/78", "--scalar", "fixed",
                          "--state", state, *EVERY_COLUMN)
        tracker = cuffless.Tracker(125, ecg=True, scalar="fixed")
        tables = [tracker.push(ppg[0], ecg[0]), tracker.push(ppg[1:5000], ecg[1:5000])]
        tracker.calibrate(122, 78)
        tables += [tracker.push(ppg[i:i + 777], ecg[i:i + 777]) for i in range(5000, len(ppg), 777)]
        beats = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
        self.assert_as_printed(beats, "\n".join(printed.splitlines()[:len(beats["sbp"]) + 1]))

        for saved in (tracker.save(), state.read_bytes()):
            rebooted = cuffless.Tracker(125, ecg=True)
            with self.assertRaisesRegex(ValueError, "damaged"):
                rebooted.restore(saved[:-1])
            rebooted.restore(saved, off=1)
            later = rebooted.push(ppg[-5000:], ecg[-5000:])
            self.assertAlmostEqual(np.nanmean(later["sbp"]), np.nanmean(beats["sbp"][-30:]),
                                   delta=6)

    def test_a_pickled_tracker_goes_on_exactly_in_another_process(self):
        for scalar, ecg in (("float", None), ("fixed", ONE.ecg)):
            def piece(start, end):
                return ONE.ppg[start:end], None if ecg is None else ecg[start:end]

            tracker = cuffless.Tracker(125, ecg=ecg is not None, scalar=scalar,
                                       counts_per_unit=2000, sd_threshold=2)
            tracker.push(*piece(0, 5000))
            tracker.calibrate(122, 78)
            tracker.push(*piece(5000, 9001))
            elsewhere = subprocess.run(
                [sys.executable, "-c", "import pickle, sys\n"
                 "tracker, rest = pickle.load(sys.stdin.buffer)\n"
                 "pickle.dump((tracker.push(*rest), tracker.summary()), sys.stdout.buffer)"],
                input=pickle.dumps((tracker, piece(9001, None))), stdout=subprocess.PIPE,
                check=True)
            copied, state = copy.deepcopy(tracker), tracker.__getstate__()
            beats = tracker.push(*piece(9001, None))
            self.assertGreater(np.isfinite(beats["sbp"]).sum(), 200)
            self.assert_same(pickle.loads(elsewhere.stdout), (beats, tracker.summary()))
            self.assert_same(copied.push(*piece(9001, None)), beats)

            with self.assertWarnsRegex(cuffless.SignalWarning, "another build"):
                copied.__setstate__({**state, "build": "another"})
            later = copied.push(*piece(9001, None))
            self.assertAlmostEqual(later["time_s"][-1], beats["time_s"][-1], delta=0.02)
            self.assertAlmostEqual(np.nanmean(later["sbp"]), np.nanmean(beats["sbp"]), delta=4)

    def test_a_check_after_a_sleep(self):
        def check(stayed_on):
            tracker = cuffless.Tracker(125, counts_per_unit=2000, recalibrate_pause=30)
            tracker.push(ONE.ppg[:7500])
            tracker.calibrate(122, 78)
            tracker.push(ONE.ppg[7500:10000])
            tracker.skip(3600, stayed_on=stayed_on)
            tracker.start_summary()
            self.assertFalse(tracker.enough)
            self.assertTrue(np.isnan(tracker.summary()["sbp"][0]))
            beats = tracker.push(ONE.ppg[10000:13750])
            self.assertTrue(tracker.enough)
            row = {name: column[0] for name, column in tracker.summary().items()}
            self.assertEqual((row["start_s"], row["end_s"]), (3680, 3710))
            self.assertAlmostEqual(beats["time_s"][-1], 3709, delta=2)
            self.assertAlmostEqual(row["sbp"], np.nanmean(beats["sbp"]), delta=0.01)
            return row["status"]

        self.assertEqual(check(stayed_on=False), "recalibrate")
        self.assertNotEqual(check(stayed_on=True), "recalibrate")

    def test_values_that_are_not_counts_need_a_scale(self):
        with self.assertRaisesRegex(ValueError, "counts_per_unit"):
            cuffless.Tracker(125).push(ONE.ppg)
        beats = cuffless.Tracker(125, counts_per_unit=2000).push(ONE.ppg)
        self.assertGreater(np.sum(beats["reason"] == "no_reading"), 300)


class Manners(Case):
    def test_any_kind_of_array_will_do(self):
        counts = np.nan_to_num(np.round(2000 * ONE.ppg))
        expected = cuffless.track(ppg=counts, rate=125, readings=READINGS)
        strided = np.c_[counts, counts][:, 1]
        for ppg in (list(counts), counts.astype(">i4"), counts.astype("f4"), strided,
                    counts[::-1].copy()[::-1], counts[:, None]):
            self.assert_same(cuffless.track(ppg=ppg, rate=125, readings=np.array(READINGS)),
                             expected)

    def test_a_data_frame_is_read_as_its_file_would_be(self):
        expected = cuffless.track(ONE, readings=READINGS)
        times = np.arange(len(ONE.ppg)) / 125
        frame = pd.DataFrame({"time_s": times, "Pleth": ONE.ppg, "II": ONE.ecg})
        readings = pd.DataFrame(READINGS, columns=["time_s", "sbp", "dbp"])
        for given in (frame, frame.set_index("time_s"), dict(frame), frame.convert_dtypes(),
                      frame[["Pleth", "II"]].set_index(pd.to_timedelta(times, "s"))):
            self.assert_same(cuffless.track(given, readings=readings), expected)
        self.assert_same(cuffless.track(ppg=frame["Pleth"].convert_dtypes(), ecg=frame["II"],
                                        rate=125, readings=readings), expected)

    def test_lost_samples_get_no_pressure(self):
        lost = (np.arange(len(ONE.ppg)) // 1250) == 10
        beats = cuffless.track(ppg=np.where(lost, np.nan, ONE.ppg), rate=125, readings=READINGS)
        self.assertTrue(np.isnan(beats["sbp"][abs(beats["time_s"] - 105) < 5]).all())
        self.assertGreater(np.isfinite(beats["sbp"]).mean(), 0.7)
        self.assert_same(cuffless.track(ppg=np.ma.array(ONE.ppg, mask=lost), rate=125,
                                        readings=READINGS), beats)

    def test_bad_input_is_a_value_error_that_names_its_cause(self):
        for cause, call in {
            "differ in length": lambda: cuffless.track(ppg=ONE.ppg, ecg=[1], rate=125),
            "rate is unknown": lambda: cuffless.track(ppg=ONE.ppg),
            "20 to 20000": lambda: cuffless.track(ppg=ONE.ppg, rate=0),
            "one channel": lambda: cuffless.track(ppg=np.ones((5, 5)), rate=125),
            "must hold numbers": lambda: cuffless.track(ppg=["a"], rate=125),
            "no samples": lambda: cuffless.track(ppg=[], rate=125),
            "not below the systolic": lambda: cuffless.track(ONE, readings=[(40, 80, 120)]),
            "each reading is": lambda: cuffless.track(ONE, readings=[(120, 80)]),
            "no method 'magic'": lambda: cuffless.fit(ONE, method="magic"),
            "int is neither a name": lambda: cuffless.fit(ONE, method=3),
            "float is neither a name": lambda: cuffless.evaluate(ONE, method=["pat", 3.0]),
            "function is neither a name": lambda: cuffless.evaluate(ONE, method=program),
            "not a whole number": lambda: cuffless.evaluate(ONE, folds=2.5),
            "predictions must be": lambda: cuffless.evaluate(ONE, predictions=3),
            "^the table.*rate": lambda: cuffless.track(pd.DataFrame({"ppg": ONE.ppg})),
            "'damp' is not one of": lambda: cuffless.simulate(fault="damp"),
            "no ECG": lambda: cuffless.fit(ppg=ONE.ppg, abp=ONE.abp, rate=125, method="pat"),
            "cannot read": lambda: cuffless.read(FOLDER / "absent.csv"),
            "not a cuffless model": lambda: cuffless.load(PEOPLE[0]),
        }.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                call()

    def test_a_warning_is_a_python_warning(self):
        with self.assertWarnsRegex(cuffless.SignalWarning, "upside down"):
            cuffless.find_beats(ppg=-ONE.ppg, rate=125)

    def test_long_work_lets_other_threads_run_and_stops_on_an_interrupt(self):
        started, stages = threading.Event(), []

        def progress(stage, share):
            stages.append((stage, share))
            started.set()

        interrupter = threading.Thread(
            target=lambda: started.wait(60) and os.kill(os.getpid(), signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupter.start()
        with self.assertRaises(KeyboardInterrupt):  # to its end, this would take many minutes
            cuffless.evaluate([cuffless.Recording(**SIGNALS, abp=ONE.abp)] * 300, method="fusion",
                              progress=progress)
        interrupter.join()
        self.assertLess(stages[-1][1], 1)

    def test_the_code_in_the_manual_runs(self):
        program("simulate", "-o", FOLDER / "wear.csv", "--minutes", 6)
        manual = (ROOT / "docs/python.md").read_text()
        blocks = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
        subprocess.run([sys.executable, "-c", "\n".join(blocks)], cwd=FOLDER, check=True,
                       stdout=subprocess.DEVNULL)
        self.assertIn("cuffless_model", (FOLDER / "model.hpp").read_text())

    def test_the_examples_draw_pictures(self):
        for name, *inputs in (("plot_record", PEOPLE[0]), ("plot_day",)):
            picture = FOLDER / f"{name}.png"
            subprocess.run([sys.executable, ROOT / f"examples/python/{name}.py", *inputs, picture],
                           check=True, env={**os.environ, "MPLBACKEND": "Agg"})
            self.assertGreater(picture.stat().st_size, 20_000)


class Inputs(unittest.TestCase):
    def test_no_call_overwrites_its_own_input(self):
        results = cuffless.evaluate(PEOPLE[:1], method="pat")
        results.save(saved := FOLDER / "own.csv")
        fitted = cuffless.fit(ONE, method="pat")
        fitted.save(model := FOLDER / "own.model")
        loaded = cuffless.load(model)
        loaded.save(model)
        for write, path in ((results.report, PEOPLE[0]), (cuffless.merge([saved]).report, saved),
                            (results.save, PEOPLE[0].with_suffix(".dat")),
                            (cuffless.merge([results]).save, PEOPLE[0]), (fitted.save, PEOPLE[0]),
                            (lambda path: loaded.export(path, scalar="fixed"), model)):
            before = path.read_bytes()
            with self.assertRaisesRegex(ValueError, "is an input"):
                write(path)
            self.assertEqual(path.read_bytes(), before)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cuffless.SignalWarning)
    unittest.main(warnings=False)
