"""Checks of arguments, tables, warnings and progress."""
from __future__ import annotations

import os
import sys
import warnings
from typing import Any, Callable, Dict, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

Table = Dict[str, NDArray[Any]]
Path = Union[str, "os.PathLike[str]"]
#: True draws a bar on standard error, and None does so in a terminal or a notebook. A function is
#: called with the stage and the share of it that is done.
Progress = Union[bool, None, Callable[[str, float], object]]


class SignalWarning(UserWarning):
    """The input could be used, but something about it should be checked."""


class Listener:
    """Takes the warnings and the progress of one job."""

    def __init__(self, progress: Progress = False) -> None:
        if progress is None:
            progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self._progress = progress
        self._drawn = False

    def progress(self, stage: str, share: float) -> None:
        if callable(self._progress):
            self._progress(stage, share)
        elif self._progress:
            print(f"\r[{'#' * int(30 * share):.<30}] {stage:<40}", end="", file=sys.stderr)
            self._drawn = True

    def finish(self, lines: list[str]) -> None:
        if self._drawn:
            print("\r" + " " * 73, end="\r", file=sys.stderr)
        for line in dict.fromkeys(lines):
            warnings.warn(line, SignalWarning, stacklevel=3)


def to_table(columns: dict[str, bytearray | list[str]]) -> Table:
    return {name: np.array(cells, str) if isinstance(cells, list) else np.frombuffer(cells)
            for name, cells in columns.items()}


def to_samples(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """A copy as doubles, with NaN for whatever is masked or infinite."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if hasattr(values, "to_numpy") and hasattr(values, "isna"):  # pandas has an NA of its own
            values = values.astype(np.float64)  # type: ignore[union-attr]
        samples = np.array(values, np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold numbers: {error}") from None
    if isinstance(values, np.ma.MaskedArray):
        samples[values.mask] = np.nan
    if samples.ndim == 2 and 1 in samples.shape:
        samples = samples.ravel()
    if samples.ndim != 1:
        raise ValueError(f"{name} must be one channel, but its shape is {samples.shape}")
    samples[np.isinf(samples)] = np.nan
    return samples


def between(name: str, value: Any, low: float, high: float) -> Any:
    if not isinstance(value, (int, float, np.number)) or not low <= float(value) <= high:
        raise ValueError(f"{name}: {value!r} is not a number from {low:g} to {high:g}")
    return value


def whole(name: str, value: Any, low: float, high: float) -> int:
    if between(name, value, low, high) != int(value):
        raise ValueError(f"{name}: {value!r} is not a whole number")
    return int(value)


def to_path(name: str, value: Any) -> str:
    if not isinstance(value, (str, os.PathLike)):
        raise ValueError(f"{name} must be a path, not {type(value).__name__}")
    return os.fsdecode(value)


def one_of(name: str, value: str, *choices: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name}: {value!r} is not one of {', '.join(choices)}")
    return value
