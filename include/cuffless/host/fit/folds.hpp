#pragma once

// Cross-validation of a `RegressionTask`. Neighbouring rows are near-copies, so only whole folds
// can tell how far to fit.

#include <Eigen/Core>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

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
inline std::vector<Fold> split_folds(const RegressionTask& task, std::size_t inputs) {
    if (count(task.x.cols()) != inputs || task.x.rows() != task.y.size() ||
        count(task.x.rows()) != task.folds.size())
        throw InputError("a regression needs {} inputs, a target and a fold for each row", inputs);
    if (!task.x.allFinite() || !task.y.allFinite())
        throw InputError("a regression cannot take missing values; fill them first");
    std::vector<Fold> folds;
    std::size_t tested = 0;
    for (std::size_t fold = 0; fold < Calibration::folds; ++fold) {
        Fold rows{task.rows(fold, false), task.rows(fold, true)};
        tested += rows.test.size();
        if (!rows.test.empty()) folds.push_back(std::move(rows));
    }
    if (tested != task.folds.size() || folds.size() < 2)
        throw InputError(
            "a regression needs rows in two or more of the folds 0 to {}, and no others",
            Calibration::folds - 1);
    return folds;
}

/// What the device's own code makes of some rows.
template <std::size_t Inputs>
Eigen::VectorXf estimate_rows(const auto& model, const Eigen::MatrixXf& x, const Rows& rows) {
    Eigen::VectorXf estimates(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
        estimates[index(i)] = model(row_of<Inputs>(x, count(rows[i])));
    return estimates;
}

inline double absolute_error(const Eigen::VectorXf& estimates, const Eigen::VectorXf& y) {
    return (estimates - y).cast<double>().cwiseAbs().mean();
}

/// The sum of the absolute errors of some rows' estimates.
inline double total_error(const Eigen::VectorXf& estimates, const Eigen::VectorXf& y,
                          const Rows& rows) {
    return real(rows.size()) * absolute_error(estimates, y(rows));
}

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
