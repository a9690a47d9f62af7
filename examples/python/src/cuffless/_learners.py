"""Objects with `fit` and `predict`, such as scikit-learn's, on the inputs of each beat."""
from __future__ import annotations

import copy
import itertools
import sys
import threading
from typing import Any, Mapping, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._support import Listener, between

Array = NDArray[np.float64]
PRESSURES = {1: "one pressure", 2: "both pressures; a model of one output serves as one of a pair"}


class Learner(Protocol):
    def fit(self, x: Any, y: Any, /) -> Any: ...
    def predict(self, x: Any, /) -> Any: ...


def check_learner(method: Any) -> None:
    if isinstance(method, type):
        raise ValueError(f"method: give an instance, as in {method.__name__}(), and not its class")
    if not all(callable(getattr(method, name, None)) for name in ("fit", "predict")):
        raise ValueError(f"method: {type(method).__name__} is neither a name nor an object with "
                         "fit and predict")


def name_of(learner: Any) -> str:
    steps = getattr(learner, "steps", None)
    return name_of(steps[-1][1]) if isinstance(steps, list) else type(learner).__name__


def input_choice(features: str, window: float = 5, for_device: bool = False) -> _core.InputChoice:
    if not isinstance(features, str):
        raise ValueError(f"features must be the name of a set, not {type(features).__name__}")
    return _core.InputChoice(features, between("window", window, 1, 60), for_device)


def _rows(buffers: tuple[bytearray, bytearray]) -> tuple[Array, Array]:
    times = np.frombuffer(buffers[1])
    values = np.frombuffer(buffers[0], np.float32)
    return values.reshape(len(times), len(values) // max(len(times), 1)).astype(float), times


class Examples:
    """The beats that have a true pressure, with NaN for a missing feature."""

    def __init__(self, training: _core.Training) -> None:
        self.x, self.times = _rows(training.inputs())
        labels = np.array(training.labels())
        self.y, self.recordings, self.folds = labels[:, :2], labels[:, 2], labels[:, 3]


def known_means(x: Array) -> Array:
    """Of each column; NaN if it has no value."""
    counts = np.isfinite(x).sum(axis=0)
    return np.where(counts > 0, np.nansum(x, axis=0) / np.maximum(counts, 1), np.nan)


def filled(x: Array, means: Array) -> Array:
    """A feature that the training never had stays at 0, since nothing was learnt of it."""
    return np.where(np.isnan(x) | np.isnan(means), np.nan_to_num(means), x)


def _fresh(learner: Any, seed: int) -> Any:
    """A copy that has learnt nothing here, with any seeds that were left open set."""
    if "sklearn.base" not in sys.modules or not hasattr(learner, "get_params"):
        return copy.deepcopy(learner)
    fresh = sys.modules["sklearn.base"].clone(learner)
    unseeded = {name: seed % 2**32 for name, value in fresh.get_params().items()
                if name.rpartition("__")[2] == "random_state" and value is None}
    if unseeded:
        fresh.set_params(**unseeded)
    return fresh


def predict(model: Any, x: Any, outputs: int) -> Array:
    answer = np.asarray(model.predict(x), float)
    if answer.shape != (len(x), outputs) and (outputs, answer.shape) != (1, (len(x),)):
        raise ValueError(f"{name_of(model)}.predict gave the shape {answer.shape} for {len(x)} "
                         f"beats and {PRESSURES[outputs]}")
    return answer.reshape(len(x), outputs)


class Fitted:
    """One copy for both pressures or, if the learner has one output, a copy for each."""

    def __init__(self, learner: Learner, x: Array, y: Array, seed: int) -> None:
        def fit(target: Array) -> Any:
            model = _fresh(learner, seed)
            model.fit(filled(x, self.means), target.copy())
            predict(model, filled(x[-3:], self.means), target.ndim)
            return model

        self.means = known_means(x)
        try:
            self.models = [fit(y)]
        except Exception:  # any other cause comes up again below
            self.models = []
        self.models = self.models or [fit(y[:, 0]), fit(y[:, 1])]

    def predict(self, x: Array) -> Array:
        return np.hstack([predict(model, filled(x, self.means), 2 // len(self.models))
                          for model in self.models])


def cross_predict(learner: Learner, examples: Examples, seed: int,
                  listener: Listener | None = None) -> Array:
    """Each example's estimate by a copy that did not see its fold."""
    held_out = np.empty_like(examples.y)
    folds = np.unique(examples.folds)
    if len(folds) < 2:
        return held_out * np.nan
    for done, fold in enumerate(folds):
        if listener:
            listener.progress("fitting the folds", done / len(folds))
        out = examples.folds == fold
        fitted = Fitted(learner, examples.x[~out], examples.y[~out], seed)
        held_out[out] = fitted.predict(examples.x[out])
    return held_out


def _covering_sds(errors: Array) -> Array:
    errors = errors[np.isfinite(errors).all(axis=1)]
    if not len(errors):
        return np.full(2, np.nan)
    return np.array(np.maximum(np.quantile(abs(errors), 0.95, axis=0) / 1.96, 1))


class _Kept(NamedTuple):
    key: str
    reader: _core.InputReader
    fitted: Fitted
    sds: Array
    sds_after_reading: Array


class Candidate:
    """A learner in an evaluation, whose threads call it through learners.hpp."""

    def __init__(self, name: str, learner: Learner, choice: _core.InputChoice, interval: bool,
                 seed: int) -> None:
        self.name, self.choice = name, choice
        self._learner, self._interval, self._seed = learner, interval, seed
        self._keys = itertools.count()
        # A thread's model has been tested before that thread fits another, so memory is bounded.
        self._by_thread: dict[int, _Kept] = {}

    def fit(self, training: _core.Training) -> str:
        examples = Examples(training)
        fitted = Fitted(self._learner, examples.x, examples.y, self._seed)
        errors = np.full_like(examples.y, np.nan)
        if self._interval:
            errors = cross_predict(self._learner, examples, self._seed) - examples.y
        drifts = errors.copy()
        for recording in np.unique(examples.recordings):
            own = examples.recordings == recording
            first = own & (examples.times < examples.times[own][0] + 20)
            drifts[own] -= errors[first].mean(axis=0)
            drifts[first] = np.nan
        kept = _Kept(str(next(self._keys)), training.reader(), fitted, _covering_sds(errors),
                     _covering_sds(drifts))
        self._by_thread[threading.get_ident()] = kept
        return kept.key

    def _kept(self, key: str) -> _Kept:
        return {kept.key: kept for kept in list(self._by_thread.values())}[key]

    def reader(self, key: str) -> _core.InputReader:
        return self._kept(key).reader

    def predict(self, key: str, buffers: tuple[bytearray, bytearray],
                readings: list[list[float]]) -> Any:
        """Rows of time, the two pressures and their SDs. A reading offsets the later ones."""
        kept = self._kept(key)
        x, times = _rows(buffers)
        if not len(times):
            return []
        free = kept.fitted.predict(x)
        answered = np.isfinite(free).all(axis=1)
        free, times = free[answered], times[answered]
        rows = np.c_[times, free, np.tile(kept.sds, (len(times), 1))]
        for time, *mmhg in sorted(readings) if len(times) else ():
            distance = abs(times - time)
            near = distance <= distance.min() + 10
            later = times >= time
            rows[later, 1:3] = free[later] + mmhg - free[near].mean(axis=0)
            rows[later, 3:] = kept.sds_after_reading
        return rows.tolist()


def sort_methods(method: Any) -> tuple[list[str], dict[str, Learner]]:
    """The library's methods by name, and the user's own with a name for each."""
    if isinstance(method, Mapping):
        for learner in method.values():
            if not isinstance(learner, str):
                check_learner(learner)
        return ([one for one in method.values() if isinstance(one, str)],
                {str(name): one for name, one in method.items() if not isinstance(one, str)})
    single = isinstance(method, (str, bytes)) or hasattr(method, "fit") or not np.iterable(method)
    names, learners = [], {}
    for one in [] if method is None else [method] if single else method:
        if isinstance(one, str):
            names.append(one)
            continue
        check_learner(one)
        numbered = (f"{name_of(one)}-{number}" for number in itertools.count(2))
        learners[next(name for name in itertools.chain([name_of(one)], numbered)
                      if name not in learners)] = one
    return names, learners
