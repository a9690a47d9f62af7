"""Models that are fitted on a reference pressure."""
from __future__ import annotations

import itertools
import os
import pathlib
from dataclasses import dataclass, field
from typing import Any, Iterable, Sequence

from numpy.typing import ArrayLike

from . import _core
from ._imports import import_fitted, train_and_import
from ._learners import Learner, check_learner
from ._recordings import (Readings, Recording, Source, Start, each_source, files_of, gather,
                          records, to_session)
from ._support import Listener, Path, Progress, Table, between, one_of, to_path, to_table, whole


@dataclass(frozen=True)
class Model:
    """A fitted or exported model. `image` holds the bytes of its file."""

    image: bytes = field(repr=False)
    method: str = field(init=False)
    _inputs: Sequence[str] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", _core.describe(self.image)[0])

    def __str__(self) -> str:
        return f"A model of {self.method}.\n{_core.describe(self.image)[1]}".strip()

    def estimate(self, recording: Source = None, *, ppg: ArrayLike | None = None,
                 ecg: ArrayLike | None = None, acc: ArrayLike | None = None,
                 rate: float | None = None, readings: Readings | None = None,
                 scalar: str | None = None, cuff_sd: float = 3, person: str | None = None,
                 start: Start = None, progress: Progress = None) -> Table:
        """A pressure at each beat, as `cuffless estimate` gives it.

        The signals are in the units of the fit. `scalar` is "float" or "fixed", and by default the
        model's own. Later beats follow each of the cuff's `readings`. `start` is when the
        recording began, for a table of readings with dates or times of day.
        """
        source = gather(recording, ppg=ppg, ecg=ecg, acc=acc, rate=rate, readings=readings,
                        person=person, start=start)
        arithmetic = "" if scalar is None else one_of("scalar", scalar, "float", "fixed")
        return to_table(_core.estimate(self.image, to_session(source, cuff_sd=cuff_sd), arithmetic,
                                       Listener(progress)))

    def save(self, path: Path) -> None:
        """Writes the file that `cuffless fit` would."""
        # Saving a loaded model where it came from changes nothing.
        if not (os.path.isfile(path) and os.path.getsize(path) == len(self.image)
                and pathlib.Path(path).read_bytes() == self.image):
            _core.refuse_overwrite(os.fspath(path), list(self._inputs))
        _core.write(os.fspath(path), self.image)

    def export(self, path: Path, *, scalar: str, name: str = "cuffless_model",
               rate: int | None = None) -> str:
        """Writes the model for a device, and gives a few lines on what it holds.

        A path that ends in .hpp gets a C++ header with the namespace `name`, and any other the bare
        image. `rate` is the device's, if that differs from the fit's.
        """
        _core.refuse_overwrite(os.fspath(path), list(self._inputs))
        return _core.export(self.image, os.fspath(path), one_of("scalar", scalar, "float", "fixed"),
                            name, None if rate is None else int(between("rate", rate, 20, 20_000)))


def fit_options(seed: int, threads: int | None, same_person: bool = False, conformal: bool = False,
                sd_threshold: float = 8, best_features: int | None = None,
                regressor: str | None = None, recalibrate_after: float = 240,
                recalibrate_arrival: float = 15, recalibrate_ppg: float = 0) -> _core.FitOptions:
    options = _core.FitOptions()
    options.seed = whole("seed", seed, 0, 2**63)
    options.threads = 0 if threads is None else whole("threads", threads, 1, 4096)
    options.same_person = bool(same_person)
    options.conformal = bool(conformal)
    options.sd_threshold = between("sd_threshold", sd_threshold, 1, 100)
    if best_features is not None:
        options.best_features = whole("best_features", best_features, 1, 1000)
    if regressor is not None:
        options.regressor = one_of("regressor", regressor, "elastic-net", "trees", "resnet")
    options.recalibrate_after = between("recalibrate_after", recalibrate_after, 0, 30_000)
    options.recalibrate_arrival = between("recalibrate_arrival", recalibrate_arrival, 0, 30_000)
    options.recalibrate_ppg = between("recalibrate_ppg", recalibrate_ppg, 0, 30_000)
    return options


def _labelled(recordings: Any, **given: Any) -> tuple[list[_core.Session], list[str]]:
    """Sessions to learn from, and the files that they came from."""
    sessions, inputs = [], []
    whole_or_records = (records(one) if isinstance(one, (str, os.PathLike)) else [one]
                        for one in each_source(recordings))
    for one in itertools.chain.from_iterable(whole_or_records):
        source: Recording = gather(one, **given)
        if given.get("readings") is not None:
            source.abp = None
        elif source.abp is None and isinstance(source.readings, tuple) and not source.readings:
            raise ValueError(f"{source.name} has no pressure channel; give abp= or readings=")
        sessions.append(to_session(source))
        inputs += files_of(source)
    if not sessions:
        raise ValueError("there is no recording to learn from")
    return sessions, inputs


def fit(recordings: Source | Iterable[Source] = None, *, ppg: ArrayLike | None = None,
        ecg: ArrayLike | None = None, abp: ArrayLike | None = None, rate: float | None = None,
        readings: Readings | None = None, start: Start = None, person: str | None = None,
        method: str | Learner = "auto", features: str = "wfd", same_person: bool = False,
        conformal: bool = False, sd_threshold: float = 8, best_features: int | None = None,
        regressor: str | None = None, recalibrate_after: float = 240,
        recalibrate_arrival: float = 15, recalibrate_ppg: float = 0, seed: int = 1,
        threads: int | None = None, progress: Progress = None) -> Model:
    """Learns a model wherever `abp` is valid, as `cuffless fit` does, with its flags as arguments.

    With `readings` it learns from those instead. A list of recordings is of different people,
    unless `same_person`. `conformal` stretches the interval until it holds 95% of the errors on
    blocks that were left out. One seed gives one model, on any number of threads.

    `method` may be a scikit-learn model of a kind that `from_sklearn` takes. A copy of it is fitted
    on the `features` of each beat, and five more, that each leave out a fold, give the interval.
    """
    if not isinstance(method, str):
        check_learner(method)
    sessions, inputs = _labelled(recordings, ppg=ppg, ecg=ecg, abp=abp, rate=rate,
                                 readings=readings, start=start, person=person)
    options = fit_options(seed, threads, same_person, conformal, sd_threshold, best_features,
                          regressor, recalibrate_after, recalibrate_arrival, recalibrate_ppg)
    if isinstance(method, str):
        return Model(_core.fit(sessions, method, options, Listener(progress)), inputs)
    return Model(train_and_import(method, sessions, features, options, progress), inputs)


def from_sklearn(model: Learner | tuple[Learner, Learner], unseen: Source | Iterable[Source], *,
                 features: str = "wfd", same_person: bool = False, sd_threshold: float = 8,
                 recalibrate_after: float = 240, recalibrate_arrival: float = 15,
                 recalibrate_ppg: float = 0, threads: int | None = None,
                 progress: Progress = None) -> Model:
    """Makes a model for a device of one that scikit-learn has fitted already.

    `model` gives systolic and diastolic pressure, or is a pair that gives one each, from the
    columns of `cuffless.features(set=features)`; if it was fitted on a DataFrame, from those that
    it names. It is a linear model, an MLP, or a sum or mean of trees, after any scalers, imputers
    and selectors. The interval comes from `unseen`: recordings that it must not have learnt from.
    """
    sessions, inputs = _labelled(unseen)
    options = fit_options(1, threads, same_person, False, sd_threshold, None, None,
                          recalibrate_after, recalibrate_arrival, recalibrate_ppg)
    return Model(import_fitted(model, sessions, features, options, progress), inputs)


def load(path: Path) -> Model:
    """Reads a model that `fit` or `export` wrote, here or in the program."""
    return Model(_core.load(to_path("path", path)), files_of(path))
