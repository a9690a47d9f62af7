"""Chooses what clang-tidy parses, so that it sees each source once.

Usage: tidy_units.py BUILD_FOLDER. It reads the sources' names and writes those of the units, each
ended by a zero byte: a group in place of the sources that are compiled in it. Their commands go to
BUILD_FOLDER/tidy, one for each, since clang-tidy runs every command that it finds for a file.
"""
import json
import re
import sys
from pathlib import Path


def main(build: Path) -> None:
    sources = {Path(name).resolve() for name in sys.stdin.read().split("\0") if name}
    commands = {Path(entry["file"]).resolve(): entry
                for entry in json.loads((build / "compile_commands.json").read_text())}
    for group in [path for path in commands if path.parent.name == "Unity"]:
        sources -= {Path(name).resolve() for name in re.findall(r'"(.+)"', group.read_text())}
        sources.add(group)
    (build / "tidy").mkdir(exist_ok=True)
    (build / "tidy/compile_commands.json").write_text(json.dumps(list(commands.values())))
    print(*sorted(sources), sep="\0", end="\0")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
