"""DataFrames and dicts of columns, which go through the program's own reader of CSV files."""
from __future__ import annotations

import contextlib
import csv
import datetime
import io
import os
import tempfile
from typing import Any, Iterator, Mapping, NamedTuple, Protocol, Union

import numpy as np

from ._support import Listener, Table


class DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...
    def __getitem__(self, name: Any) -> Any: ...


Frame = Union[DataFrame, Mapping[str, Any]]


def is_frame(value: object) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "columns")


def _columns(frame: Any) -> dict[str, Any]:
    """An index counts as a column if it holds times or has a name."""
    columns = {}
    index = getattr(frame, "index", None)
    if index is not None and (index.name is not None or index.dtype.kind in "mM"):
        columns[str(index.name or "time")] = index
    for name in frame.keys() if isinstance(frame, Mapping) else frame.columns:
        if np.ndim(frame[name]) != 1:
            raise ValueError(f"the table's column {name!r} is not one row of values")
        columns[str(name)] = frame[name]
    if len({len(values) for values in columns.values()}) > 1:
        raise ValueError("the table's columns differ in length")
    return columns


def _kind(values: Any) -> str:
    return str(getattr(getattr(values, "dtype", None), "kind", "O"))


def first_date(frame: Any) -> datetime.datetime | None:
    for values in _columns(frame).values():
        if _kind(values) == "M" and len(values) > 0:
            first = next(iter(values))
            date = first.astype("M8[us]").item() if isinstance(first, np.datetime64) else first
            return date if isinstance(date, datetime.datetime) and date == date else None
    return None


def _cells(values: Any) -> list[Any]:
    if _kind(values) == "M":
        return [str(date) for date in values]
    if hasattr(values, "isna"):
        return [None if lost else value for value, lost in zip(values, values.isna())]
    return list(values.tolist() if hasattr(values, "tolist") else values)


def write_frame(frame: Any, path: str, elapsed: bool = False) -> None:
    """With `elapsed`, a column of dates becomes the seconds since its first."""
    columns: dict[str, list[Any]] = {}
    for name, values in _columns(frame).items():
        if _kind(values) == "m" or (elapsed and _kind(values) == "M"):
            times = np.asarray(values, f"{_kind(values)}8[ns]")
            seconds = (times - times[:1] if elapsed else times) / np.timedelta64(1, "s")
            columns.setdefault("time_s", seconds.tolist())
        else:
            columns[name] = _cells(values)
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(zip(*columns.values()))


class _Renaming(Listener):
    def __init__(self, path: str, name: str) -> None:
        super().__init__()
        self._names = (path, name)

    def finish(self, lines: list[str]) -> None:
        super().finish([line.replace(*self._names) for line in lines])


class File(NamedTuple):
    path: str
    listener: Listener


@contextlib.contextmanager
def as_file(frame: Any, name: str, elapsed: bool = False) -> Iterator[File]:
    """A temporary file of the table, which errors and warnings call `name`."""
    with tempfile.TemporaryDirectory() as folder:
        write_frame(frame, path := os.path.join(folder, "table.csv"), elapsed)
        try:
            yield File(path, _Renaming(path, name))
        except ValueError as error:
            raise ValueError(str(error).replace(path, name)) from None


def parse_table(text: str, *words: str) -> Table:
    """From the program's CSV. The columns named in `words` are text, and the rest numbers."""
    names, *rows = csv.reader(io.StringIO(text))
    return {name: np.array([row[i] for row in rows], str) if name in words
            else np.array([row[i] or "nan" for row in rows], float)
            for i, name in enumerate(names)}
