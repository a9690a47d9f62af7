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


def precompiled(header):
    return Path(PRECOMPILED.name) / header.replace("/", "-")


def largest_base(headers, candidates):
    """What a source may start from, precompiled, because it includes that anyway."""
    usable = [name for name in candidates
              if name in headers and flags_for([name]) == flags_for(headers)]
    return max(usable, key=lambda name: (len(closure(name)), name), default=None)


def starting_from(base):
    return ("-include-pch", str(precompiled(base))) if base and precompiled(base).exists() else ()


@functools.cache
def compile_headers():
    """Precompiles each header on one that it includes, so each is parsed about once."""
    names = {str(path.relative_to(LIBRARY)): [] for path in LIBRARY.rglob("*.hpp")}
    for header, declared in released_names():
        names.setdefault(header, []).extend(declared)
    jobs = {}

    def check(header, base):
        if base:
            jobs[base].result()
        space = "cuffless::host" if header.startswith("host") else "cuffless"
        source = precompiled(header).with_suffix(".h")
        source.write_text(f"#include <cuffless/{header}>\nnamespace user {{\n"
                          + "".join(f"using {space}::{name};\n" for name in names[header]) + "}\n")
        done = subprocess.run([*compiler.command(flags_for([header])), *starting_from(base),
                               "-fno-pch-instantiate-templates", "-x", "c++-header", source,
                               "-o", precompiled(header)], text=True, capture_output=True)
        return done.stderr if done.returncode else ""

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for header in sorted(names, key=lambda name: len(closure(name))):
            jobs[header] = pool.submit(check, header, largest_base(closure(header), jobs))
    return {header: job.result() for header, job in jobs.items()}


def complaints(source):
    headers = included(source)
    base = largest_base(headers, compile_headers())
    return compiler.complaints(source, (*flags_for(headers), *starting_from(base)))


def released_names():
    """Each header path that a release offered, and the names that it declared."""
    rows = [line.split() for listing in RELEASES.glob("*/headers.txt")
            for line in listing.read_text().splitlines() if not line.startswith("#")]
    return [(row[0], row[1:]) for row in rows]


def tearDownModule():
    PRECOMPILED.cleanup()


class HeaderOnly(unittest.TestCase):
    maxDiff = None

    def test_every_header_compiles_alone_and_declares_what_it_did_in_a_release(self):
        self.assertGreater(len(released_names()), 100)
        self.assertEqual("".join(compile_headers().values()), "")

    def test_the_manual_compiles_as_it_is_and_as_it_was(self):
        pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
        snippets = {code for page in pages
                    for code in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.DOTALL)}
        self.assertTrue(snippets)
        frozen = list(RELEASES.glob("*/manual/*.cpp"))
        self.assertTrue(frozen)
        snippets.update(path.read_text() for path in frozen)
        compile_headers()
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            self.assertEqual("".join(pool.map(complaints, snippets)), "")


if __name__ == "__main__":
    unittest.main()
