"""The fiducial points of a PPG, as tables and as a picture."""
from __future__ import annotations

from importlib import import_module
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._recordings import Source, gather, to_session
from ._support import Listener, Table, between, to_table

_MARKERS = {"foot": "^", "peak": "o", "notch": "v", "diastolic": "s"}


def find_points(recording: Source = None, *, ppg: ArrayLike | None = None,
                rate: float | None = None) -> tuple[Table, Table]:
    """The points of each pulse, and the cleaned signal that they lie on.

    These are the tables of `cuffless features --offline` with `--points` and `--cleaned`.
    """
    session = to_session(gather(recording, ppg=ppg, rate=rate))
    points, cleaned = _core.find_points(session, Listener())
    return to_table(points), to_table(cleaned)


def plot_points(recording: Source = None, *, ppg: ArrayLike | None = None,
                rate: float | None = None, start: float = 0, seconds: float = 10) -> Any:
    """Draws the cleaned PPG and its second derivative with their points, from `start` seconds.

    It needs Matplotlib, and gives the figure.
    """
    end = between("start", start, 0, 1e9) + between("seconds", seconds, 0.1, 1e9)
    points, cleaned = find_points(recording, ppg=ppg, rate=rate)
    shown = (cleaned["time_s"] >= start) & (cleaned["time_s"] <= end)
    if not shown.any():
        raise ValueError(f"the recording has no signal from {start:g} to {end:g} s")

    figure, (upper, lower) = import_module("matplotlib.pyplot").subplots(
        2, sharex=True, figsize=(11, 6), constrained_layout=True)
    points["foot"] = 0 * points["foot_s"]  # the baseline runs through the feet
    for axes, column, label, names in ((upper, "ppg", "Cleaned PPG", _MARKERS),
                                       (lower, "second_derivative", "Second derivative", "abcde")):
        axes.plot(cleaned["time_s"][shown], cleaned[column][shown], color="0.3", linewidth=1)
        for name in names:
            times = points[f"{name}_s"]
            inside = (times >= start) & (times <= end)
            axes.plot(times[inside], points[name][inside], _MARKERS.get(name, "o"), label=name)
        axes.set_ylabel(label)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    lower.set_xlabel("Time (s)")
    return figure
