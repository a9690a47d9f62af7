#!/usr/bin/env python3
"""Builds the folders `subjects` and `population`, which the manual's figures were measured on, from
Part_1.mat to Part_4.mat of UCI's Cuff-Less Blood Pressure Estimation set (doi:10.24432/C5B602).

It needs h5py. It is tested on simulated files in UCI's layout, and has not met the real downloads.
"""
import argparse
import json
from pathlib import Path
from typing import Any

import h5py
import numpy as np

RATE_HZ = 125
INVALID = -32768
GAP = 2 * RATE_HZ  # the true time between records is not known
# The name, UCI's row, and the counts in a unit.
CHANNELS = (("ECG", 2, 2000, "mV"), ("PLETH", 0, 4000, "NU"), ("ABP", 1, 100, "mmHg"))


def numbers(listed: str) -> list[int]:
    """Of a list such as "1 3-7"."""
    ends = [[int(end) for end in word.split("-")] for word in listed.split()]
    return [number for pair in ends for number in range(pair[0], pair[-1] + 1)]


def counts(part: Any, number: int) -> Any:
    """A record, counted from 1, with a column for each channel."""
    samples = part.file[part[()].ravel()[number - 1]][()]
    scaled = np.column_stack([samples[:, row] * gain for _, row, gain, _ in CHANNELS])
    return np.clip(np.round(scaled), INVALID + 1, 32767).astype("<i2")


def pieces(record: Any) -> list[Any]:
    """20 s from second 60. Then 10 s from each of four evenly spaced thousands of samples, the
    11th to the last but two."""
    starts = 1000 * np.linspace(10, len(record) // 1000 - 3, 4).astype(int)
    return [record[7500:10_000], *(record[start:start + 1250] for start in starts)]


def write_wfdb(path: Path, parts: list[Any]) -> None:
    gap = np.full((GAP, len(CHANNELS)), INVALID, "<i2")
    samples = np.concatenate([block for part in parts for block in (gap, part)][1:])
    path.parent.mkdir(parents=True, exist_ok=True)
    samples.tofile(path.with_suffix(".dat"))
    lines = [f"{path.name} {len(CHANNELS)} {RATE_HZ} {len(samples)}"]
    for (name, _, gain, unit), values in zip(CHANNELS, samples.T):
        checksum = (int(values.sum(dtype=np.int64)) + 32768) % 65536 - 32768
        lines.append(f"{path.name}.dat 16 {gain}(0)/{unit} 16 0 {values[0]} {checksum} 0 {name}")
    path.with_suffix(".hea").write_text("\n".join(lines) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("downloads", type=Path, help="the folder that holds the parts")
    parser.add_argument("output", type=Path)
    parser.add_argument("--records", type=Path, default=Path(__file__).with_name("records.json"))
    arguments = parser.parse_args()
    listed = json.loads(arguments.records.read_text())
    runs, population = listed["subjects"], listed["population"]
    paths = {n: arguments.downloads / f"Part_{n}.mat" for n in sorted({*runs, *population})}
    if missing := [str(path) for path in paths.values() if not path.is_file()]:
        parser.exit(1, f"cannot find {', '.join(missing)}\n")

    groups = ["record\tgroup\n"]
    for n, path in paths.items():
        with h5py.File(path, "r") as file:
            part = file[f"Part_{n}"]
            for run in map(numbers, runs.get(n, [])):
                write_wfdb(arguments.output / f"subjects/icu_p{n}_{run[0]:04}_{run[-1]:04}",
                           [counts(part, number) for number in run])
            for number in numbers(population.get(n, "")):
                name = f"p{n}_{number:04}"
                write_wfdb(arguments.output / "population" / name, pieces(counts(part, number)))
                groups.append(f"{name}\tp{n}_{number // 20:03}\n")  # neighbours may be one person
    if population:
        (arguments.output / "population/groups.tsv").write_text("".join(groups))


if __name__ == "__main__":
    main()
