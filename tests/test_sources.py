"""Each header includes only what it may, and the manual is whole."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = ROOT / "include/cuffless"
HEADERS = sorted(LIBRARY.rglob("*.[hi]pp"))
LAYERS = ["core", "signal", "beat", "features", "model", "uncertainty", "fusion", "monitor",
          "track", "presets", "cuffless.hpp", "host", "host.hpp"]
# The folders of host/, and the headers that lie in it. Each has its definitions in impl/.
HOST_LAYERS = ["error", "detail", "io", "signal", "session", "reading_times", "cuff_rows",
               "cuff_times", "readings", "beat_table", "beats", "simulate", "image_writer",
               "convert", "provenance", "any_monitor", "any_tracker", "spans", "refusals",
               "sensor_checks", "ecg_watch", "estimate", "fit", "features", "offline",
               "open_monitor", "method", "make_method", "export", "eval", "track", "report", "jobs"]


def layer(path):
    return LAYERS.index(Path(path).parts[0])


def host_layer(path):
    return HOST_LAYERS.index(Path(next(part for part in Path(path).parts if part != "impl")).stem)


class Sources(unittest.TestCase):
    maxDiff = None

    def test_no_folder_includes_a_later_one(self):
        for header in HEADERS:
            if "// Forwarder:" in header.read_text():
                continue
            for included in re.findall(r'#include "cuffless/(.+)"', header.read_text()):
                self.assertLessEqual(layer(included), layer(header.relative_to(LIBRARY)), header)

    def test_no_part_of_the_host_half_includes_a_later_one(self):
        for header in (LIBRARY / "host").rglob("*.[hi]pp"):
            if "// Forwarder:" in header.read_text():
                continue
            own = host_layer(header.relative_to(LIBRARY / "host"))
            for included in re.findall(r'#include "cuffless/host/(.+)"', header.read_text()):
                self.assertLessEqual(host_layer(included), own, f"{header}: {included}")

    def test_the_program_and_the_python_module_use_no_private_name(self):
        sources = [*ROOT.glob("examples/cli/*pp"), *ROOT.glob("examples/python/*pp")]
        self.assertGreater(len(sources), 10)
        for source in sources:
            self.assertEqual(re.findall(r".*\bdetail(?:::|/|;).*", source.read_text()), [], source)

    def test_a_tracker_includes_nothing_of_the_fitted_models(self):
        found, left = set(), [f"track/{header.name}" for header in LIBRARY.glob("track/*.hpp")
                              if "// Forwarder:" not in header.read_text()]
        while left:
            found.add(name := left.pop())
            left += set(re.findall(r'#include "cuffless/(.+)"',
                                   (LIBRARY / name).read_text())) - found
        self.assertEqual([name for name in found
                          if name.startswith(("model/", "uncertainty/", "fusion/"))], [])

    def test_the_library_itself_includes_no_forwarder(self):
        forwarders = {str(header.relative_to(LIBRARY)) for header in HEADERS
                      if "// Forwarder:" in header.read_text()}
        for header in HEADERS:
            included = re.findall(r'#include "cuffless/(.+)"', header.read_text())
            self.assertEqual(forwarders.intersection(included), set(), header)

    def test_every_definition_is_compiled_once(self):
        compiled = [name for source in LIBRARY.glob("host/src/*.cpp")
                    for name in re.findall(r'#include "cuffless/(.+ipp)"', source.read_text())]
        self.assertCountEqual(compiled, [str(path.relative_to(LIBRARY))
                                         for path in LIBRARY.rglob("*.ipp")])

    def test_each_device_header_keeps_out_the_macros_of_arduino(self):
        for header in HEADERS:
            text = header.read_text()
            if layer(header.relative_to(LIBRARY)) < LAYERS.index("host") and \
                    "\nnamespace" in text and header.parent.name != "priors":
                includes = re.findall(r"^#include .(.+).$", text, re.MULTILINE)
                self.assertEqual(includes[0], "cuffless/core/prologue.inc", header)
                self.assertEqual(includes[-1], "cuffless/core/epilogue.inc", header)

    def test_the_manual_names_every_public_concept(self):
        manual = " ".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
        named = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", manual))))
        for header in HEADERS:
            public = re.sub(r"^namespace \S*detail\S* \{$.*?^\}  // namespace \S*detail\S*$", "",
                            header.read_text(), flags=re.DOTALL | re.MULTILINE)
            concepts = re.findall(r"^concept (\w+)", public, re.MULTILINE)
            self.assertEqual(set(concepts) - named, set(), header)

    def test_links_in_the_manual_lead_to_a_file_and_a_heading(self):
        def prose(page):
            return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)

        for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
            for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", prose(page)):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                if anchor:
                    headings = [re.sub(r"[^\w -]", "", line).lower().replace(" ", "-")
                                for line in re.findall(r"^#+ (.+)", prose(target), re.MULTILINE)]
                    self.assertIn(anchor, headings, f"{page.name}: {path}")


if __name__ == "__main__":
    unittest.main()
