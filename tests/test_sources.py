"""Every header compiles alone and includes only what it may; the manual's C++ compiles."""
import os
import re
import subprocess
import sys
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = ROOT / "include/cuffless"
HEADERS = sorted(LIBRARY.rglob("*.hpp"))
LAYERS = ["core", "signal", "beat", "features", "model", "uncertainty", "fusion", "monitor",
          "cuffless.hpp", "host", "host.hpp"]
DEVICE_FLAGS = ["-fno-exceptions", "-fno-rtti", "-DCUFFLESS_NO_SIMD"]
# As for a precompiled header, Clang then leaves Eigen's templates uninstantiated, which is quicker.
PARSE_ONLY = ("-Xclang -emit-pch -Xclang -o -Xclang /dev/null".split()
              if "clang" in os.environ.get("CXX", "") else [])


def layer(path):
    return LAYERS.index(Path(path).parts[0])


def complaints(source, flags=()):
    includes = [f"-I{folder}" for folder in os.environ["INCLUDES"].split(":") if folder]
    done = subprocess.run([os.environ["CXX"], "-std=c++20", "-fsyntax-only", *includes, *flags,
                           "-x", "c++", "-"], input=source, text=True, capture_output=True)
    return f"{source}\n{done.stderr}" if done.returncode else ""


def compile_alone(header):
    name = header.relative_to(LIBRARY)
    flags = DEVICE_FLAGS if layer(name) < layer("host") else []
    return complaints(f"#include <cuffless/{name}>\n", flags + PARSE_ONLY)


class Headers(unittest.TestCase):
    """Slow, so run only with --headers."""
    maxDiff = None

    def test_every_header_compiles_alone(self):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            self.assertEqual("".join(pool.map(compile_alone, HEADERS)), "")

    def test_the_manual_compiles(self):
        pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
        snippets = [code for page in pages
                    for code in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.DOTALL)]
        self.assertTrue(snippets)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            self.assertEqual("".join(pool.map(complaints, snippets)), "")


class Sources(unittest.TestCase):
    maxDiff = None

    def test_no_folder_includes_a_later_one(self):
        for header in HEADERS:
            for included in re.findall(r'#include "cuffless/(.+)"', header.read_text()):
                self.assertLessEqual(layer(included), layer(header.relative_to(LIBRARY)), header)

    def test_the_manual_names_every_public_type_and_concept(self):
        manual = " ".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
        named = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", manual))))
        for header in HEADERS:
            public = re.sub(r"^namespace \S*detail\S* \{$.*?^\}  // namespace \S*detail\S*$", "",
                            header.read_text(), flags=re.DOTALL | re.MULTILINE)
            types = re.findall(r"^(?:struct|class|concept|using|enum class) ([A-Z]\w+)", public,
                               re.MULTILINE)
            with self.subTest(header.name):
                self.assertEqual(set(types) - named, set())

    def test_links_in_the_manual_lead_somewhere(self):
        for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
            for link in re.findall(r"\]\(([\w./-]+)[#)]", prose):
                self.assertTrue((page.parent / link).exists(), f"{page.name}: {link}")


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], "Headers" if "--headers" in sys.argv else "Sources"])
