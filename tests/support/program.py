"""The program that CUFFLESS names, run in one folder that lasts as long as the test process."""
import csv
import os
import subprocess
import tempfile
from pathlib import Path

PROGRAM = os.environ["CUFFLESS"]
TEMPORARY = tempfile.TemporaryDirectory()
FOLDER = Path(TEMPORARY.name)


def run(*words: object, code: int = 0) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([PROGRAM, *map(str, words)], cwd=FOLDER, text=True, capture_output=True)
    assert done.returncode == code, done.stderr
    return done


def rows(text: str) -> list[dict[str, str]]:
    return list(csv.DictReader(text.splitlines()))
