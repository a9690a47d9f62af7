"""Header-only, each header compiles alone, and so does the manual's C++, today's and frozen.

It needs Clang. Run it through `cmake/run lint`.
"""
import functools
import os
import re
import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import compiler

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = ROOT / "include/cuffless"
RELEASES = ROOT / "tests/release"
DEVICE_FLAGS = ("-fno-exceptions", "-fno-rtti", "-DCUFFLESS_NO_SIMD")
# As for a precompiled header, Clang then leaves Eigen's templates uninstantiated, which is quicker.
PARSE_ONLY = tuple("-Xclang -emit-pch -Xclang -o -Xclang /dev/null".split())
# A source starts from the largest of these, precompiled, that it includes anyway.
BASES = ("core/math.hpp", "monitor/monitor.hpp", "host/error.hpp", "host/io/text.hpp",
         "host/io/input_file.hpp", "host/io/csv/table.hpp", "host/io/formats.hpp",
         "host/session.hpp", "host/open_monitor.hpp", "host/eval/trial.hpp", "host/eval/tables.hpp",
         "host/fit/rows.hpp", "host/fit/solvers/eigen_routines.hpp",
         "host/fit/solvers/process_posterior.hpp", "host/fit/tables.hpp", "host/fit/fit.hpp")
PRECOMPILED = tempfile.TemporaryDirectory()


def included(source):
    return set().union(*map(closure, re.findall(r'#include ["<]cuffless/(.+)[">]', source)))


@functools.cache
def closure(name):
    """A header, and those that it includes at any depth."""
    found, waiting = set(), [name]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += re.findall(r'#include "cuffless/(.+)"', (LIBRARY / name).read_text())
    return frozenset(found)


def flags_for(headers):
    return () if any(name.startswith("host") for name in headers) else DEVICE_FLAGS


def precompiled(base):
    return Path(PRECOMPILED.name) / base.replace("/", "-")


def precompile(base):
    subprocess.run([*compiler.command(flags_for([base])), "-x", "c++-header", "-w", LIBRARY / base,
                    "-fno-pch-instantiate-templates", "-o", precompiled(base)], check=True)


def complaints(source, flags=()):
    headers = included(source)
    usable = [base for base in BASES if base in headers and flags_for([base]) == flags_for(headers)]
    if usable:
        base = max(usable, key=lambda base: precompiled(base).stat().st_size)
        flags = (*flags, "-include-pch", str(precompiled(base)))
    return compiler.complaints(source, (*flags, *flags_for(headers)))


def released_names():
    """Each header path that a release offered, and the names that it declared."""
    rows = [line.split() for listing in RELEASES.glob("*/headers.txt")
            for line in listing.read_text().splitlines() if not line.startswith("#")]
    return [(row[0], row[1:]) for row in rows]


def each(function, items):
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(function, items))


def setUpModule():
    each(precompile, BASES)


def tearDownModule():
    PRECOMPILED.cleanup()


class HeaderOnly(unittest.TestCase):
    maxDiff = None

    def test_every_header_compiles_alone_and_declares_what_it_did_in_a_release(self):
        names = {str(path.relative_to(LIBRARY)): [] for path in LIBRARY.rglob("*.hpp")}
        self.assertGreater(len(released_names()), 100)
        for header, declared in released_names():
            self.assertIn(header, names)
            names[header] += declared

        def check(header):
            space = "cuffless::host" if header.startswith("host") else "cuffless"
            uses = "".join(f"using {space}::{name};\n" for name in names[header])
            return complaints(f"#include <cuffless/{header}>\nnamespace user {{ {uses} }}",
                              PARSE_ONLY)

        self.assertEqual("".join(each(check, names)), "")

    def test_the_manual_and_the_frozen_programs_compile(self):
        pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
        snippets = {code for page in pages
                    for code in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.DOTALL)}
        self.assertTrue(snippets)
        readme = next(code for code in snippets if "use cuffless::Q16 with no FPU" in code)
        snippets.add(readme.replace("<float,", "<cuffless::Q16,"))
        frozen = [*RELEASES.glob("*/*.cpp"), *RELEASES.glob("*/manual/*.cpp")]
        self.assertTrue(frozen)
        snippets.update(path.read_text() for path in frozen)
        self.assertEqual("".join(each(complaints, snippets)), "")


if __name__ == "__main__":
    unittest.main()
