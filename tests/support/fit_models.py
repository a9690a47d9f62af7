"""Fits each preset on five simulated minutes, for the tests that run a model.

Usage: fit_models.py PROGRAM FOLDER
"""
import subprocess
import sys
from pathlib import Path

from methods import presets


def main(program: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    recording = folder / "calibration.csv"
    subprocess.run([program, "simulate", "-o", recording, "--minutes", "5"], check=True)
    rows = [line.split(",") for line in recording.read_text().splitlines()[1:]]
    without_ecg = "".join(",".join(row[:1] + row[2:]) + "\n" for row in rows)
    for name in presets(program):
        method, _, ppg_alone = name.partition("-")
        subprocess.run([program, "fit", "-" if ppg_alone else recording, "--method", method,
                        "-o", folder / f"{name}.model"], input=without_ecg, text=True, check=True)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
