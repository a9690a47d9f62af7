#pragma once

#include <cstddef>

#include "cuffless/host/fit/ridge.hpp"
#include "cuffless/host/fit/solvers/kernel_ridge.hpp"

namespace cuffless::host {

namespace detail {

FittedLine fit_ridge(const RegressionTask& task, std::size_t inputs) {
    split_folds(task, inputs);  // for its checks
    const Eigen::MatrixXd y = task.y.cast<double>();
    const KernelRidge line(task.x, y, task.folds, 0);
    const double ridge = line.best_ridge(y, 0);
    const Eigen::VectorXf weights = line.solve(ridge).cast<float>();
    return {weights.head(index(inputs)), weights[index(inputs)],
            line.held_out(ridge).cast<float>()};
}

}  // namespace detail

}  // namespace cuffless::host
