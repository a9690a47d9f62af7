"""Takes a simulated person from the program to a build of examples/c_wrapper, and compares beats.

Usage: device.py CUFFLESS C_WRAPPER [METHOD]
"""
import csv
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

MISSING = -2**31
COLUMNS = ["sbp", "sbp_low", "sbp_high", "dbp", "dbp_low", "dbp_high"]


def output(*command, **more):
    done = subprocess.run(command, capture_output=True, **more)
    assert done.returncode == 0, (command, done.stderr)
    return done.stdout.decode()


def table(text):
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def compare(device, desktop):
    assert sum(len(beat) > 2 for beat in device) > 150, device
    for (time_s, status, *mmhg), expected in zip(device, desktop[:len(device)], strict=True):
        assert abs(float(time_s) - float(expected["time_s"])) < 0.002, (time_s, expected)
        assert status == expected["status"], (status, expected)
        for value, column in zip(mmhg, COLUMNS):
            assert abs(float(value) - float(expected[column])) < 0.006, (mmhg, expected)


def check(program, wrapper, method="auto"):
    """A wrapper for `auto` has a tracker too. That of the first release runs only `pat`."""
    rows = table(output(program, "simulate", "-o", "-", "--minutes", "4"))
    counts = [[round(float(row[name]) * 1000) if row[name] else MISSING for name in ("ECG", "PPG")]
              for row in rows]
    with tempfile.TemporaryDirectory() as folder:
        log, model, image = (Path(folder, name) for name in ("log.csv", "model", "image.bin"))
        lines = [f"{row['time_s']},{ecg},{ppg},{row['ABP']}\n".replace(str(MISSING), "")
                 for row, (ecg, ppg) in zip(rows, counts)]
        log.write_text("time_s,ECG,PPG,ABP\n" + "".join(lines))
        output(program, "fit", log, "--method", method, "-o", model)
        output(program, "export", model, "--scalar", "fixed", "-o", image)
        desktop = table(output(program, "estimate", image, log, "-o", "-"))
        tracked = table(output(program, "track", log, "--cuff", "40:122/78", "--scalar", "fixed",
                               "-o", "-"))
        samples = b"".join(struct.pack("<ii", *sample) for sample in counts)
        device = [line.split() for line in output(wrapper, image, input=samples).splitlines()]
        refused = subprocess.run([wrapper, log], input=samples, capture_output=True)

    assert (refused.returncode, refused.stdout) == (1, b""), refused
    assert b"not a cuffless model" in refused.stderr, refused
    compare(device, desktop)
    if method == "auto":
        before, after = ([line.split() for line in part.splitlines()]
                         for part in output(wrapper, input=samples).split("rebooted\n"))
        compare(before, tracked)
        assert abs(float(after[-1][2]) - float(before[-1][2])) < 20, after


if __name__ == "__main__":
    check(*sys.argv[1:])
