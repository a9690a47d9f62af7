"""From a fitted scikit-learn model to the parameters of the device's `ImportedMonitor`.

A model is known by its public attributes where it has them. Whatever that makes of it must then
give the answers of the model's own `predict`, or it is refused.
"""
from __future__ import annotations

import importlib
from dataclasses import dataclass
from typing import Any, Iterator, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._learners import (Array, Examples, Fitted, Learner, check_learner, cross_predict, filled,
                        input_choice, known_means, name_of, predict)
from ._support import Listener, Progress

TOLERANCE_MMHG = 0.1


@dataclass(frozen=True)
class _View:
    """A step's inputs are `gain * features[columns] + shift`."""

    columns: NDArray[np.intp]
    gain: Array
    shift: Array

    def only(self, kept: Any) -> _View:
        return _View(self.columns[kept], self.gain[kept], self.shift[kept])

    def features_at(self, inputs: Array) -> Array:
        return (inputs - self.shift) / self.gain


class _Core(NamedTuple):
    """The model after the steps. The pressure is `scale` times its `output`, plus `base`."""

    model: Any
    output: int
    view: _View
    scale: float = 1
    base: float = 0


def _is(model: Any, *names: str) -> bool:
    return any(kind.__name__ in names for kind in type(model).__mro__)


def _scaling(step: Any, count: int) -> tuple[Array, Array]:
    """The gain and the shift of each column."""
    if not _is(step, "StandardScaler", "RobustScaler", "MinMaxScaler", "MaxAbsScaler") \
            or getattr(step, "clip", False):
        raise ValueError(f"a device cannot run {name_of(step)}: the steps around a model may be "
                         "linear scalers, a SimpleImputer and selectors of features")
    shift = step.transform(np.zeros((1, count)))[0]
    return step.transform(np.ones((1, count)))[0] - shift, shift


def _through(step: Any, view: _View, means: Array) -> _View:
    """Also notes in `means` what the first step that says so takes a missing feature to be."""
    def note(values: Array) -> None:
        known = means[view.columns]
        means[view.columns] = np.where(np.isnan(known), view.features_at(values), known)

    if step is None or isinstance(step, str):
        return view
    if _is(step, "Pipeline"):
        for _, inner in step.steps:
            view = _through(inner, view, means)
        return view
    if _is(step, "SimpleImputer") and not step.add_indicator:
        note(statistics := np.asarray(step.statistics_, float))
        return view.only(~np.isnan(statistics))
    if hasattr(step, "get_support"):
        return view.only(step.get_support())
    gain, shift = _scaling(_unnamed(step), len(view.columns))
    if getattr(step, "mean_", None) is not None:
        note(step.mean_)
    return _View(view.columns, view.gain * gain, view.shift * gain + shift)


def _unnamed(step: Any) -> Any:
    """A copy that takes an array with no warning."""
    bare = object.__new__(type(step))
    vars(bare).update((k, v) for k, v in vars(step).items() if k != "feature_names_in_")
    return bare


def _unwrap(core: _Core, means: Array) -> _Core:
    model = core.model
    if _is(model, "Pipeline"):
        view = core.view
        for _, step in model.steps[:-1]:
            view = _through(step, view, means)
        return _unwrap(core._replace(model=model.steps[-1][1], view=view), means)
    if hasattr(model, "best_estimator_"):
        return _unwrap(core._replace(model=model.best_estimator_), means)
    if _is(model, "MultiOutputRegressor"):
        return _unwrap(core._replace(model=model.estimators_[core.output], output=0), means)
    if _is(model, "TransformedTargetRegressor"):
        step = model.transformer_
        gain, shift = (part[core.output] for part in _scaling(step, step.n_features_in_))
        return _unwrap(core._replace(model=model.regressor_, scale=core.scale / gain,
                                     base=core.base - core.scale * shift / gain), means)
    return core


def _network(core: _Core, weights: list[Array], biases: list[Array], activation: str,
             means: Array, gains: Array) -> _core.ForeignRegressor:
    weights = [np.array(layer, float) for layer in weights]
    biases = [np.array(layer, float) for layer in biases]
    weights[-1] = core.scale * weights[-1][:, [core.output]]
    biases[-1] = core.scale * biases[-1][[core.output]] + core.base

    view = core.view
    biases[0] = biases[0] + (view.gain * means[view.columns] + view.shift) @ weights[0]
    spreads = np.divide(1, gains, out=np.zeros_like(gains), where=gains > 0)
    first = np.zeros((len(means), weights[0].shape[1]))
    first[view.columns] = (view.gain * spreads[view.columns])[:, None] * weights[0]
    weights[0] = first

    while activation == "identity" and len(weights) > 1:
        biases[:2] = [biases[0] @ weights[1] + biases[1]]
        weights[:2] = [weights[0] @ weights[1]]
    for i in range(len(weights) - 1 if activation == "logistic" else 0):
        # logistic(x) = (1 + tanh(x / 2)) / 2
        biases[i + 1] = biases[i + 1] + weights[i + 1].sum(axis=0) / 2
        weights[i], biases[i], weights[i + 1] = weights[i] / 2, biases[i] / 2, weights[i + 1] / 2

    network = _core.ForeignRegressor()
    network.rectified = activation == "relu"
    network.widths = [len(means), *map(len, biases)]
    network.parameters = np.concatenate(
        [np.c_[bias, layer.T].ravel() for layer, bias in zip(weights, biases)]).tolist()
    return network


class _Tree(NamedTuple):
    """An input over a node's threshold goes to the right. A leaf's `left` is 0 or less."""

    left: Any
    right: Any
    feature: Any
    threshold: Any
    value: Any


def _trees(model: Any, output: int) -> tuple[float, Iterator[_Tree]] | None:
    def each(estimators: Any, weight: float) -> Iterator[_Tree]:
        for tree in (estimator.tree_ for estimator in estimators):
            yield _Tree(tree.children_left, tree.children_right, tree.feature, tree.threshold,
                        weight * tree.value[:, output, 0])

    if _is(model, "DecisionTreeRegressor"):
        return 0, each([model], 1)
    if _is(model, "RandomForestRegressor", "ExtraTreesRegressor"):
        return 0, each(model.estimators_, 1 / len(model.estimators_))
    if _is(model, "GradientBoostingRegressor"):
        return (float(np.ravel(getattr(model.init_, "constant_", 0))[0]),
                each(model.estimators_[:, 0], model.learning_rate))
    if _is(model, "HistGradientBoostingRegressor"):
        return (float(np.ravel(model._baseline_prediction)[0]),
                (_Tree(*(tree.nodes[name] for name in
                         ("left", "right", "feature_idx", "num_threshold", "value")))
                 for tree, in model._predictors))
    return None


def _forest(core: _Core, base: float, trees: Iterator[_Tree], means: Array,
            gains: Array) -> _core.ForeignRegressor:
    forest = _core.ForeignRegressor()
    forest.base = core.scale * base + core.base
    queue = [(tree, 0) for tree in trees]
    forest.trees = len(queue)
    nodes = []
    for tree, node in queue:  # breadth first, so it grows as it goes
        if tree.left[node] <= 0:
            nodes.append([core.scale * tree.value[node], 0, 0])
            continue
        own = tree.feature[node]
        column = core.view.columns[own]
        beyond = (tree.threshold[node] - core.view.shift[own]) / core.view.gain[own] - means[column]
        nodes.append([np.clip(beyond * (gains[column] or 1), -3e4, 3e4), column, len(queue)])
        queue += [(tree, tree.left[node]), (tree, tree.right[node])]
    forest.nodes = nodes
    return forest


def _regressor(core: _Core, means: Array, gains: Array) -> _core.ForeignRegressor:
    model = core.model
    if _is(model, "MLPRegressor"):
        return _network(core, model.coefs_, model.intercepts_, model.activation, means, gains)
    if found := _trees(model, core.output):
        return _forest(core, *found, means, gains)
    if hasattr(model, "coef_") and hasattr(model, "intercept_"):
        weights = np.atleast_2d(model.coef_).T
        return _network(core, [weights], [np.broadcast_to(model.intercept_, weights.shape[1])],
                        "identity", means, gains)
    raise ValueError(f"a device cannot run {name_of(model)}: it takes a linear model, an "
                     "MLPRegressor, gradient boosting, a random forest or a tree")


def _translate(models: list[Any], training: _core.Training, x: Array, features: str,
               means: Array | None = None) -> tuple[_core.ForeignModel, Array]:
    """The device's form of one model of both pressures, or of two, and its answer for each row."""
    names = _core.feature_names(features)
    whole = _View(np.arange(len(names)), np.ones(len(names)), np.zeros(len(names)))
    views = []
    for model in models:
        named = list(getattr(model, "feature_names_in_", names))
        if unknown := [name for name in named if name not in names]:
            raise ValueError(f"the model takes {unknown[0]!r}, which is not one of the {features} "
                             "features")
        if getattr(model, "n_features_in_", len(named)) != len(named):
            raise ValueError(f"the model takes {model.n_features_in_} features, and {features} has "
                             f"{len(names)}")
        views.append(whole.only([names.index(name) for name in named]))

    def answers(rows: Array) -> Array:
        def given(model: Any, view: _View) -> Any:
            if not hasattr(model, "feature_names_in_"):
                return rows
            return importlib.import_module("pandas").DataFrame(rows[:, view.columns],
                                                               columns=model.feature_names_in_)
        return np.hstack([predict(model, given(model, view), 2 // len(models))
                          for model, view in zip(models, views)])

    answers(filled(x[:3], known_means(x)))  # a model that is not fitted says so itself
    own = np.full(len(names), np.nan)
    cores = [_unwrap(_Core(models[p % len(models)], p // len(models), views[p % len(models)]), own)
             for p in range(2)]
    if means is None:
        means = np.where(np.isnan(own), known_means(x), own)
    x = filled(x, means)
    spread = x.std(axis=0)
    gains = np.where(np.isnan(means), 0, 1 / np.where(spread > 1e-3, spread, 1))
    means = np.nan_to_num(means)
    foreign = _core.ForeignModel(means.tolist(), gains.tolist(),
                                 [_regressor(core, means, gains) for core in cores])

    ours = np.array(training.run(foreign))
    # A feature that ties with a tree's threshold to seven digits may fall either way.
    miss = np.quantile(abs(ours - answers(x)), 0.99)
    if not miss <= TOLERANCE_MMHG:
        raise ValueError(
            f"on a device {name_of(cores[0].model)} would be {miss:.2g} mmHg from its own predict: "
            "either it has a link or a step that a device lacks, or it has huge weights that "
            "cancel. Some features are sums of others, so use a penalty, as Ridge does")
    return foreign, ours


def train_and_import(learner: Learner, sessions: list[_core.Session], features: str,
                     options: _core.FitOptions, progress: Progress) -> bytes:
    listener = Listener(progress)
    training = _core.Training(sessions, input_choice(features, for_device=True), options, listener)
    examples = Examples(training)
    fitted = Fitted(learner, examples.x, examples.y, options.seed)
    foreign, _ = _translate(fitted.models, training, examples.x, features, fitted.means)
    held_out = cross_predict(learner, examples, options.seed, listener)
    return training.to_image(foreign, held_out.tolist(), sessions, options, listener)


def import_fitted(model: Any, sessions: list[_core.Session], features: str,
                  options: _core.FitOptions, progress: Progress) -> bytes:
    models = list(model) if isinstance(model, (tuple, list)) else [model]
    if len(models) not in (1, 2):
        raise ValueError("give one model of both pressures, or a pair: systolic and diastolic")
    for one in models:
        check_learner(one)
    listener = Listener(progress)
    training = _core.Training(sessions, input_choice(features, for_device=True), options, listener)
    foreign, answers = _translate(models, training, Examples(training).x, features)
    return training.to_image(foreign, answers.tolist(), sessions, options, listener)
