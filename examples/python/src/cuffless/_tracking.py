"""Pressure from the sensors and an arm cuff, with no model."""
from __future__ import annotations

import functools
import hashlib
import os
import pathlib
import tempfile
import threading
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._recordings import Readings, Recording, Source, Start, gather, to_session
from ._support import (Listener, Path, Progress, SignalWarning, Table, between, one_of, to_samples,
                       to_table)


def _start(ecg: bool, rate: float | None, scalar: str, prior: Path | None, sd_threshold: float,
           recalibrate_after: float, recalibrate_sd: float,
           recalibrate_pause: float) -> _core.Tracker:
    settings = _core.TrackerSettings(
        one_of("scalar", scalar, "float", "fixed"), os.fspath(prior or ""),
        between("sd_threshold", sd_threshold, 0, 100),
        between("recalibrate_after", recalibrate_after, 0, 1e7),
        between("recalibrate_sd", recalibrate_sd, 0, 100),
        between("recalibrate_pause", recalibrate_pause, 0, 1e7))
    return _core.Tracker(settings, ecg, between("rate", rate, 20, 20_000))


def track(recording: Source = None, *, ppg: ArrayLike | None = None, ecg: ArrayLike | None = None,
          acc: ArrayLike | None = None, rate: float | None = None,
          readings: Readings | None = None, scalar: str = "float", ppg_only: bool = False,
          cuff_sd: float = 3, prior: Path | None = None, sd_threshold: float = 8,
          recalibrate_after: float = 480, recalibrate_sd: float = 25, recalibrate_pause: float = 0,
          summary: bool = False, span: float = 30, start: Start = None,
          progress: Progress = None) -> Table:
    """A pressure at each beat, as `cuffless track` gives it.

    Each reading is (time_s, systolic, diastolic), at the time when the cuff showed it. The signals
    may be in any unit. `scalar="fixed"` gives a fixed-point device's numbers. `prior` is a file
    from `cuffless prior`. With `summary`, each row is the mean of a span of `span` seconds.
    `start` is when the recording began, for a table of readings with dates or times of day.

    A beat whose SD is over `sd_threshold` is "uncertain". It is "recalibrate" `recalibrate_after`
    minutes after the last reading, when the SD of the slow systolic pressure is over
    `recalibrate_sd`, or after the sensor may have been off for `recalibrate_pause` minutes. A
    limit of 0 disables its rule.
    """
    source = gather(recording, ppg=ppg, ecg=ecg, acc=acc, rate=rate, readings=readings, start=start)
    session = to_session(source, cuff_sd=cuff_sd)
    tracker = _start(source.ecg is not None and not ppg_only, source.rate, scalar, prior,
                     sd_threshold, recalibrate_after, recalibrate_sd, recalibrate_pause)
    if summary:
        return to_table(
            tracker.summarise(session, between("span", span, 1, 1e9), Listener(progress)))
    return to_table(tracker.run(session, Listener(progress)))


@functools.lru_cache(maxsize=None)
def _build() -> str:
    """Names the compiled code, which alone can read its own snapshots."""
    return hashlib.sha256(pathlib.Path(_core.__file__).read_bytes()).hexdigest()


class Tracker:
    """A tracker that takes samples as they come, just as one on a device does.

    It takes converter counts, which are whole numbers. For signals in other units, give
    `counts_per_unit`, so that a beat spans a thousand counts or more. `ecg` says whether there is
    an ECG. The other arguments are those of `track`.

    A pickled or copied one goes on exactly as the original does. In another build of the module it
    keeps what it has learnt and its clock, warns, and settles afresh.
    """

    def __init__(self, rate: float, *, ecg: bool = False, scalar: str = "float",
                 counts_per_unit: float | None = None, prior: Path | None = None,
                 sd_threshold: float = 8, recalibrate_after: float = 480,
                 recalibrate_sd: float = 25, recalibrate_pause: float = 0) -> None:
        self._scalar = scalar
        self._limits = (sd_threshold, recalibrate_after, recalibrate_sd, recalibrate_pause)
        self._tracker = _start(ecg, rate, scalar, prior, *self._limits)
        self._prior = pathlib.Path(prior).read_bytes() if prior else b""
        self._rate = rate
        self._has_ecg = ecg
        self._factor = counts_per_unit and between("counts_per_unit", counts_per_unit, 1e-9, 1e15)
        self._pushed = 0
        self._skipped = 0.0
        self._lock = threading.Lock()
        self.start_summary()

    @property
    def time(self) -> float:
        """That of the next sample. It starts at 0."""
        return self._pushed / self._rate + self._skipped

    def push(self, ppg: ArrayLike, ecg: ArrayLike | None = None,
             acc: ArrayLike | None = None) -> Table:
        """Takes one sample or many, and gives the beats that they end. `acc` is in milli-g."""
        if (ecg is not None) != self._has_ecg:
            raise ValueError(f"this tracker was made with ecg={self._has_ecg}")
        counts = self._counts("ppg", ppg)
        piece = Recording(counts, None if ecg is None else self._counts("ecg", ecg),
                          rate=self._rate, acc=None if acc is None else np.atleast_2d(acc))
        session = to_session(piece, may_be_empty=True)
        with self._lock:
            self._pushed += np.size(counts)
            return to_table(self._tracker.push(session, self._summary))

    def calibrate(self, systolic: float, diastolic: float, *, time: float | None = None,
                  sd: float = 3) -> None:
        """Takes a reading that the cuff shows now, or at that time, which may be negative."""
        with self._lock:
            self._tracker.calibrate(self.time if time is None else time, systolic, diastolic, sd)

    def skip(self, seconds: float, *, stayed_on: bool = False) -> None:
        """Says that no samples were taken for this long, and whether the sensor stayed on."""
        with self._lock:
            self._skipped += between("seconds", seconds, 0, 1e9)
            self._tracker.skip_to(self.time, bool(stayed_on))

    def start_summary(self) -> None:
        """Begins a new span. The first begins when the tracker is made."""
        with self._lock:
            self._summary = self._tracker.start_summary()
            self._summary_start = self.time

    @property
    def enough(self) -> bool:
        """Whether more beats would hardly narrow the summary's interval."""
        with self._lock:
            return self._summary.enough()

    def summary(self) -> Table:
        """One row, for the mean of the span so far. With too few beats its pressures are NaN."""
        with self._lock:
            return to_table(self._summary.row(self._summary_start, self.time))

    def save(self) -> bytes:
        """What has been learnt, in the format of a device and of `cuffless track --state`."""
        with self._lock:
            return self._tracker.save()

    def restore(self, state: bytes, *, off: float = 480, stayed_on: bool = False) -> None:
        """Takes up a state that was saved `off` minutes ago. A damaged one changes nothing."""
        with self._lock:
            self._tracker.restore(bytes(state), round(60 * between("off", off, 0, 1e7)),
                                  bool(stayed_on))

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {**vars(self), "_lock": None, "_tracker": self._tracker.snapshot(),
                    "_summary": self._summary.snapshot(), "build": _build(),
                    "saved": self._tracker.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update((name, value) for name, value in state.items() if name[0] == "_")
        self._lock = threading.Lock()
        with tempfile.TemporaryDirectory() as folder:
            (prior := pathlib.Path(folder, "prior")).write_bytes(self._prior)
            self._tracker = _start(self._has_ecg, self._rate, self._scalar,
                                   prior if self._prior else None, *self._limits)
        if state["build"] == _build():
            self._tracker.resume(state["_tracker"])
            self._summary = self._tracker.start_summary()
            self._summary.resume(state["_summary"])
            return
        self._tracker.skip_to(self.time, True)
        self.restore(state["saved"], off=0, stayed_on=True)
        self.start_summary()
        warnings.warn("this Tracker was pickled by another build of cuffless, so it keeps what it "
                      "had learnt, but settles afresh", SignalWarning, stacklevel=2)

    def _counts(self, name: str, values: ArrayLike) -> ArrayLike:
        samples = to_samples(name, np.atleast_1d(values))
        if not self._factor and np.any(samples % 1 > 0):
            raise ValueError(f"{name} is not in whole counts; give the Tracker counts_per_unit=")
        return samples * (self._factor or 1)
