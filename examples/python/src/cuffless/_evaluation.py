"""Judging methods on pressure that they never saw."""
from __future__ import annotations

import html
import json
import os
import pathlib
import tempfile
from typing import Any, Iterable, Mapping, Sequence, Union

from . import _core
from ._frames import Frame, is_frame, parse_table, write_frame
from ._learners import Candidate, Learner, input_choice, sort_methods
from ._models import fit_options
from ._recordings import (Recording, Source, Start, each_source, files_of, gather, start_text,
                          to_session)
from ._support import Listener, Path, Progress, Table, between, one_of, to_path, whole

Methods = Union[str, Learner, Sequence[Union[str, Learner]], Mapping[str, Union[str, Learner]]]
#: A table or its path, a list of those, or a dict of them by the names that they are to have.
Predictions = Union[Frame, Path, Sequence[Union[Frame, Path]]]


class Evaluation:
    """The results of `evaluate` or `merge`. It prints as the program's summary, and a notebook
    shows its report. A pickled one keeps every beat, but not the signals."""

    def __init__(self, results: _core.Evaluation, subjects: Sequence[_core.Subject] = (),
                 inputs: Sequence[str] = (), rate: float | None = None) -> None:
        self._results = results
        self._subjects = list(subjects)
        self._rate = rate
        self._inputs = files_of(*inputs, *results.inputs())

    def __str__(self) -> str:
        return self._results.text()

    @property
    def figures(self) -> dict[str, Any]:
        """Every figure, as `cuffless evaluate --json` writes them."""
        return dict(json.loads(self._results.json()))

    @property
    def people(self) -> Table:
        """Each person's figures, as `cuffless evaluate --csv` writes them."""
        text = self._results.csv()
        return parse_table(text, *text.partition("test_beats")[0].split(","))

    @property
    def pairs(self) -> Table:
        """Each scored beat of each method, as `cuffless evaluate --pairs` writes them."""
        return parse_table(self._results.pairs(), "recording", "method")

    def report(self, path: Path | None = None) -> str:
        """One HTML page with plots. It is also written to `path`, if that is given."""
        self._require_someone()
        if path is not None:
            _core.refuse_overwrite(os.fspath(path), self._inputs)
        page = self._results.html(self._subjects, _input(self._rate))
        if path is not None:
            _core.write(os.fspath(path), page.encode())
        return page

    def plots(self, folder: Path) -> None:
        """Writes each plot of the report into a folder, as an SVG file that stands alone."""
        self._require_someone()
        self._results.plots(self._subjects, _input(self._rate), to_path("folder", folder))

    def _require_someone(self) -> None:
        if self._results.empty():
            raise ValueError("no recording could be scored")

    def save(self, path: Path) -> None:
        """Writes the beats, for `merge` or `cuffless evaluate --merge`."""
        _core.refuse_overwrite(os.fspath(path), self._inputs)
        self._results.save(os.fspath(path))

    def _repr_html_(self) -> str:
        # In a frame, so that the page's style leaves the notebook alone.
        return (f'<iframe srcdoc="{html.escape(self.report())}" '
                'style="width:100%;height:50em;border:0"></iframe>')

    def __getstate__(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            self.save(path := pathlib.Path(folder, "results.csv"))
            return path.read_bytes()

    def __setstate__(self, saved: bytes) -> None:
        with tempfile.TemporaryDirectory() as folder:
            (path := pathlib.Path(folder, "results.csv")).write_bytes(saved)
            self._results = _core.merge([str(path)])
        self._subjects = []
        self._rate = None
        self._inputs = files_of(*self._results.inputs())


def _input(rate: float | None, start: Start = None) -> _core.Input:
    return _core.Input("", "", "", "", None if rate is None else between("rate", rate, 20, 20_000),
                       start_text(start))


def _listed(value: Any) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, (list, tuple)) else [value]


def _cohort(arguments: _core.EvaluateArguments, recordings: Any, protocol: str | None,
            calibration: float, folds: int, groups: Path | None, every: float, rate: float | None,
            start: Start = None) -> tuple[list[_core.Subject], list[str]]:
    """Says whom to divide, and how. Gives the people in memory, and the files of them all."""
    paths, subjects, inputs = [], [], files_of(groups)
    for place, given in enumerate(each_source(recordings), 1):
        inputs += files_of(given)
        if isinstance(given, (str, os.PathLike)):
            paths.append(os.fspath(given))
            continue
        source = gather(given, rate=given.rate or rate if isinstance(given, Recording) else rate,
                        start=start)
        if source.name == Recording.name:
            source.name = f"person {place}"
        subjects.append(_core.Subject(to_session(source), str(source.group), source.simulated))
    if not isinstance(protocol, (str, type(None))):
        raise ValueError(f"protocol must be a name, not {type(protocol).__name__}")
    arguments.inputs = paths
    arguments.input = _input(rate, start)
    arguments.protocol = protocol or ""
    arguments.calibration = between("calibration", calibration, 0.1, 10_080)
    arguments.folds = whole("folds", folds, 2, 100_000)
    arguments.groups = to_path("groups", groups or "")
    arguments.every = between("every", every, 20, 1e7)
    return subjects, inputs


def _prediction_files(predictions: Any, folder: str) -> list[str]:
    """The program names a method after its file, so each table in memory gets a file."""
    tables = _listed(predictions)
    named = {"predictions" + f"-{place}" * (len(tables) > 1): table
             for place, table in enumerate(tables, 1)}
    by_name = isinstance(predictions, Mapping) and "time_s" not in predictions and all(
        is_frame(table) or isinstance(table, (str, os.PathLike)) for table in predictions.values())
    files = []
    for name, table in (predictions if by_name else named).items():
        if not name or os.sep in str(name):
            raise ValueError(f"predictions: {name!r} cannot name a method")
        file = os.path.join(folder, f"{name}.csv")
        if is_frame(table):
            write_frame(table, file)
        elif by_name:
            os.symlink(os.path.abspath(table), file)
        elif isinstance(table, (str, os.PathLike)):
            file = os.fspath(table)
        else:
            raise ValueError(f"predictions must be tables or paths, not {type(table).__name__}")
        files.append(file)
    return files


def evaluate(recordings: Source | Iterable[Source], *, method: Methods | None = None,
             features: str | None = None, window: float = 5, interval: bool = True,
             predictions: Predictions | None = None, protocol: str | None = None,
             calibration: float = 8, folds: int = 5, groups: Path | None = None,
             activities: Path | None = None, every: float = 300, ppg_only: bool = False,
             beats: bool = False, scalar: str = "float", stayed_on: bool = False,
             rate: float | None = None, readings: Path | Sequence[Path] | None = None,
             start: Start = None, person: str | Sequence[str] | None = None,
             same_person: bool = False, conformal: bool = False, sd_threshold: float = 8,
             best_features: int | None = None, regressor: str | None = None,
             recalibrate_after: float = 240, recalibrate_arrival: float = 15,
             recalibrate_ppg: float = 0, part: int = 1, parts: int = 1, seed: int = 1,
             threads: int | None = None, progress: Progress = None) -> Evaluation:
    """Scores one method or several, as `cuffless evaluate` does, with its flags as arguments.

    `recordings` are one a person: paths, folders, DataFrames or `Recording`s. One with no name of
    its own is called by its place in the list, as "person 1". `calibration` is in minutes, and
    `every` in seconds. `readings` has a file for each recording that is in a file. `parts` jobs,
    each with its own `part` from 1, share the work; `merge` joins their results.

    A `method` is a name ("auto" by default), or an object with `fit(x, y)` and `predict(x)`. Give
    several in a list, or in a dict to name your own. Each fit is of a fresh copy. `x` has a row
    for each beat, of the `features` "wfd" (the default), "gpr" (the default with `ppg_only`) or
    "catch22"; a missing one is the training's mean. With "raw" a row is the `window` seconds of
    PPG that end a second after the R peak, and "raw+ecg" appends those of the ECG. `y` has the
    columns systolic and diastolic; if that fails, a copy is fitted on each. The interval takes
    five more fits, which `interval=False` saves.

    `predictions` are tables of recording, time_s, sbp and dbp, with any of their _low and _high.
    """
    names, learners = sort_methods(method)
    arguments = _core.EvaluateArguments(bool(ppg_only), bool(beats))
    arguments.methods = names
    arguments.options = fit_options(seed, threads, same_person, conformal, sd_threshold,
                                    best_features, regressor, recalibrate_after,
                                    recalibrate_arrival, recalibrate_ppg)
    if features is not None and not learners:
        raise ValueError("features is only for a method with fit and predict")
    choice = input_choice(("gpr" if ppg_only else "wfd") if features is None else features, window)
    candidates = [Candidate(name, learner, choice, interval, int(seed))
                  for name, learner in learners.items()]
    subjects, inputs = _cohort(arguments, recordings, protocol, calibration, folds, groups, every,
                               rate, start)
    arguments.activities = to_path("activities", activities or "")
    arguments.readings = [to_path("readings", path) for path in _listed(readings)]
    arguments.people = [str(one) for one in _listed(person)]
    arguments.stayed_on = bool(stayed_on)
    arguments.scalar = one_of("scalar", scalar, "float", "fixed")
    arguments.parts = whole("parts", parts, 1, 1e6)
    arguments.part = whole("part", part, 1, 1e6)
    with tempfile.TemporaryDirectory() as folder:
        arguments.predictions = _prediction_files(predictions, folder)
        inputs += files_of(activities, *arguments.readings,
                           *(os.path.realpath(file) for file in arguments.predictions))
        try:
            results = _core.evaluate(arguments, subjects, candidates, Listener(progress))
        except ValueError as error:
            if folder in str(error):
                raise ValueError(str(error).replace(folder + os.sep, "")) from None
            raise
    return Evaluation(results, subjects, inputs, rate)


def splits(recordings: Source | Iterable[Source], *, protocol: str | None = None,
           calibration: float = 8, folds: int = 5, groups: Path | None = None, every: float = 300,
           rate: float | None = None, same_person: bool = False, seed: int = 1,
           threads: int | None = None, progress: Progress = None) -> Table:
    """What each model may learn from and is tested on, as `cuffless evaluate --splits` writes it.

    Give `evaluate` the same arguments, with the `predictions` of the models that you fit.
    """
    arguments = _core.EvaluateArguments(False, False)
    arguments.options = fit_options(seed, threads, same_person)
    subjects, _ = _cohort(arguments, recordings, protocol, calibration, folds, groups, every, rate)
    return parse_table(_core.splits(arguments, subjects, Listener(progress)), "recording", "group",
                       "role")


def merge(parts: Iterable[Evaluation | Path]) -> Evaluation:
    """Joins evaluations, or their saved files, of one protocol on different people or methods."""
    paths, subjects, inputs = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        for place, part in enumerate(parts, 1):
            if isinstance(part, Evaluation):
                subjects += part._subjects
                inputs += part._inputs
                part.save(saved := os.path.join(folder, f"part {place}"))
                paths.append(saved)
            else:
                paths.append(os.fspath(part))
                inputs += files_of(part)
        if not paths:
            raise ValueError("there is nothing to merge")
        return Evaluation(_core.merge(paths), subjects, inputs)
