"""Recordings, and what can be found in one without a model."""
from __future__ import annotations

import datetime
import os
from dataclasses import dataclass, field, replace
from typing import Any, Iterable, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._frames import Frame, as_file, first_date, is_frame
from ._support import Listener, Path, Table, between, one_of, to_path, to_samples, to_table, whole

#: Rows of (time_s, systolic, diastolic), or a table of them, or its path.
Readings = Union[Iterable[Sequence[float]], Frame, Path]
#: When a recording began, for readings with dates or times of day: "2026-03-01 08:00" or "08:00".
Start = Union[str, datetime.datetime, datetime.time, None]


@dataclass(eq=False)
class Recording:
    """One person's signals on one clock, with NaN for a sample that was lost.

    `acc` holds an accelerometer's three axes, as rows or as columns. `units` gives the unit of
    "ecg", "ppg", "abp" or "acc"; a pressure without one is in mmHg. `person` is an age and a sex,
    as in "54,f". `read` also puts every channel of the file in `channels`, under its own name.
    `simulate` fills `activities` with rows of (start_s, end_s, label). `start` is when it began,
    for `readings` with dates. `evaluate` takes recordings of one `group` to be of one person.
    """

    ppg: ArrayLike | None = None
    ecg: ArrayLike | None = None
    abp: ArrayLike | None = None
    rate: float | None = None
    acc: ArrayLike | None = None
    readings: Readings = ()
    name: str = "the recording"
    person: str | None = None
    units: dict[str, str] = field(default_factory=dict)
    channels: dict[str, NDArray[np.float64]] = field(default_factory=dict, repr=False)
    activities: list[tuple[float, float, str]] = field(default_factory=list, repr=False)
    start: Start = None
    group: str = ""
    simulated: bool = False


#: A recording, a DataFrame of its channels, or its path.
Source = Optional[Union[Recording, Frame, Path]]


def records(path: Path) -> list[str]:
    """The names of a file's records, as "Part_1.mat#3". Each serves wherever a path does."""
    return _core.records(to_path("path", path))


def read(path: Path | Frame, *, rate: float | None = None, ecg: str = "", ppg: str = "",
         abp: str = "", acc: str = "") -> Recording:
    """Reads a text, WFDB, EDF or MATLAB file, and finds which channel plays which part.

    A DataFrame, or a dict of columns, is read as a CSV file with those headings would be. The other
    arguments override the file's rate, or name a channel. `acc` is three names with commas between
    them, or "none".
    """
    given = _core.Input(ecg, ppg, abp, acc,
                        None if rate is None else between("rate", rate, 20, 20_000), "")
    if is_frame(path):
        with as_file(path, "the table", elapsed=True) as file:
            found_rate, signals, roles = _core.read(file.path, given, file.listener)
        source, start = Recording.name, first_date(path)
    else:
        source, start = to_path("path", path), None
        found_rate, signals, roles = _core.read(source, given, Listener())
    channels = {name: np.frombuffer(samples) for name, _, samples in signals}
    units = {name: unit for name, unit, _ in signals}
    return Recording(
        ecg=channels.get(roles[0]), ppg=channels.get(roles[1]), abp=channels.get(roles[2]),
        acc=np.array([channels[axis] for axis in roles[3:]]) if roles[3] else None,
        units={part: units[name]
               for part, name in zip(("ecg", "ppg", "abp", "acc"), roles) if name},
        rate=found_rate, name=source, channels=channels, start=start)


def simulate(minutes: float = 20, *, rate: float = 125, seed: int = 1, day: bool = False,
             hour: float = 8, fibrillation: bool = False, ectopic: float = 0, paced: bool = False,
             movement: float = 0, fault: str | None = None, fault_from: float = 0) -> Recording:
    """A simulated person, as `cuffless simulate` gives them, with true cuff readings.

    With `day` they sit, stand, exercise and sleep. The recording then starts at `hour`, where 32 is
    08:00 on the second day. `ectopic` is a share of the beats, and `movement` of each minute.
    `fault` names one of a cheap sensor, from the second `fault_from`. It shows that code works, and
    says nothing of accuracy on people.
    """
    options = _core.SimulationOptions(
        between("minutes", minutes, 0.01, 10_080), whole("seed", seed, 0, 2**63),
        between("rate", rate, 20, 20_000), bool(day), between("hour", hour, 0, 1e5),
        bool(fibrillation), between("ectopic", ectopic, 0, 1), bool(paced),
        between("movement", movement, 0, 1))
    signals, readings, activities = _core.simulate(
        options, "" if fault is None else one_of("fault", fault, *_core.faults),
        between("fault_from", fault_from, 0, 1e6))
    channels = {name: np.frombuffer(samples) for name, samples in signals.items()}
    return Recording(
        ecg=channels["ECG"], ppg=channels["PPG"], abp=channels["ABP"], rate=rate,
        acc=np.array([channels[f"ACC_{axis}"] for axis in "XYZ"]) if "ACC_X" in channels else None,
        units={"ecg": "mV", "abp": "mmHg", "acc": "g"}, name=f"simulated person {seed}",
        readings=readings, channels=channels, activities=activities, simulated=True)


def is_source(value: object) -> bool:
    """Whether it is one recording, and not a collection of them."""
    return value is None or isinstance(value, (str, os.PathLike, Recording)) or is_frame(value)


def each_source(value: Any) -> Iterable[Any]:
    many = isinstance(value, Iterable) and not isinstance(value, np.ndarray) or (
        isinstance(value, np.ndarray) and value.dtype.kind in "OU")
    return value if many and not is_source(value) else [value]  # type: ignore[no-any-return]


def gather(source: Source, **given: Any) -> Recording:
    """The source, with any of its fields replaced by those that are given."""
    if source is not None and not isinstance(source, Recording):
        if not is_source(source):
            raise ValueError("give a Recording, a DataFrame or a path here, and arrays by name, "
                             "as in ppg=...")
        source = read(source, rate=given.get("rate"))
    return replace(source or Recording(), **{k: v for k, v in given.items() if v is not None})


def files_of(*sources: object) -> list[str]:
    """The files that paths and recordings came from, which no output may replace."""
    names = [name for source in sources
             for name in ((source.name, source.readings) if isinstance(source, Recording)
                          else (source,))]
    return [os.path.abspath(name) for name in names if isinstance(name, (str, os.PathLike))]


def _axes(acc: ArrayLike | None) -> list[ArrayLike | None]:
    if acc is None:
        return [None] * 3
    axes = np.asarray(acc)
    if axes.ndim != 2 or 3 not in axes.shape:
        raise ValueError(f"acc must have three axes, but its shape is {axes.shape}")
    return list(axes.T if axes.shape[1] == 3 else axes)


def start_text(start: Start) -> str:
    if isinstance(start, (datetime.datetime, datetime.time)):
        return start.isoformat()
    if not isinstance(start, (str, type(None))):
        raise ValueError(f"start must be a datetime or a text, not {type(start).__name__}")
    return start or ""


def _readings(recording: Recording, seconds: float, sd: float) -> list[tuple[float, ...]]:
    readings: Any = recording.readings
    start = start_text(recording.start)
    if is_frame(readings):
        with as_file(readings, "the readings") as file:
            readings = _core.read_readings(file.path, start, seconds, file.listener)
    elif isinstance(readings, (str, os.PathLike)):
        readings = _core.read_readings(os.fspath(readings), start, seconds, Listener())
    try:
        return [(float(time_s), float(high), float(low), sd) for time_s, high, low in readings]
    except (TypeError, ValueError):
        raise ValueError("each reading is (time_s, systolic, diastolic)") from None


def to_session(recording: Recording, *, needs: str = "ppg", cuff_sd: float = 3,
               may_be_empty: bool = False) -> _core.Session:
    if getattr(recording, needs) is None:
        raise ValueError(f"{recording.name} has no {needs.upper()} channel; give {needs}=")
    if recording.rate is None:
        raise ValueError(f"{recording.name}: its rate is unknown; give rate=")
    parts = zip(("ecg", "ppg", "abp", "acc", "acc", "acc"),
                (recording.ecg, recording.ppg, recording.abp, *_axes(recording.acc)))
    channels = [None if values is None
                else (part, recording.units.get(part, ""), to_samples(part, values))
                for part, values in parts]
    lengths = {channel[0]: len(channel[2]) for channel in channels if channel}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"{recording.name}: its channels differ in length: {lengths}")
    if lengths[needs] == 0 and not may_be_empty:
        raise ValueError(f"{recording.name}: holds no samples")
    rate = between("rate", recording.rate, 20, 20_000)
    readings = _readings(recording, lengths[needs] / rate, between("cuff_sd", cuff_sd, 0, 50))
    return _core.Session(recording.name, rate, channels, readings,
                         [str(recording.person)] if recording.person else [])


def find_beats(recording: Source = None, *, ecg: ArrayLike | None = None,
               ppg: ArrayLike | None = None, abp: ArrayLike | None = None,
               rate: float | None = None, signal: str | None = None) -> Table:
    """The beats of one channel, as `cuffless beats` finds them.

    `signal` is "ecg", "ppg" or "abp". It may be left out if there is only one of them.
    """
    source = gather(recording, ecg=ecg, ppg=ppg, abp=abp, rate=rate)
    roles = ("ecg", "ppg", "abp")
    present = [role for role in roles if getattr(source, role) is not None]
    if signal is None and len(present) != 1:
        raise ValueError("give one of ecg, ppg and abp, or choose among them with signal=")
    role = one_of("signal", signal or present[0], *roles)
    return to_table(_core.find_beats(to_session(source, needs=role), roles.index(role), Listener()))


def features(recording: Source = None, *, set: str = "gpr", ppg: ArrayLike | None = None,
             ecg: ArrayLike | None = None, abp: ArrayLike | None = None, rate: float | None = None,
             smooth: bool = False, offline: bool = False) -> Table:
    """The features of each good beat, as `cuffless features` gives them.

    `set` is "gpr", "wfd" or "catch22". With `abp`, the reference pressures are filled in. `smooth`
    fills gaps and takes a centred median over 20 s, which looks ahead. `offline` runs
    Rinkevičius's published pipeline, which serves a clip of two seconds. Tables join on "beat".
    """
    session = to_session(gather(recording, ppg=ppg, ecg=ecg, abp=abp, rate=rate))
    return to_table(_core.features(session, set, smooth, offline, Listener()))
