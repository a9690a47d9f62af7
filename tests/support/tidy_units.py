"""Chooses what clang-tidy parses, so that it sees each source once.

Usage: tidy_units.py BUILD_FOLDER [CHANGED_FILE...]. It reads the sources' names and writes those of
the units, each ended by a zero byte: a group in place of the sources that are compiled in it, or
else only enough sources to include each changed file. Their commands go to BUILD_FOLDER/tidy, one
for each, since clang-tidy runs every command that it finds for a file.
"""
import functools
import json
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@functools.cache
def includes(path: Path) -> set[Path]:
    """The project's files that a file names. A header's .ipp is compiled by host/src alone."""
    names = re.findall(r'^#include ["<](.+)[">]', path.read_text(), re.MULTILINE)
    folders = (path.parent, ROOT / "include", ROOT / "tests", ROOT / "examples")
    return {(folder / name).resolve() for name in names for folder in folders
            if (folder / name).is_file() and not (path.suffix == ".hpp" and name.endswith(".ipp"))}


@functools.cache
def closure(source: Path) -> set[Path]:
    found, waiting = set(), [source]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += includes(path)
    return found


def covering(changed: set[Path], sources: set[Path]) -> set[Path]:
    """For a header, the test of its name, which instantiates its templates, or the least source."""
    chosen = changed & sources
    for header in sorted(changed - sources):
        users = {source for source in sources if header in closure(source)}
        if users and not users & chosen:
            chosen.add(min(users, key=lambda user: (user.stem != header.stem,
                                                    len(closure(user)), user)))
    return chosen


def main(build: Path, changed: set[Path]) -> None:
    sources = {Path(name).resolve() for name in sys.stdin.read().split("\0") if name}
    commands = {Path(entry["file"]).resolve(): entry
                for entry in json.loads((build / "compile_commands.json").read_text())}
    for group in [path for path in commands if path.parent.name == "Unity"]:
        members = {(ROOT / "include" / name).resolve()
                   for name in re.findall(r'"(.+)"', group.read_text())}
        entry = commands[group]
        for member in members:
            commands.setdefault(member, {key: text.replace(entry["file"], str(member))
                                         for key, text in entry.items()})
        sources = sources | members if changed else sources - members | {group}
    (build / "tidy").mkdir(exist_ok=True)
    (build / "tidy/compile_commands.json").write_text(json.dumps(list(commands.values())))
    for unit in sorted(covering(changed, sources) if changed else sources):
        print(unit, end="\0")


if __name__ == "__main__":
    main(Path(sys.argv[1]), {Path(name).resolve() for name in sys.argv[2:]})
