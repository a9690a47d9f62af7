"""Stores each model and tracker state that is not yet kept, from simulated data, with its output.

Usage: PYTHONPATH=tests/support make.py PROGRAM. It never replaces a file: these stand for what
users have kept.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

from methods import presets

HERE = Path(__file__).resolve().parent
RELEASE = "0.3"  # that of the program, which names its tracker states and its prior
PEOPLE = 3
WEAR_SAMPLES = 40 * 125


def run(*words: object) -> None:
    subprocess.run([sys.argv[1], *map(str, words)], check=True)


def simulate_counts(path: Path, seed: int) -> list[list[str]]:
    """Rows of ECG and PPG in whole counts, which an exported model takes as they are."""
    run("simulate", "-o", path, "--minutes", 5, "--seed", seed)
    rows = [line.split(",")[1:] for line in path.read_text().splitlines()[2:]]
    return [[cell and str(round(900 * float(cell))) for cell in row[:2]] + row[2:] for row in rows]


def write(path: Path, rows: list[list[str]], columns: slice) -> Path:
    lines = [",".join(row[columns]) + "\n" for row in (["ECG", "PPG", "ABP"], *rows)]
    path.write_text("".join(lines))
    return path


def store_states(work: Path, wear: Path, person: list[list[str]]) -> None:
    """What each tracker learnt from one person, and what it then gives with no new reading."""
    signal = [write(work / "person.csv", person, slice(0, 2)), "--rate", 125]
    hub = HERE / "simulated-beats.csv"
    if not hub.exists():
        hub.write_text("time_s,interval_s,foot_arrival_s,peak_arrival_s,amplitude\n" + "".join(
            f"{t},1,{0.25 - t % 70 / 3000:.4f},0.4,{2 + t % 3 / 10}\n" for t in range(1, 200)))
    prior = HERE / f"track-{RELEASE}.prior"
    if not prior.exists():
        files = [work / f"person{seed}.hea" for seed in range(4, 10)]
        for seed, file in enumerate(files, 4):
            run("simulate", "-o", file, "--minutes", 20, "--seed", seed)
        run("prior", *files, "-o", prior)
    inputs: dict[str, tuple[list[object], list[object]]] = {
        "ecg-ppg": ([*signal], [wear, "--rate", 125]),
        "ppg": ([*signal, "--ppg-only"], [wear, "--rate", 125, "--ppg-only"]),
        "hub": ([hub, "--beats"], [hub, "--beats"]),
        "own-prior": ([*signal, "--prior", prior], [wear, "--rate", 125, "--prior", prior])}
    for name, (first, later) in inputs.items():
        state = HERE / f"track-{RELEASE}-{name}.state"
        if state.exists():
            continue
        run("track", *first, "--cuff", "40:122/78", "--cuff", "100:135/84", "--cuff", "160:128/80",
            "--state", state, "-o", work / "rows.csv")
        (work / "state").write_bytes(state.read_bytes())
        run("track", *later, "--state", work / "state", "--off", 0, "--scalar", "fixed",
            "-o", state.with_suffix(".out"))


def keep(image: Path, wear: Path) -> None:
    run("estimate", image, wear, "--rate", 125, "--cuff", "20:131/82",
        "-o", image.with_suffix(".out"))


def store_imported(recording: Path, wear: Path) -> None:
    """One of each kind of regressor. It needs the Python module and scikit-learn."""
    import cuffless
    from sklearn import ensemble, linear_model, pipeline, preprocessing

    forest = ensemble.RandomForestRegressor(20, max_depth=4, random_state=0)
    for kind, regressor in (("linear", linear_model.Ridge(10)), ("forest", forest)):
        method = pipeline.make_pipeline(preprocessing.StandardScaler(), regressor)
        model = cuffless.fit(cuffless.read(recording, rate=125), method=method, features="wfd")
        for scalar in ("float", "fixed"):
            model.export(image := HERE / f"imported-{kind}-{scalar}.bin", scalar=scalar)
            keep(image, wear)


def main(work: Path) -> None:
    people = [simulate_counts(work / "simulated.csv", seed + 1) for seed in range(PEOPLE)]
    wear = HERE / "simulated.csv"
    if not wear.exists():
        write(wear, people[0][-WEAR_SAMPLES:], slice(0, 2))
    store_states(work, wear, people[0])
    # The last are auto with its optional section GUID and packed, and those of format version 2.
    for name in [*presets(sys.argv[1]), "auto-guided", "auto-packed", "gpr-2", "wfd-2"]:
        if (HERE / f"{name}-fixed.bin").exists():
            continue
        method = name.partition("-")[0]
        cohort = people if name in ("auto", "auto-ppg", "wfd", "wfd-2", "catch22") else people[:1]
        files = [write(work / f"{i}.csv", rows[:-WEAR_SAMPLES], slice(name.endswith("-ppg"), 3))
                 for i, rows in enumerate(cohort)]
        # One is also kept as `fit` wrote it.
        model = HERE / "pat-fitted.model" if name == "pat" else work / "model"
        run("fit", *files, "--rate", 125, "--method", method, "-o", model)
        scalars = ["fixed"] if name == "auto-packed" else ["float", "fixed"]
        images = [HERE / f"{name}-{scalar}.bin" for scalar in scalars]
        for image in images:
            run("export", model, "--scalar", image.stem.split("-")[-1], "-o", image)
        for image in images + [model] * (name == "pat"):
            keep(image, wear)
    if not any(HERE.glob("imported-*")):
        store_imported(write(work / "own.csv", people[0][:-WEAR_SAMPLES], slice(3)), wear)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
