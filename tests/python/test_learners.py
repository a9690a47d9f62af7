"""Models from elsewhere, judged and put on a device. The people are simulated."""
import os
import tempfile
import unittest
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from sklearn.compose import TransformedTargetRegressor
from sklearn.decomposition import PCA
from sklearn.dummy import DummyRegressor
from sklearn.ensemble import (GradientBoostingRegressor, HistGradientBoostingRegressor,
                              RandomForestRegressor)
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.impute import SimpleImputer
from sklearn.linear_model import ElasticNet, PoissonRegressor, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.multioutput import MultiOutputRegressor
from sklearn.neighbors import KNeighborsRegressor
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, MinMaxScaler, StandardScaler
from sklearn.svm import SVR

import cuffless

PEOPLE = [cuffless.simulate(4, seed=seed) for seed in range(1, 7)]
ONE = cuffless.simulate(12, seed=7)
HONEST = ["ends", "start", "fifth", "four-fifths", "sessions", "leave-one-out", "folds", "cuff"]
REFERENCES = ["reference_sbp", "reference_dbp"]


def scaled(*steps):
    return make_pipeline(StandardScaler(), *steps)


def cohort_for(protocol, people):
    if protocol != "sessions":
        return people
    return [replace(person, group=str(i // 2)) for i, person in enumerate(people)]


def error_ratio(result):
    """The systolic error over the baseline's."""
    rows = pd.DataFrame(result.people).query("pressure == 'systolic'")
    return rows["mae"].mean() / rows["constant_mae"].mean()


def unrelated_person(seed):
    """The pressure has a level of its own and wanders. The PPG says nothing of it, but its baseline
    tells who it is and when."""
    person, random = cuffless.simulate(6, seed=seed), np.random.default_rng(seed)
    along = np.linspace(0, 1, len(person.abp))
    wander = np.interp(along, np.linspace(0, 1, 19), random.normal(0, 6, 19) + random.normal(0, 12))
    pulse = pd.Series(person.abp).rolling(250, center=True, min_periods=1)
    return replace(person, abp=95 + wander + 13 * (person.abp - pulse.mean()) / pulse.std(),
                   ppg=person.ppg + 10 * (seed + along))


class Spy:
    """Has one output, and notes what it is shown."""

    asked = []

    def __init__(self):
        self.known = None

    def fit(self, x, y):
        assert self.known is None, "this copy was fitted before"
        self.known = {row.tobytes() for row in x}
        self.mean = y.mean()

    def predict(self, x):
        Spy.asked.append((len(x), sum(row.tobytes() in self.known for row in x), len(self.known)))
        return np.full(len(x), self.mean)


class Judging(unittest.TestCase):
    def test_a_model_that_memorises_shows_skill_only_under_the_leaky_protocol(self):
        people = [unrelated_person(seed) for seed in range(1, 7)]
        memory = make_pipeline(FunctionTransformer(lambda x: x.mean(axis=1, keepdims=True)),
                               KNeighborsRegressor(1))
        ratios = {protocol: error_ratio(cuffless.evaluate(
            cohort_for(protocol, people), method=memory, features="raw", protocol=protocol,
            interval=False)) for protocol in [*HONEST, "leaky-beats"]}
        self.assertLess(ratios.pop("leaky-beats"), 0.3)
        self.assertGreater(min(ratios.values()), 0.9, ratios)

    def test_no_test_pressure_reaches_a_model(self):
        for protocol in ("ends", "folds"):
            def estimates(people):
                pairs = pd.DataFrame(cuffless.evaluate(people, method=scaled(Ridge(100)),
                                                       protocol=protocol).pairs)
                return pairs[pairs["recording"] == PEOPLE[0].name].set_index("time_s")

            times = np.arange(len(PEOPLE[0].abp)) / 125
            raised = PEOPLE[0].abp + 10 * ((times > 80) & (times < 160))
            before, after = estimates(PEOPLE).align(
                estimates([replace(PEOPLE[0], abp=raised), *PEOPLE[1:]]), "inner")
            self.assertGreater((after["sbp_reference"] - before["sbp_reference"] > 9).sum(), 50)
            columns = ["sbp", "sbp_low", "dbp", "dbp_high"]
            np.testing.assert_array_equal(after[columns], before[columns])

    def test_each_fit_is_of_a_fresh_copy_that_has_not_seen_the_test_people(self):
        for features in ("gpr", "raw+ecg"):
            Spy.asked.clear()
            result = cuffless.evaluate(PEOPLE, method=(spy := Spy()), features=features,
                                       protocol="leave-one-out")
            self.assertIsNone(spy.known)
            tests = [(known, trained) for rows, known, trained in Spy.asked if rows > 3]
            self.assertGreaterEqual(len(tests), 2 * len(PEOPLE))
            self.assertEqual({known for known, _ in tests}, {0})
            self.assertAlmostEqual(error_ratio(result), 1, delta=0.05)

    def test_a_raw_window_ends_a_second_after_its_beat(self):
        class Clock(DummyRegressor):
            """Answers with the place of the highest sample in the last 1.5 s of the ECG."""

            def predict(self, x):
                self.shapes.add(x.shape[1])
                return np.c_[100 + np.argmax(x[:, -187:], axis=1), np.full(len(x), 60)]

        Clock.shapes = set()
        pairs = cuffless.evaluate(PEOPLE[0], method=Clock(), features="raw+ecg", window=2,
                                  interval=False).pairs
        self.assertEqual(Clock.shapes, {500})
        ends = np.round((pairs["time_s"] + 1) * 125).astype(int)
        expected = [100 + np.argmax(PEOPLE[0].ecg[end - 187:end].astype("f4")) for end in ends]
        self.assertGreater(np.mean(pairs["sbp"] == expected), 0.95)
        self.assertTrue(np.isnan(pairs["sbp_low"]).all())

    def test_a_real_relation_shows_skill_and_an_interval_that_holds(self):
        models = [scaled(Ridge(10)), scaled(SelectKBest(f_regression, k=5), Ridge()), "pat"]
        result = cuffless.evaluate(ONE, method=models, protocol="four-fifths")
        for name, pairs in pd.DataFrame(result.pairs).groupby("method"):
            self.assertGreater(pairs["sbp_reference"].between(pairs["sbp_low"],
                                                              pairs["sbp_high"]).mean(), 0.8, name)
        self.assertEqual(set(result.pairs["method"]), {"Ridge", "Ridge-2", "pat"})
        self.assertLess(error_ratio(cuffless.evaluate(ONE, method=models[0])), 0.8)

    def test_a_cuff_reading_offsets_a_model(self):
        result = cuffless.evaluate(PEOPLE, method={"flat": DummyRegressor()}, protocol="cuff")
        self.assertAlmostEqual(error_ratio(result), 1, places=2)

    def test_one_seed_gives_one_result_on_any_number_of_threads(self):
        forest = RandomForestRegressor(3, max_depth=3)
        one, other = (cuffless.evaluate(PEOPLE, method=forest, ppg_only=True, threads=threads)
                      for threads in (1, 3))
        self.assertEqual(one.figures, other.figures)

    def test_a_models_own_error_reaches_the_caller(self):
        class Broken(Spy):
            def predict(self, x):
                raise ZeroDivisionError("mine")

        class Short(Spy):
            def predict(self, x):
                return [120]

        with self.assertRaisesRegex(ZeroDivisionError, "mine"):
            cuffless.evaluate(PEOPLE, method=Broken())
        for cause, arguments in {
            r"Short.predict gave the shape \(1,\)": dict(method=Short()),
            "not its class": dict(method=Ridge),
            "'shape' is not one of": dict(method=Ridge(), features="shape"),
            "features is only for": dict(method="pat", features="wfd"),
            "a tracker": dict(method=Ridge(), protocol="track"),
        }.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                cuffless.evaluate(PEOPLE, **arguments)


class Importing(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.unseen, cls.training = (
            replace(ONE, **{part: getattr(ONE, part)[piece] for part in ("ppg", "ecg", "abp")},
                    readings=()) for piece in (slice(60_000, None), slice(60_000)))

    def table(self, recording, features="wfd"):
        table = pd.DataFrame(cuffless.features(recording, set=features)).dropna(subset=REFERENCES)
        return table, table.iloc[:, 1:table.columns.get_loc(REFERENCES[0])], table[REFERENCES]

    def assert_runs_as(self, model, expected, table, float_mmhg=0.02):
        """The Monitor, from the samples, against scikit-learn, from the table of features."""
        for scalar, share, mmhg in (("float", 0.99, float_mmhg), ("fixed", 0.9, 0.5)):
            beats = pd.DataFrame(model.estimate(self.unseen, scalar=scalar)).dropna(subset="sbp")
            both = pd.merge_asof(table[["time_s"]].assign(s=expected[:, 0], d=expected[:, 1]),
                                 beats, on="time_s", direction="nearest", tolerance=0.02).dropna()
            self.assertGreater(len(both), 250)
            misses = abs(both[["sbp", "dbp"]].values - both[["s", "d"]].values)
            self.assertLess(np.quantile(misses, share), mmhg, scalar)
        with tempfile.TemporaryDirectory() as folder:
            for scalar in ("float", "fixed"):
                model.export(path := os.path.join(folder, "model.bin"), scalar=scalar)
                self.assertEqual(cuffless.load(path).method, "imported")
                self.assertLess(os.path.getsize(path), 65_536)

    def test_each_kind_gives_the_answers_of_its_own_predict(self):
        def network(*layers, **more):
            return TransformedTargetRegressor(
                scaled(MLPRegressor(layers, max_iter=30, random_state=0, **more)),
                transformer=StandardScaler())

        (_, x, y), (table, later, _) = self.table(self.training), self.table(self.unseen)
        for name, steps in {
            "ridge": [StandardScaler(), Ridge(10)],
            "search": [MinMaxScaler(), GridSearchCV(ElasticNet(), {"alpha": [0.01, 0.1]}, cv=2)],
            "relu": [network(100)],
            "tanh": [network(16, 8, activation="tanh")],
            "logistic": [network(8, 8, 8, activation="logistic")],
            "identity": [network(8, 8, activation="identity")],
            "boosting": [StandardScaler(),
                         MultiOutputRegressor(GradientBoostingRegressor(max_features=4,
                                                                        random_state=0))],
            "histograms": [MultiOutputRegressor(HistGradientBoostingRegressor(max_iter=20))],
            "forest": [RandomForestRegressor(20, max_depth=4, max_features=8, random_state=0)],
        }.items():
            with self.subTest(name):
                theirs = make_pipeline(SimpleImputer(strategy="median"), *steps).fit(x.values, y)
                self.assert_runs_as(cuffless.from_sklearn(theirs, self.unseen),
                                    theirs.predict(later.values), table)

    def test_a_pair_of_models_on_named_columns_of_each_set(self):
        for features in ("gpr", "wfd", "catch22"):
            (_, x, y), (table, later, _) = (self.table(one, features)
                                            for one in (self.training, self.unseen))
            columns = x.columns[:-6:-1]
            pair = [make_pipeline(SimpleImputer(), SelectKBest(f_regression, k=3), StandardScaler(),
                                  Ridge(100)).fit(x[columns], y[name]) for name in REFERENCES]
            with self.subTest(features):
                self.assert_runs_as(cuffless.from_sklearn(pair, self.unseen, features=features),
                                    np.transpose([one.predict(later[columns]) for one in pair]),
                                    # The table of gpr is from the front end of a PPG alone.
                                    table, 0.5 if features == "gpr" else 0.02)

    def test_the_interval_is_from_people_whom_the_model_did_not_see(self):
        """An interval from the training errors would hold just 95% of those, and few others."""
        model = cuffless.fit(PEOPLE, method=scaled(GradientBoostingRegressor(max_features=3)))

        def errors(people):
            beats = pd.concat(
                pd.merge_asof(self.table(person)[0], pd.DataFrame(model.estimate(person)),
                              on="time_s", direction="nearest") for person in people)
            beats = beats.dropna(subset="sbp")
            return abs(beats["sbp"] - beats["reference_sbp"]) / (1.96 * beats["sbp_sd"])

        self.assertLess(errors(PEOPLE).quantile(0.95), 0.8)
        self.assertGreater(np.mean(errors(cuffless.simulate(2, seed=seed)
                                          for seed in range(20, 30)) < 1), 0.8)

    def test_what_a_device_cannot_hold_is_refused_with_the_cause(self):
        for cause, method in {
            "cannot run SVR": SVR(),
            "cannot run PCA": make_pipeline(PCA(3), Ridge()),
            "200 units in a layer, and a device holds 128": MLPRegressor(200, max_iter=1),
            "weights and biases": MLPRegressor((64, 64), max_iter=1),
            "6 layers": MLPRegressor((2,) * 5, max_iter=1),
            "nodes in its trees": RandomForestRegressor(5, max_features=2),
            "mmHg from its own predict": scaled(PoissonRegressor()),
        }.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                cuffless.fit(self.unseen, method=method)
        three = Ridge().fit(np.eye(3), np.eye(3)[:, :2])
        for cause, call in {
            "not raw windows": lambda: cuffless.fit(self.unseen, method=Ridge(), features="raw"),
            "no ECG": lambda: cuffless.fit(replace(self.unseen, ecg=None), method=Ridge()),
            "takes 3 features, and wfd has 44": lambda: cuffless.from_sklearn(three, self.unseen),
            "not fitted": lambda: cuffless.from_sklearn(Ridge(), self.unseen),
        }.items():
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                call()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    unittest.main(warnings=False)
