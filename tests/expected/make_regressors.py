"""Writes scikit-learn's answers for the regressors: one name and its numbers a line.

Needs python3-sklearn. Run it in this folder. The rows are those of support/friedman.hpp.
"""
import numpy as np
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.linear_model import ElasticNet, ElasticNetCV
from sklearn.model_selection import GridSearchCV, PredefinedSplit

i = np.arange(3000)[:, None] + 1
u = (i * i * np.sqrt([2, 3, 5, 7, 11, 13, 17])) % 1
y = (10 * np.sin(np.pi * u[:, 0] * u[:, 1]) + 20 * (u[:, 2] - 0.5) ** 2 + 10 * u[:, 3]
     + 5 * u[:, 4] + 6 * (u[:, 6] - 0.5))
x, y = (values.astype(np.float32).astype(float) for values in (u[:, :6], y))
table = {}

# Running sums make the columns strongly correlated, which is where coordinate descent is slow.
for name, penalty, share in ("weak", 0.002, 0.75), ("strong", 0.4, 0.75), ("lasso", 0.1, 1):
    net = ElasticNet(alpha=penalty, l1_ratio=share, tol=1e-14, max_iter=10 ** 6)
    net.fit(np.cumsum(x[:200], axis=1), y[:200])
    table[name] = [penalty, share, net.intercept_, *net.coef_]

x, y = (x - 0.5) * 3.5, (y - 14) / 5
path = ElasticNetCV(l1_ratio=0.75, cv=PredefinedSplit(np.arange(60) % 5), tol=1e-14,
                    max_iter=10 ** 6).fit(x[:60], y[:60])
table["path"] = [path.intercept_, *path.coef_]

trees = GradientBoostingRegressor(n_estimators=60, learning_rate=0.22, max_depth=None,
                                  max_leaf_nodes=7, max_features=5, random_state=0)
search = GridSearchCV(trees, {"min_samples_leaf": [2, 0.01, 0.05]},
                      cv=PredefinedSplit(np.arange(2000) % 5), scoring="neg_mean_absolute_error")
errors = search.fit(x[:2000], y[:2000]).predict(x[2000:]) - y[2000:]
table["trees_rmse"] = [np.sqrt(np.mean(errors ** 2))]

with open("regressors.txt", "w") as file:
    for name, values in table.items():
        print(name, *(f"{value:.12g}" for value in values), file=file)
