from typing import Any, Sequence

from ._learners import Candidate
from ._support import Listener

_Columns = dict[str, bytearray | list[str]]
version: str
faults: list[str]


class Input:
    def __init__(self, ecg: str, ppg: str, abp: str, acc: str, rate: float | None, start: str,
                 /) -> None: ...


class Session:
    def __init__(self, name: str, rate: float, channels: Sequence[tuple[str, str, Any] | None],
                 readings: Sequence[Sequence[float]], person: list[str], /) -> None: ...


class TrackerSettings:
    def __init__(self, scalar: str, prior: str, sd_threshold: float, recalibrate_after: float,
                 recalibrate_sd: float, recalibrate_pause: float, /) -> None: ...


class FitOptions:
    seed: int
    threads: int
    same_person: bool
    sd_threshold: float
    conformal: bool
    best_features: int
    regressor: str
    recalibrate_after: float
    recalibrate_arrival: float
    recalibrate_ppg: float


class SimulationOptions:
    def __init__(self, minutes: float, seed: int, rate: float, day: bool, hour: float,
                 fibrillation: bool, ectopic: float, paced: bool, movement: float, /) -> None: ...


class InputChoice:
    def __init__(self, features: str, window: float, for_device: bool, /) -> None: ...


class InputReader:
    ...


class ForeignRegressor:
    widths: list[int]
    rectified: bool
    parameters: list[float]
    base: float
    trees: int
    nodes: list[list[float]]


class ForeignModel:
    def __init__(self, means: list[float], gains: list[float], regressors: list[ForeignRegressor],
                 /) -> None: ...


class Training:
    def __init__(self, sessions: list[Session], choice: InputChoice, options: FitOptions,
                 listener: Listener, /) -> None: ...

    def reader(self) -> InputReader: ...
    def inputs(self) -> tuple[bytearray, bytearray]: ...
    def labels(self) -> list[list[float]]: ...
    def run(self, model: ForeignModel, /) -> list[list[float]]: ...

    def to_image(self, model: ForeignModel, held_out: list[list[float]], sessions: list[Session],
                 options: FitOptions, listener: Listener, /) -> bytes: ...


class Subject:
    def __init__(self, session: Session, group: str, simulated: bool, /) -> None: ...


class EvaluateArguments:
    input: Input
    predictions: list[str]
    activities: str
    people: list[str]
    readings: list[str]
    inputs: list[str]
    methods: list[str]
    protocol: str
    calibration: float
    folds: int
    groups: str
    every: float
    stayed_on: bool
    scalar: str
    part: int
    parts: int
    options: FitOptions
    def __init__(self, ppg_only: bool, beats: bool, /) -> None: ...


class Summary:
    def snapshot(self) -> bytes: ...
    def resume(self, snapshot: bytes, /) -> None: ...
    def enough(self) -> bool: ...
    def row(self, start: float, end: float, /) -> _Columns: ...


class Tracker:
    def __init__(self, settings: TrackerSettings, ecg: bool, rate: float, /) -> None: ...
    def run(self, session: Session, listener: Listener, /) -> _Columns: ...
    def summarise(self, session: Session, span: float, listener: Listener, /) -> _Columns: ...
    def snapshot(self) -> bytes: ...
    def resume(self, snapshot: bytes, /) -> None: ...
    def start_summary(self) -> Summary: ...
    def push(self, counts: Session, summary: Summary, /) -> _Columns: ...
    def skip_to(self, time: float, stayed_on: bool, /) -> None: ...
    def calibrate(self, time: float, systolic: float, diastolic: float, sd: float, /) -> None: ...
    def save(self) -> bytes: ...
    def restore(self, state: bytes, off_s: int, stayed_on: bool, /) -> None: ...


class Evaluation:
    def text(self) -> str: ...
    def empty(self) -> bool: ...
    def csv(self) -> str: ...
    def json(self) -> str: ...
    def save(self, path: str, /) -> None: ...
    def inputs(self) -> list[str]: ...
    def pairs(self) -> str: ...
    def html(self, subjects: list[Subject], given: Input, /) -> str: ...
    def plots(self, subjects: list[Subject], given: Input, folder: str, /) -> None: ...


def read(path: str, given: Input, listener: Listener,
         /) -> tuple[float, list[tuple[str, str, bytearray]], list[str]]: ...


def simulate(options: SimulationOptions, fault: str, fault_from: float, /) -> tuple[
    dict[str, bytearray], list[tuple[float, float, float]], list[tuple[float, float, str]]]: ...


def records(path: str, /) -> list[str]: ...


def read_readings(path: str, start: str, seconds: float, listener: Listener,
                  /) -> list[list[float]]: ...


def feature_names(name: str, /) -> list[str]: ...


def find_beats(session: Session, role: int, listener: Listener, /) -> _Columns: ...


def find_points(session: Session, listener: Listener, /) -> tuple[_Columns, _Columns]: ...


def features(session: Session, name: str, smooth: bool, offline: bool, listener: Listener,
             /) -> _Columns: ...


def fit(sessions: list[Session], method: str, options: FitOptions, listener: Listener,
        /) -> bytes: ...


def load(path: str, /) -> bytes: ...


def refuse_overwrite(output: str, inputs: list[str], /) -> None: ...


def write(path: str, content: bytes, /) -> None: ...


def describe(image: bytes, /) -> tuple[str, str]: ...


def estimate(image: bytes, session: Session, scalar: str, listener: Listener, /) -> _Columns: ...


def export(image: bytes, path: str, scalar: str, name: str, rate: int | None, /) -> str: ...


def evaluate(arguments: EvaluateArguments, subjects: list[Subject], candidates: list[Candidate],
             listener: Listener, /) -> Evaluation: ...


def splits(arguments: EvaluateArguments, subjects: list[Subject], listener: Listener,
           /) -> str: ...


def merge(paths: list[str], /) -> Evaluation: ...
