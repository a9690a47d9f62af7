"""Writes SciPy's and scikit-learn's answers for the evaluation's tests. Run it in this folder."""
import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, stats
from sklearn import metrics

Table = dict[str, ArrayLike]


def two_samples(name: str, a: np.ndarray, b: np.ndarray) -> Table:
    differences = (a - b)[a != b]
    ranks = stats.rankdata(abs(differences))
    exact = len(a) <= 50 and len(set(ranks)) == len(a)
    fewer = b[:-3]
    u = stats.mannwhitneyu(a, fewer)
    answers = {
        "a": a, "b": b,
        "signed_rank": [*stats.wilcoxon(a, b, method="exact" if exact else "approx"),
                        ranks @ np.sign(differences) / ranks.sum()],
        "rank_sum": [*u, np.sign(a[:, None] - fewer).mean()],
        "paired_t": [*stats.ttest_rel(a, b)], "t": [*stats.ttest_ind(a, fewer)],
        "levene": [*stats.levene(a, fewer, center="mean")],
        "levene_median": [*stats.levene(a, fewer)],
        "friedman": [*stats.friedmanchisquare(a, b, a[::-1])],
        "ks": [*stats.ks_2samp(a, fewer, method="exact")],
        "ks_normal": [*stats.kstest(a, "norm", (0.5, 3), method="exact")],
        # SciPy's own p for this test is by simulation.
        "anderson": [stats.anderson(a).statistic,
                     stats.goodness_of_fit(stats.norm, a, random_state=1).pvalue]}
    return {f"{name}_{key}": value for key, value in answers.items()}


def long_samples() -> Table:
    """From a formula that the test repeats: nearly normal, as the sum of three uniforms."""
    i = np.arange(1, 24001)[:, None]
    x = ((i * i * np.sqrt([2, 3, 5])) % 1).sum(axis=1)
    return {"long_ks_normal": [*stats.kstest(x[:12000], "norm", (1.5, 0.51))],
            "long_ks_far": [*stats.kstest(x[:100], "norm", (1.7, 0.5))],
            "long_ks": [*stats.ks_2samp(x[:12000], x[12000:] + 0.005)]}


def anova(random: np.random.Generator) -> Table:
    """Type II, by least squares, on cells of unequal size of which one is empty."""
    a, b = random.integers(3, size=60), random.integers(4, size=60)
    a, b = (x[(a != 2) | (b != 3)] for x in (a, b))
    y = np.round(0.5 * a + 0.2 * b + 0.15 * a * b + random.normal(size=len(a)), 1)

    def residual(*factors: np.ndarray) -> np.ndarray:
        design = np.hstack([np.eye(12)[factor] for factor in factors])
        solution, _, rank, _ = np.linalg.lstsq(design, y, rcond=None)
        return np.array([np.sum((y - design @ solution) ** 2), len(y) - rank])

    both, cells = residual(a, b), residual(4 * a + b)
    table: Table = {"anova_a": a, "anova_b": b, "anova_y": y}
    for name, gain in {"of_a": residual(b) - both, "of_b": residual(a) - both,
                       "interaction": both - cells}.items():
        f = gain[0] / gain[1] / (cells[0] / cells[1])
        table[f"anova_{name}"] = [f, stats.f.sf(f, gain[1], cells[1])]
    return table


def beat_metrics(random: np.random.Generator) -> Table:
    """In the order of the fields of Metrics. The baseline is 118."""
    y = np.round(random.normal(120, 10, 40), 1)
    estimate = np.round(0.6 * y + random.normal(50, 5, 40), 1)
    sd = np.round(random.uniform(2, 7, 40), 1)
    error, mae = estimate - y, metrics.mean_absolute_error(y, estimate)
    low, high = estimate - 1.96 * sd, estimate + 1.96 * sd
    p, q = stats.norm(0, y.std()), stats.norm(0, estimate.std())
    # The interval score is the pinball loss of the two bounds, over half the share left out.
    pinball = (metrics.mean_pinball_loss(y, low, alpha=0.025)
               + metrics.mean_pinball_loss(y, high, alpha=0.975))
    return {"reference": y, "estimate": estimate, "sd": sd, "metrics": [
        error.mean(), error.std(ddof=1), mae, mae / y.std(ddof=1),
        metrics.mean_squared_error(y, estimate) ** 0.5, mae / abs(y - 118).mean(),
        stats.pearsonr(y, estimate)[0], metrics.r2_score(y, estimate - error.mean()),
        integrate.quad(lambda x: p.pdf(x) * (p.logpdf(x) - q.logpdf(x)), -200, 200)[0],
        np.mean((low <= y) & (y <= high)), np.mean(high - low), pinball / 0.025,
        np.percentile(abs(error) / sd, 99.7) * sd.mean()]}


def main() -> None:
    random = np.random.default_rng(3)
    table = long_samples() | anova(random) | beat_metrics(random)
    for name, count, decimals in (("few", 10, 4), ("tied", 14, 0), ("many", 60, 4),
                                  ("many_tied", 60, 0)):
        a = random.normal(0, 3, count)
        b = 0.7 * a + random.normal(0.8, 2.5, count)
        table |= two_samples(name, np.round(a, decimals), np.round(b, decimals))
    with open("evaluation.txt", "w") as file:
        for name, values in table.items():
            print(name, *(f"{x:.12g}" for x in np.ravel(values)), file=file)


main()
