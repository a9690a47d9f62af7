"""Has CMake build the compiled part, for any processor of this architecture.

CUFFLESS_BUILD names a build folder to use again, from the library's root. CMAKE_ARGS adds options.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# An sdist holds what it needs of the checkout in library/.
ROOT = HERE / "library" if (HERE / "library").is_dir() else HERE.parents[1]
LIBRARY = ["CMakeLists.txt", "LICENSE", "cmake/*.cmake", "include/**/*.*",
           "examples/CMakeLists.txt", "examples/demo.cpp", "examples/cli/*pp",
           "examples/kernels/*pp", "examples/python/CMakeLists.txt", "examples/python/*pp"]


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        folder = ROOT / os.environ.get("CUFFLESS_BUILD", os.path.abspath(self.build_temp))
        options = shlex.split(os.environ.get("CMAKE_ARGS", ""))
        if shutil.which("ninja") and "CMAKE_GENERATOR" not in os.environ \
                and not (folder / "CMakeCache.txt").exists():
            options += ["-G", "Ninja"]
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-DCMAKE_BUILD_TYPE=Release",
                        "-DCUFFLESS_NATIVE=OFF", "-DCUFFLESS_PYTHON=ON",
                        f"-DPython3_EXECUTABLE={sys.executable}", *options], check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count())
        subprocess.run(["cmake", "--build", folder, "--target", "cuffless_python",
                        "--parallel", jobs], check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(next((folder / "python").glob("_core.*")), target)


class WithLibrary(sdist):  # type: ignore[misc]
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for source in (path for pattern in LIBRARY for path in ROOT.glob(pattern)):
            target = Path(base_dir, "library", source.relative_to(ROOT))
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(source, target)


setup(version=re.findall(r"cuffless VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("cuffless._core", [])],
      cmdclass={"build_ext": BuildWithCMake, "sdist": WithLibrary})
