#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>

#include "cuffless/host/fit/folds.hpp"
#include "cuffless/host/fit/solvers/kernel_ridge.hpp"
#include "cuffless/model/ridge.hpp"

namespace cuffless::host {

namespace detail {

inline FittedLine fit_ridge(const RegressionTask& task, std::size_t inputs) {
    split_folds(task, inputs);  // for its checks
    const Eigen::MatrixXd y = task.y.cast<double>();
    const KernelRidge line(task.x, y, task.folds, 0);
    const double ridge = line.best_ridge(y, 0);
    const Eigen::VectorXf weights = line.solve(ridge).cast<float>();
    return {weights.head(index(inputs)), weights[index(inputs)],
            line.held_out(ridge).cast<float>()};
}

}  // namespace detail

/// The folds choose the ridge.
template <>
struct Trainer<Ridge> {
    template <std::size_t Inputs>
    static Eigen::VectorXf fit(Ridge::Model<float, Inputs>& model, const RegressionTask& task,
                               const FitOptions& /*options*/) {
        return detail::fit_ridge(task, Inputs).store(model);
    }
};

}  // namespace cuffless::host
