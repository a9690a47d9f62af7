"""The registry of methods, as the program gives it."""
import re
import subprocess


def methods(program: object) -> list[str]:
    said = subprocess.run([str(program), "fit", "-", "-o", "-", "--method", "?"], text=True,
                          capture_output=True)
    listed = re.search(r"is not one of ([\w, ]+\w)", said.stderr)
    if not listed:
        raise SystemExit(f"{program} lists no methods: {said.stderr}")
    return listed.group(1).split(", ")


def presets(program: object) -> list[str]:
    """Each method, and the Monitor that `auto` takes for a recording with no ECG."""
    return [*methods(program), "auto-ppg"]
