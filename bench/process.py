"""Fits one exact Gaussian process with the library and with scikit-learn, and prints JSON.

Usage: process.py BENCH_PROCESS. Both search from the same start, within the same bounds.
"""
import json
import subprocess
import sys
import time

import numpy as np
from sklearn.datasets import make_friedman1
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from threadpoolctl import threadpool_info, threadpool_limits

ROWS = 2000
INPUTS = 10


def main() -> None:
    blas = next((pool for pool in threadpool_info() if pool["user_api"] == "blas"), None)
    if blas is None:
        raise SystemExit("scikit-learn has only the reference BLAS, which is no fair peer")

    x, y = make_friedman1(ROWS, INPUTS, noise=1, random_state=1)
    x, y = (x - x.mean(0)) / x.std(0), (y - y.mean()) / y.std()

    rows = " ".join(map(str, [ROWS, INPUTS, *np.column_stack([x, y]).flat]))
    answer = subprocess.run(sys.argv[1], input=rows, stdout=subprocess.PIPE, text=True, check=True)
    seconds, likelihood, *means = map(float, answer.stdout.split())

    length = 2 * INPUTS ** 0.5
    kernel = (kernels.ConstantKernel(1, (1e-3, 1e3))
              * kernels.RBF(length, (length / 1e3, length * 1e3))
              + kernels.WhiteKernel(0.3, (1e-4, 300)))
    with threadpool_limits(1):
        start = time.thread_time()
        peer = GaussianProcessRegressor(kernel, copy_X_train=False).fit(x, y)
        peer_seconds = time.thread_time() - start

    difference = float(abs(peer.predict(x) - means).max())
    if not (difference < 1e-3 and abs(likelihood - peer.log_marginal_likelihood_value_) < 1e-2):
        raise SystemExit(f"the processes differ by {difference}, with log likelihoods of "
                         f"{likelihood} and {peer.log_marginal_likelihood_value_}")
    json.dump({"ours": seconds, "theirs": peer_seconds, "difference": difference,
               "blas": f"{blas['internal_api']} {blas['version']}, {blas.get('architecture')}"},
              sys.stdout)


if __name__ == "__main__":
    main()
