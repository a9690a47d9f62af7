"""The code of docs/research.md, on simulated people in the layout of UCI's files."""
import os
import re
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np
from scipy.io import savemat

import cuffless

ROOT = Path(__file__).resolve().parents[2]
# Prints the systolic pressure of each beat, from counts on its standard input.
DEVICE = r"""
#include <cstdio>
#include "model.hpp"
constinit cuffless_model::Monitor monitor;
int main() {
    if (!monitor.load(cuffless_model::image)) return 1;
    for (int ecg = 0, ppg = 0; std::scanf("%d %d", &ecg, &ppg) == 2;) {
        if (const auto beat = monitor.push(ecg, ppg); beat && beat->has_pressure())
            std::printf("%.17g\n", static_cast<double>(beat->systolic.value));
    }
}
"""


class Page(unittest.TestCase):
    def test_from_a_file_to_a_report_and_a_header_that_runs(self):
        code = re.search(r"```python\n(.*?)```", (ROOT / "docs/research.md").read_text(), re.DOTALL)
        self.assertLess(len(code[1].splitlines()), 25)
        people = [cuffless.simulate(3, seed=seed) for seed in range(1, 11)]
        part = np.empty(len(people), object)
        for i, person in enumerate(people):
            part[i] = np.array([person.ppg, person.abp, person.ecg])
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)

            def run(*words, **more):
                return subprocess.run(words, cwd=folder, check=True, text=True,
                                      stdout=subprocess.PIPE, **more).stdout

            savemat(folder / "Part_1.mat", {"Part_1": part})
            self.assertEqual(cuffless.records(folder / "Part_1.mat"),
                             [f"{folder}/Part_1.mat#{n}" for n in range(1, 11)])
            cuffless.fit(folder / "Part_1.mat", method="mean").save(folder / "whole.model")
            self.assertIn("from 10 recordings", run(os.environ["CUFFLESS"], "info", "whole.model"))
            printed = run(sys.executable, "-c", code[1] + "model.save('kept.model')")
            self.assertRegex(printed, r"(?m)^Ridge +\d+\.\d")
            self.assertRegex((folder / "report.html").read_text(), r"(?s)Ridge.*<svg")

            run(os.environ["CUFFLESS"], "export", "kept.model", "--scalar", "fixed", "-o", "m.bin")
            factors = re.findall(r"(\S+) for the [EP]", (folder / "model.hpp").read_text())
            new = cuffless.simulate(1, seed=11)
            counts = np.nan_to_num(np.round(np.c_[new.ecg, new.ppg] * np.array(factors, float)))
            (folder / "device.cpp").write_text(DEVICE)
            run("c++", "-std=c++20", "-fno-exceptions", f"-I{ROOT}/include", "device.cpp")
            device = run("./a.out", input="\n".join(f"{e:.0f} {p:.0f}" for e, p in counts)).split()
            desktop = cuffless.load(folder / "m.bin").estimate(ecg=counts[:, 0], ppg=counts[:, 1],
                                                               rate=125)["sbp"]
            self.assertGreater(len(device), 40)
            self.assertEqual(list(map(float, device)),
                             list(desktop[np.isfinite(desktop)][:len(device)]))


if __name__ == "__main__":
    warnings.simplefilter("ignore", cuffless.SignalWarning)
    unittest.main(warnings=False)
