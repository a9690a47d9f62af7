"""Writes the peers' answers that the tests compare with: one name and its numbers a line.

Needs python3-scipy, python3-sklearn and python3-pywt. Run it in this folder.
"""
import numpy as np
import pywt
from numpy.typing import ArrayLike
from scipy import integrate, interpolate, optimize, signal, stats
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

Table = dict[str, ArrayLike]


def write(path: str, table: Table) -> None:
    with open(path, "w") as file:
        for name, values in table.items():
            print(name, *(f"{x:.12g}" for x in np.ravel(values)), file=file)


def cauchy_posterior_means(z: np.ndarray) -> np.ndarray:
    """Empirical Bayes by numerical integration over the quasi-Cauchy prior's own definition."""
    def moment(x: float, power: int) -> float:
        # Given t, the signal is normal with variance 1/t - 1, and t is Beta(1/2, 1).
        return integrate.quad(lambda t: ((1 - t) * x) ** power * stats.norm.pdf(x, 0, t ** -0.5)
                              * 0.5 / np.sqrt(t), 0, 1)[0]

    density, first = (np.array([moment(x, power) for x in z]) for power in (0, 1))
    noise = stats.norm.pdf(z)
    share = optimize.minimize_scalar(lambda w: -np.log(w * density + (1 - w) * noise).sum(),
                                     bounds=(0, 1), method="bounded").x
    return share * first / (share * density + (1 - share) * noise)


def signals(random: np.random.Generator) -> Table:
    x = np.round(np.cumsum(random.normal(0, 0.2, 96)) + 1, 3)
    knots = [4, 21, 30, 55, 71, 90]
    band = np.vstack([signal.butter(2, 2, "high", fs=125, output="sos"),
                      signal.butter(4, 7, fs=125, output="sos")])
    spline = interpolate.CubicSpline(knots, x[knots], bc_type="natural")
    z = np.round(random.normal(0, 1, 60) + 5 * (random.uniform(size=60) < 0.2), 3)
    table: Table = {"x": x, "knots": knots, "zero_phase": signal.sosfiltfilt(band, x),
                    "spline": x - spline(np.clip(np.arange(96), 4, 90)),
                    "shape": [stats.skew(x), stats.kurtosis(x, fisher=False)],
                    "z": z, "shrunk": cauchy_posterior_means(z)}
    for name in ("db8", "sym4"):
        table[name] = pywt.swt(x, name, 4, trim_approx=True, norm=True)[::-1]
    return table


def processes(random: np.random.Generator) -> Table:
    x = np.round(random.normal(size=(24, 3)), 3)
    y = np.round(np.sin(x[:, 0]) + x[:, 1] * x[:, 2] / 2 + random.normal(0, 0.2, 24), 3)
    table: Table = {"x": x.T, "y": y}
    linear = 0.3 * kernels.DotProduct(0, "fixed")
    for name, kernel in {
        "se": 1.5 * kernels.RBF(2), "ard": 1.5 * kernels.RBF([2, 1, 4]),
        "matern32": 1.5 * kernels.Matern(2, nu=1.5), "matern52": 1.5 * kernels.Matern(2, nu=2.5),
        "rq": 1.5 * kernels.RationalQuadratic(2, 0.7), "sum": 1.5 * kernels.RBF(2) + linear,
        "product": 1.5 * kernels.Matern(2, nu=1.5) * linear,
    }.items():
        model = GaussianProcessRegressor(kernel + kernels.WhiteKernel(0.1), alpha=0, optimizer=None)
        mean, sd = model.fit(x[:20], y[:20]).predict(x[20:], return_std=True)
        table[name] = [*mean, *sd ** 2, model.log_marginal_likelihood_value_]
    best = GaussianProcessRegressor(1.0 * kernels.RBF(2) + kernels.WhiteKernel(0.1), alpha=0)
    table["best_likelihood"] = best.fit(x[:20], y[:20]).log_marginal_likelihood_value_
    return table


def regressions() -> Table:
    """The rows come from a formula that the test repeats, so only the answers are stored."""
    i = np.arange(3000)[:, None] + 1
    u = (i * i * np.sqrt([2, 3, 5, 7, 11, 13, 17])) % 1
    x = u[:, :6]
    y = (10 * np.sin(np.pi * x[:, 0] * x[:, 1]) + 20 * (x[:, 2] - 0.5) ** 2 + 10 * x[:, 3]
         + 5 * x[:, 4] + 6 * (u[:, 6] - 0.5))
    trees = GradientBoostingRegressor(max_depth=None, max_leaf_nodes=8, min_samples_leaf=20,
                                      random_state=0).fit(x[:2000], y[:2000])
    return {"boosting_rmse": np.sqrt(np.mean((trees.predict(x[2000:]) - y[2000:]) ** 2))}


write("signals.txt", signals(np.random.default_rng(1)))
write("processes.txt", processes(np.random.default_rng(2)))
write("regressions.txt", regressions())
