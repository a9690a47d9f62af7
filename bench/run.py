"""Runs every benchmark, and prints the tables in Markdown. Run it through `cmake/run bench`.

Usage: run.py BUILD_FOLDER PORTABLE_PROGRAM. The tables are also left in that folder, in bench.md.
CUFFLESS_NEUROKIT names a Python that has NeuroKit2. For the whole-process rows,
CUFFLESS_BASELINE names the folder of baseline.py, and CUFFLESS_RECORDING a WFDB header, or a folder
of them from which the one of median size is taken.
"""
from __future__ import annotations

import bisect
import csv
import json
import math
import os
import platform
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
HOURS = (1, 6, 24)
MEMORY_LIMIT_MIB = 64
AVX512_TARGETS = {"eigen-merged": 1.3}  # wider vectors leave more of a step to its latency

# Work, the name of its benchmark, the peer, that peer's name there, and the ratio to reach.
KERNELS = (
    ("NARX ensemble, one step", "narx", "Eigen, members merged into one", "eigen-merged", 1.8),
    ("NARX ensemble, one step", "narx", "Eigen, five networks", "eigen", None),
    ("NARX ensemble, one step", "narx", "itself, on the image's unpadded rows", "in-place", None),
    ("NARX ensemble, one step", "narx", "plain loops", "plain", None),
    ("NARX ensemble, one step", "narx", "FANN", "fann", 10),
    ("SVM bank, one beat, all support vectors", "svm-beat", "libsvm", "libsvm", 10),
    ("SVM fit", "svm-fit", "libsvm", "libsvm", 3),
    ("Biquad cascade, a block of 1,000 samples", "biquad", "liquid-dsp", "liquid", 1.5),
    ("The same, a sample a call", "biquad-single", "liquid-dsp", "liquid", None),
)


@dataclass(frozen=True)
class Comparison:
    work: str
    peer: str
    ours_s: float
    theirs_s: float
    target: float | None
    difference: str

    def __str__(self) -> str:
        ratio = self.theirs_s / self.ours_s
        target = f"{self.target}×, {verdict(ratio >= self.target)}" if self.target else ""
        return row(self.work, self.peer, duration(self.ours_s), duration(self.theirs_s),
                   f"{ratio:.1f}×", target, self.difference)


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float


def verdict(holds: bool) -> str:
    return "met" if holds else "**missed**"


def duration(seconds: float) -> str:
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
    size, unit = next((unit for unit in units if seconds >= unit[0]), (1e-9, "ns"))
    return f"{seconds / size:.3g} {unit}"


def row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def heading(*names: str) -> str:
    return row(*names) + "\n" + row(*["---"] * len(names))


def run(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], text=True, capture_output=True,
                          stdin=subprocess.DEVNULL)
    if done.returncode:
        raise SystemExit(f"{' '.join(done.args)} failed:\n{done.stderr}")
    return done.stdout


def cost(*command: object, repeats: int = 1) -> Cost:
    """Of the quickest run."""
    costs = []
    for _ in range(repeats):
        cpu = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        start = time.perf_counter()
        run(*command)
        costs.append(Cost(time.perf_counter() - start,
                          sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - cpu))
    return min(costs, key=lambda one: one.wall_s)


def compare_cpu(*commands: tuple[object, ...]) -> list[str]:
    """The first command's time, then each later command's time divided by the previous one's.

    A shared machine's speed drifts, so ratios are taken within a round, and the median is kept.
    """
    times = list(zip(*([cost(*command).cpu_s for command in commands] for _ in range(11))))
    ratios = [statistics.median(b / a for a, b in zip(before, after))
              for before, after in zip(times, times[1:])]
    return [duration(statistics.median(times[0])), *(f"{ratio:.2f}×" for ratio in ratios)]


def processor(field: str) -> str:
    found = re.search(rf"^{field}\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return found[1] if found else ""


def tune_blas(version: str) -> None:
    """OpenBLAS takes narrow vectors on a processor newer than itself, unless it is told."""
    flags = ["avx2"] if "avx2" in version else processor("flags").split()
    for flag, core in (("avx512bw", "SkylakeX"), ("avx2", "Haswell")):
        if flag in flags:
            os.environ.setdefault("OPENBLAS_CORETYPE", core)


def kernels(programs: Path) -> tuple[list[Comparison], str]:
    report = json.loads(run(programs / "bench_peers", "--benchmark_format=json",
                            "--benchmark_repetitions=7", "--benchmark_min_time=0.05",
                            "--benchmark_enable_random_interleaving=true"))
    context = report["context"]
    # A busy machine slows the peers more than the library, so each gets its quickest run.
    seconds: dict[str, float] = {}
    for one in report["benchmarks"]:
        if one["run_type"] == "iteration":
            seconds[one["name"]] = min(one["cpu_time"] * 1e-9, seconds.get(one["name"], math.inf))

    def under(prefix: str, values: dict[str, float]) -> list[float]:
        return [float(v) for name, v in values.items() if f"{name}/".startswith(f"{prefix}/")]

    targets = AVX512_TARGETS if "avx512" in context["kernels"] else {}
    comparisons = [Comparison(work, peer, seconds[f"{name}/cuffless"],
                              min(under(f"{name}/{who}", seconds)), targets.get(who, target),
                              f"{max(under(f'difference/{name}/{who}', context)):.1g}")
                   for work, name, peer, who, target in KERNELS]
    narx = float(context["multiply-adds/narx"]) / seconds["narx/cuffless"]
    peak = float(context["multiply-adds/peak"]) / seconds["peak/registers"]
    return comparisons, (f"The NARX kernel does {narx / 1e9:.0f} billion multiply-adds a second: "
                         f"{narx / peak:.0%} of the measured peak of {peak / 1e9:.0f} billion.")


def process(programs: Path) -> Comparison:
    result = json.loads(run(sys.executable, HERE / "process.py", programs / "bench_process"))
    return Comparison("Exact Gaussian process fit, 2,000 points",
                      f"scikit-learn ({result['blas']})",
                      result["ours"], result["theirs"], 4, f"{result['difference']:.0e}")


def detectors(programs: Path, work: Path) -> tuple[list[Comparison], str]:
    python = os.environ.get("CUFFLESS_NEUROKIT")
    if not python:
        return [], "The detectors' rows were skipped: NeuroKit2 is not installed."
    run(programs / "cuffless", "simulate", "--minutes", 60, "-o", work / "hour.csv")
    results = run(python, HERE / "detectors.py", programs / "bench_detectors", work / "hour.csv")
    return [Comparison(f"Beats of an hour of {one['channel']}", f"NeuroKit2 {one['version']}",
                       one["ours"], one["theirs"], None, f"{one['unmatched']:.1%} of beats")
            for one in json.loads(results)], ""


def portability(tuned: Path, portable: Path, work: Path) -> str:
    short, long, model = work / "short.hea", work / "long.hea", work / "short.model"
    run(tuned, "simulate", "--minutes", 8, "-o", short)
    run(tuned, "simulate", "--minutes", 360, "-o", long)
    lines = [heading("Method", "`fit`", "Portable", "`estimate`", "Portable", "Fixed point")]
    for method in ("auto", "fusion", "narx", "gpr"):
        fit = ("fit", short, "--method", method, "-o", model)
        estimate = ("estimate", model, long, "-o", work / "beats.csv")
        fits = compare_cpu((tuned, *fit), (portable, *fit))
        runs = compare_cpu((tuned, *estimate), (portable, *estimate),
                           (portable, *estimate, "--scalar", "fixed"))
        lines.append(row(f"`{method}`", *fits, *runs))
    return "\n".join(lines)


def systolic_difference(ours: Path, theirs: Path) -> float:
    """The median over beats. The two are different fits, so they agree only as estimates do."""
    def read(path: Path) -> list[tuple[float, float]]:
        rows = csv.DictReader(line for line in path.read_text().splitlines() if line[:1] != "#")
        return [(float(beat["time_s"]), float(beat["sbp"])) for beat in rows if beat["sbp"]]

    mine, others = read(ours), read(theirs)
    gaps = [abs(mmhg - other) for time_s, mmhg in others
            for first in [bisect.bisect(mine, (time_s - 0.1, 0))]
            for at, other in mine[first:first + 1] if at < time_s + 0.1]
    if len(gaps) < 0.8 * max(len(mine), len(others), 1) or not statistics.median(gaps) < 5:
        raise SystemExit(f"the baseline disagrees: {len(gaps)} of its {len(others)} beats match, "
                         f"by {statistics.median(gaps or [0]):.1f} mmHg")
    return statistics.median(gaps)


def whole_processes(program: Path, work: Path) -> tuple[list[Comparison], str]:
    folder, given = os.environ.get("CUFFLESS_BASELINE"), os.environ.get("CUFFLESS_RECORDING")
    if not folder or not given:
        return [], ("The whole-process rows were skipped: "
                    "CUFFLESS_BASELINE and CUFFLESS_RECORDING are not both set.")
    recording = Path(given)
    if recording.is_dir():
        signals = sorted(recording.glob("*.dat"), key=lambda path: path.stat().st_size)
        if not signals:
            raise SystemExit(f"{recording} holds no WFDB record")
        recording = signals[len(signals) // 2].with_suffix(".hea")

    def time_side(name: str, method: str, *command: object) -> tuple[Cost, Cost]:
        model, beats = work / f"{name}.model", work / f"{name}.csv"
        return (cost(*command, "fit", recording, "--method", method, "-o", model),
                cost("env", "OPENBLAS_NUM_THREADS=1", *command, "estimate", model, recording,
                     "-o", beats, repeats=3))

    ours = time_side("ours", "fusion", program)
    theirs = time_side("theirs", "paper", sys.executable, "-B", Path(folder, "baseline.py"))
    difference = f"{systolic_difference(work / 'ours.csv', work / 'theirs.csv'):.1f} mmHg"
    peer = "`baseline.py --method paper`"
    return ([Comparison("`fit --method fusion`, whole process, all cores", peer,
                        ours[0].wall_s, theirs[0].wall_s, 3, difference),
             Comparison("`estimate`, whole process", peer,
                        ours[1].wall_s, theirs[1].wall_s, 20, difference)],
            f"The whole-process rows are wall time, on the record {recording.stem}. In CPU time "
            f"they are {theirs[0].cpu_s / ours[0].cpu_s:.1f}× and "
            f"{theirs[1].cpu_s / ours[1].cpu_s:.1f}×.")


def growth(program: Path, work: Path) -> str:
    recording, model, peak = work / "simulated.hea", work / "simulated.model", work / "peak"
    run(program, "simulate", "--minutes", 8, "-o", recording)
    run(program, "fit", recording, "--method", "fusion", "-o", model)
    lines = [heading("Hours", "CPU time", "For each hour", "Peak memory",
                     f"Under {MEMORY_LIMIT_MIB} MiB")]
    for hours in HOURS:
        run(program, "simulate", "--minutes", 60 * hours, "-o", recording)
        # A child of this script would start with the script's own peak, so GNU time measures it.
        seconds = cost("time", "--format=%M", f"--output={peak}", program, "estimate", model,
                       recording, "-o", work / "beats.csv", repeats=2).cpu_s
        mib = int(peak.read_text()) / 1024
        lines.append(row(hours, duration(seconds), duration(seconds / hours), f"{mib:.1f} MiB",
                         verdict(mib < MEMORY_LIMIT_MIB)))
    return "\n".join(lines)


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    programs = build / "bin"
    program = programs / "cuffless"
    tune_blas(run(program, "--version"))
    with tempfile.TemporaryDirectory() as work:
        print("Timing each push", file=sys.stderr)
        latency = run(programs / "bench_latency").strip()
        print(f"Estimating up to {HOURS[-1]} simulated hours", file=sys.stderr)
        lengths = growth(program, Path(work))
        print("Timing the portable program", file=sys.stderr)
        builds = portability(program, Path(sys.argv[2]), Path(work))
        print("Timing the peers", file=sys.stderr)
        comparisons, share = kernels(programs)
        comparisons.append(process(programs))
        found, skipped = detectors(programs, Path(work))
        whole, note = whole_processes(program, Path(work))

    text = "\n\n".join([
        f"{run(program, '--version').strip()}, on {os.cpu_count()} cores of "
        f"{processor('model name') or platform.machine()}.",
        "### Latency", "Median / 99th percentile / worst.", latency,
        "### `estimate` on long recordings", lengths,
        "### The portable program, and fixed point", builds,
        "### Against the peers", share, f"{note} {skipped}",
        "\n".join([heading("Work", "Peer", "cuffless", "The peer", "Ratio", "Target",
                           "Answers differ by"), *map(str, comparisons + found + whole)])]) + "\n"
    (build / "bench.md").write_text(text, encoding="utf-8")
    print("\n" + text, end="")


if __name__ == "__main__":
    main()
