"""The manual's first program prints what the command line does. Usage: CUFFLESS PROGRAM"""
import csv
import io
import subprocess
import sys
import tempfile


def main(cuffless: str, program: str, folder: str) -> None:
    def run(*words: str) -> str:
        return subprocess.run(words, cwd=folder, text=True, check=True,
                              stdout=subprocess.PIPE).stdout

    run(cuffless, "simulate", "-o", "calibration.csv", "--minutes", "2")
    run(cuffless, "simulate", "-o", "wear.csv", "--minutes", "1")
    run(cuffless, "fit", "calibration.csv", "-o", "model")
    rows = csv.DictReader(io.StringIO(run(cuffless, "estimate", "model", "wear.csv", "-o", "-")))
    expected = [row for row in rows if row["sbp"]]
    printed = [line.split() for line in run(program).splitlines()]
    assert len(printed) == len(expected) > 50
    for (systolic, status), row in zip(printed, expected):
        assert abs(float(systolic) - float(row["sbp"])) < 0.6 and status == row["status"], row


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2], scratch)
