#pragma once

// Cross-validation of a `RegressionTask`. Neighbouring rows are near-copies, so only whole folds
// can tell how far to fit.

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/fit/regression.hpp"
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/model/affine.hpp"

namespace cuffless::host::detail {

struct Fold {
    Rows training;
    Rows test;
};

/// The folds that have rows both inside and outside, of which there is at least one.
CUFFLESS_DECL std::vector<Fold> split_folds(const RegressionTask& task, std::size_t inputs);

/// What the device's own code makes of some rows.
template <std::size_t Inputs>
Eigen::VectorXf estimate_rows(const auto& model, const Eigen::MatrixXf& x, const Rows& rows) {
    Eigen::VectorXf estimates(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
        estimates[index(i)] = model(row_of<Inputs>(x, count(rows[i])));
    return estimates;
}

CUFFLESS_DECL double absolute_error(const Eigen::VectorXf& estimates, const Eigen::VectorXf& y);

/// The sum of the absolute errors of some rows' estimates.
CUFFLESS_DECL double total_error(const Eigen::VectorXf& estimates, const Eigen::VectorXf& y,
                                 const Rows& rows);

/// How long a learner should run, and what the folds' models then gave.
struct Stop {
    std::size_t rounds = 0;
    Eigen::VectorXf held_out;
};

/// Runs a learner on every fold in step, and stops where their pooled absolute error is least.
///
/// `start(training_rows)` gives a learner, whose `run_to(round, model)` goes on to that round and
/// updates a model. Round 0 is the mean of those rows alone: the task's own mean has seen every
/// fold, and would beat a weak model unfairly.
template <class Model, std::size_t Inputs>
Stop stop_by_folds(const RegressionTask& task, const std::vector<Fold>& folds,
                   std::size_t most_rounds, auto start) {
    constexpr std::size_t patience = 10;
    constexpr std::size_t judging_rows = 5000;

    std::vector<decltype(start(Rows{}))> learners;
    std::vector<Rows> judges;
    for (const Fold& fold : folds) {
        learners.push_back(start(fold.training));
        judges.push_back(thin(fold.test, 1 + judging_rows * fold.test.size() / task.folds.size()));
    }
    std::vector<Model> models(folds.size());
    std::vector<Model> best = models;
    Stop stop{0, Eigen::VectorXf(task.y.size())};
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t round = 0; round <= most_rounds && round <= stop.rounds + patience; ++round) {
        double error = 0;
        for (std::size_t k = 0; k < folds.size(); ++k) {
            learners[k].run_to(round, models[k]);
            error +=
                total_error(estimate_rows<Inputs>(models[k], task.x, judges[k]), task.y, judges[k]);
        }
        if (error < least) {
            least = error;
            best = models;
            stop.rounds = round;
        }
    }
    for (std::size_t k = 0; k < folds.size(); ++k)
        stop.held_out(folds[k].test) = estimate_rows<Inputs>(best[k], task.x, folds[k].test);
    return stop;
}

/// What a linear regressor's fit gives.
struct FittedLine {
    Eigen::VectorXf weights;
    float bias;
    Eigen::VectorXf held_out;

    template <std::size_t Inputs>
    Eigen::VectorXf store(cuffless::detail::Affine<float, Inputs>& model) && {
        std::copy_n(weights.data(), Inputs, model.weights.begin());
        model.bias = bias;
        return std::move(held_out);
    }
};

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/folds.ipp"
#endif
