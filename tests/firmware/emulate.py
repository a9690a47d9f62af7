"""Takes simulated counts from `fit` to emulated boards, and checks every beat against the desktop.

Usage: emulate.py BUILD_FOLDER [--targets]. Run it through `cmake/run firmware` or
`cmake/run targets`. With --targets it runs the tracker and `fusion` on every target.
"""
from __future__ import annotations

import csv
import os
import re
import shutil
import struct
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from methods import methods as all_methods
from targets import NANOSECONDS_AN_INSTRUCTION, TARGETS, Target, check, run

STORED = Path(__file__).resolve().parents[1] / "stored"
LEFT_OUT = ("mean", "narx", "ann")  # a constant, and two members of `fusion`
EVERY_METHOD = ("cortex-m0plus", "cortex-m4f")
ANY = float("inf")
BUDGETS = {  # instructions a second and in one push, KiB of RAM, KiB of flash
    ("track", "cortex-m0plus"): (0.5e6, ANY, 11, 40),
    ("track-paced", "cortex-m0plus"): (0.51e6, 1e5, 11, 40),
    ("track-ppg", "cortex-m0plus"): (0.18e6, ANY, 8, 33),
    ("pat", "cortex-m0plus"): (0.48e6, ANY, 9, 46),
    ("auto", "cortex-m0plus"): (0.66e6, ANY, 13, 64),
    ("auto-paced", "cortex-m0plus"): (0.68e6, 1e5, 13, 64),
    ("fusion", "cortex-m0plus"): (2.5e6, ANY, 10, 128),
    ("catch22", "cortex-m0plus"): (5e6, ANY, 15, 112),
    ("imported", "cortex-m0plus"): (0.6e6, ANY, 16, 112),
    ("auto", "cortex-m4f"): (0.22e6, ANY, 13, 128),
    ("fusion", "cortex-m4f"): (0.9e6, ANY, 10, 176),
    ("fusion", "cortex-m4"): (1.25e6, ANY, 10, 128),
    ("fusion", "cortex-m55"): (0.8e6, ANY, 12, 128),
    ("fusion", "cortex-m55f"): (0.6e6, ANY, 12, 176),
    ("track", "cortex-m55"): (0.4e6, ANY, 11, 40),
    ("track", "rv32imc"): (0.9e6, ANY, 11, 48),
    ("auto", "rv32imc"): (0.6e6, ANY, 13, 72),
}
RATE_HZ = 125
PPG_RATE_HZ = 25  # of track-ppg
SECONDS = 120
WAKES = 48
FLOAT_TOLERANCE_MMHG = 0.05
FIRST_STATUS_WITHOUT_PRESSURE = 4
NOT_A_STATE = 16  # of cuffless::Error
MISSING = -2**31

RUNTIME = (r"_?malloc\w*|_?free(_r)?|_sbrk\w*|_Zn[wa]j\w*|_Zd[la]Pv\w*"
           r"|__cxa_\w+|_Unwind_\w+|__gxx_\w+")
SOFT_FLOAT = r"__aeabi_(c?[fd]r?(add|sub|mul|div|cmp|neg)\w*|[fd]2\w+|u?[il]2[fd])|__\w+[sd]f[23]"
Record = tuple[float, ...]


def record(program: Path, work: Path) -> None:
    """Writes what a logger would: converter counts, for calibration and then for wear."""
    run(program, "simulate", "-o", work / "simulated.csv", "--minutes", 8)
    with (work / "simulated.csv").open() as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))

    def counts(text: str, gain: int, offset: int) -> int:
        return round(float(text) * gain) + offset if text else MISSING

    samples = [(counts(r["ECG"], 800, 2048), counts(r["PPG"], 900, 120_000)) for r in rows]
    split = len(rows) - SECONDS * RATE_HZ
    lines = [f"{row['time_s']},{ecg},{ppg},{row['ABP']}\n".replace(str(MISSING), "")
             for row, (ecg, ppg) in zip(rows[:split], samples)]
    (work / "calibration.csv").write_text("time_s,ECG,PPG,ABP\n" + "".join(lines))
    (work / "samples.bin").write_bytes(b"".join(struct.pack("<ii", *s) for s in samples[split:]))
    # The replacement model is fitted on less, so that it differs whatever the method.
    (work / "shorter.csv").write_text("time_s,ECG,PPG,ABP\n" + "".join(lines[:split // 2]))


def export(program: Path, work: Path, method: str) -> None:
    run(program, "fit", work / "calibration.csv", "--method", method, "-o", work / method)
    run(program, "fit", work / "shorter.csv", "--method", method, "-o", work / f"{method}.new")
    for scalar in ("float", "fixed"):
        folder = work / scalar
        folder.mkdir(exist_ok=True)
        for model, output in (("", "hpp"), ("", "bin"), (".new", "new.bin")):
            run(program, "export", work / f"{method}{model}", "--scalar", scalar,
                "-o", folder / f"{method}.{output}")


def copy_imported(work: Path) -> None:
    """Only Python makes such a model, so these are stored ones: a line, and then a forest."""
    image = (STORED / "imported-linear-fixed.bin").read_bytes()
    (work / "fixed/imported.bin").write_bytes(image)
    shutil.copy(STORED / "imported-forest-fixed.bin", work / "fixed/imported.new.bin")
    (work / "fixed/imported.hpp").write_text(
        "#include <cuffless/cuffless.hpp>\nnamespace cuffless_model {\n"
        "using Monitor = cuffless::ImportedMonitor<cuffless::Q16>;\n"
        "alignas(cuffless::image_alignment) inline constexpr std::uint8_t image[] = {"
        + ",".join(map(str, image)) + "};\n}\n")


def read_beats(path: Path, scalar: str) -> list[Record]:
    """Time, ten numbers, the status and the reason of each cuffless::Beat."""
    return list(struct.iter_unpack("<q10f2B6x" if scalar == "float" else "<q10i2B6x",
                                   path.read_bytes()))


def compare(device: list[Record], desktop: list[Record], scalar: str) -> float:
    """The worst difference in mmHg; any at all is a failure in fixed point."""
    check(len(device) == len(desktop), f"{len(device)} beats, but {len(desktop)} on the desktop")
    worst = 0.0
    for ours, theirs in zip(device, desktop):
        worst = max(worst, *(abs(a - b) for a, b in zip(ours[1:-2], theirs[1:-2])))
        check(ours[0] == theirs[0] and ours[-2:] == theirs[-2:]
              and worst <= (FLOAT_TOLERANCE_MMHG if scalar == "float" else 0),
              f"the board gave {ours}, and the desktop {theirs}")
    return worst


def emulate(build: Path, target: Target, program: str,
            slot: bytes, start_s: int = 0, end_s: int = SECONDS) -> tuple[str, list[Record], float]:
    """One run, with bytes waiting in the update slot: its log, its beats, their worst error."""
    work = build / "firmware"
    folder = work / target.name / program
    folder.mkdir(exist_ok=True)
    samples = (work / "samples.bin").read_bytes()
    slow = program == "track-ppg"
    taken = range(RATE_HZ * start_s, RATE_HZ * end_s, RATE_HZ // PPG_RATE_HZ if slow else 1)
    (folder / "samples.bin").write_bytes(b"".join(samples[8 * i:8 * i + 8] for i in taken))
    (folder / "slot.bin").write_bytes(slot)
    log = target.start(folder.with_suffix(".elf"), folder)
    method = program.partition("-")[0]
    tracker = method == "track"
    run(build / "bin/firmware_reference",
        target.scalar + "-ppg" * slow if tracker else work / target.scalar / f"{method}.bin",
        "slot.bin", "samples.bin", "desktop.bin", *["desktop.state"] * tracker, folder=folder)
    if tracker and target.scalar == "fixed":
        check((folder / "state.bin").read_bytes() == (folder / "desktop.state").read_bytes(),
              "the board and the desktop saved different states")
    beats = read_beats(folder / "beats.bin", target.scalar)
    return log, beats, compare(beats, read_beats(folder / "desktop.bin", target.scalar),
                               target.scalar)


def wake_often(build: Path, target: Target, program: str) -> None:
    """Checks of 30 s, each from the last one's state. One in 12 lasts until a cuff reading."""
    state = b"\xff" * 4096
    for wake in range(WAKES):
        start_s = 7 * wake % 80
        end_s = start_s + (30 if wake % 12 else 40)
        beats = emulate(build, target, program, state, start_s, end_s)[1]
        check(wake == 0 or beats[-1][-2] < FIRST_STATUS_WITHOUT_PRESSURE, f"wake {wake} is empty")
        state = (build / "firmware" / target.name / program / "state.bin").read_bytes()


def figures_of(log: str) -> dict[str, int]:
    """The largest of each figure in a board's log."""
    figures: dict[str, int] = {}
    for name, value in re.findall(r"(\w+)=(\d+)", log):
        figures[name] = max(int(value), figures.get(name, 0))
    return figures


def instructions_a_tick(target: Target) -> float:
    return 1e9 / NANOSECONDS_AN_INSTRUCTION / target.clock_hz


def cost_of_a_check(build: Path, target: Target, program: str) -> str:
    """From `restore`, through 30 s of samples and their mean, to `save`."""
    state = (build / "firmware" / target.name / program / "state.bin").read_bytes()
    log, beats, _ = emulate(build, target, program, state, 0, 30)
    check(beats[-1][-2] < FIRST_STATUS_WITHOUT_PRESSURE, "the check gave no pressure")
    logged = figures_of(log)
    count = (logged["ticks"] + logged["other_ticks"]) * instructions_a_tick(target)
    return f"`{program}` on {target.title}, {target.scalar}: {count / 1e6:.1f} million"


def check_link_map(path: Path, scalar: str) -> None:
    linked = path.read_text().split("Linker script and memory map")[1]
    symbols = re.findall(r"^ +0x[0-9a-f]+ +(\w+)", linked, re.MULTILINE)
    check("on_reset" in symbols, f"{path} lists no symbols")
    banned = RUNTIME if scalar == "float" else f"{RUNTIME}|{SOFT_FLOAT}"
    found = sorted({symbol for symbol in symbols if re.fullmatch(banned, symbol)})
    check(not found, f"{path} links {', '.join(found)}")


def check_arithmetic(build: Path, target: Target) -> None:
    folder = build / "firmware" / target.name
    for name in ("samples.bin", "slot.bin"):
        (folder / name).write_bytes(bytes(8))
    check("exact" in target.start(folder / "arithmetic.elf", folder), "no arithmetic was checked")


def measure(build: Path, target: Target, program: str) -> str:
    """Checks one program, and gives its row of the table."""
    work = build / "firmware"
    method = program.partition("-")[0]
    if method == "track":  # boots on erased flash, and again on what it saved
        new_log, new_beats, new_worst = emulate(build, target, program, b"\xff" * 4096)
        state = (work / target.name / program / "state.bin").read_bytes()
        log, beats, worst = emulate(build, target, program, state)
        check(f"restore={NOT_A_STATE}" in new_log and "restore=" not in log,
              f"no reboot:\n{new_log}{log}")
        if (program, target.name) == ("track", "cortex-m0plus"):
            wake_often(build, target, program)
    else:
        new = (work / target.scalar / f"{method}.new.bin").read_bytes()
        damaged = bytearray(new)
        damaged[len(damaged) // 2] ^= 0x10
        log, beats, worst = emulate(build, target, program, bytes(damaged))
        check("checksum" in log, f"a damaged model was not refused:\n{log}")
        new_log, new_beats, new_worst = emulate(build, target, program, new)
        check("new model" in new_log, f"no update:\n{new_log}")
    check(new_beats[-1] != beats[-1], "what the update slot held made no difference")
    good = sum(beat[-2] < FIRST_STATUS_WITHOUT_PRESSURE for beat in beats)
    check(good > 0.8 * len(beats) > SECONDS / 2, f"{good} of {len(beats)} beats have pressures")
    agreement = f"{max(worst, new_worst):.4f} mmHg" if target.scalar == "float" else "identical"
    row = f"| `{program}` | {target.title}, {target.scalar} | {{}} | {agreement} |"
    if target.is_hosted:
        return row.format(" | " * 3)

    elf = work / target.name / f"{program}.elf"
    check_link_map(elf.with_suffix(".map"), target.scalar)
    sizes = run(target.compiler.replace("g++", "size"), elf).splitlines()[1]
    text, data, bss = map(int, sizes.split()[:3])
    check(data < 256, f"{program} pays for {data} bytes of its state in flash")
    logged = figures_of(log + new_log)
    per_tick = instructions_a_tick(target)
    check(abs(logged["ticks_per_100000_instructions"] * per_tick - 1e5) < 1e3,
          "the clock does not count instructions")

    used = (logged["ticks"] * per_tick / SECONDS, logged["worst_ticks"] * per_tick,
            (data + bss + logged["stack_bytes"]) / 1024, (text + data) / 1024)
    budget = BUDGETS.get((program, target.name), used)
    check(all(u <= most for u, most in zip(used, budget)),
          f"{program} on {target.name} uses {used}, over its budget of {budget}")
    return row.format(f"{used[0] / 1e3:,.0f} | {used[1] / 1e3:,.0f} "
                      f"| {used[2]:.1f} | {used[3]:.1f}")


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    if sys.argv[2:] == ["--targets"]:
        runs = [(program, name) for name in TARGETS for program in ("track", "track-O2", "fusion")]
    else:
        runs = [(program, name) for program in ("track", *all_methods(build / "bin/cuffless"))
                for name in EVERY_METHOD if program not in LEFT_OUT]
        runs += [pair for pair in BUDGETS if pair not in runs]
    work = build / "firmware"
    work.mkdir(exist_ok=True)
    print("Simulating, fitting and exporting", flush=True)
    record(build / "bin/cuffless", work)
    for method in {program.partition("-")[0] for program, _ in runs} - {"track", "imported"}:
        export(build / "bin/cuffless", work, method)
    copy_imported(work)

    print("Building and running the firmware", flush=True)
    targets = [target for target in TARGETS.values() if any(n == target.name for _, n in runs)]
    for target in targets:
        target.build(work, ["arithmetic", *(p for p, name in runs if name == target.name)])
        check_arithmetic(build, target)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        rows = [pool.submit(measure, build, TARGETS[name], program) for program, name in runs]

    print(f"\nThousands of emulated instructions, on {SECONDS} s of simulated signal at {RATE_HZ} "
          f"Hz ({PPG_RATE_HZ} Hz for track-ppg) and about 75 beats a minute:"
          "\n\n| Program | Target | A second | Worst push "
          "| RAM with stack, KiB | Flash with model, KiB | From the desktop |\n"
          + "| --- " * 7 + "|")
    for row in rows:
        print(row.exception() or row.result())
    check(not any(row.exception() for row in rows), "the firmware failed its checks")

    print("\nEmulated instructions for one 30 s check, from wake to save:\n")
    for program, name in runs:
        if program in ("track", "track-ppg") and not TARGETS[name].is_hosted:
            print(cost_of_a_check(build, TARGETS[name], program))


if __name__ == "__main__":
    main()
