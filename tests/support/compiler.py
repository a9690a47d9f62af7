"""Asks the compiler that CXX names about a source text, with the folders of INCLUDES."""
import os
import subprocess
from collections.abc import Sequence


def command(flags: Sequence[str]) -> list[str]:
    includes = [f"-I{folder}" for folder in os.environ["INCLUDES"].split(":") if folder]
    return [os.environ["CXX"], "-std=c++20", *includes, *flags]


def complaints(source: str, flags: Sequence[str] = ()) -> str:
    """Empty if it compiles."""
    done = subprocess.run([*command(flags), "-fsyntax-only", "-x", "c++", "-"], input=source,
                          text=True, capture_output=True)
    return f"{source}\n{done.stderr}" if done.returncode else ""
