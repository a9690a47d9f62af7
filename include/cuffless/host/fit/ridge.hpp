#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>

#include "cuffless/host/fit/kernel_ridge.hpp"
#include "cuffless/host/fit/regression.hpp"
#include "cuffless/model/ridge.hpp"

namespace cuffless::host {

template <>
struct Trainer<Ridge> {
    template <std::size_t Inputs>
    static Eigen::VectorXf fit(Ridge::Model<float, Inputs>& model, const RegressionTask& task,
                               const FitOptions& /*options*/) {
        const Eigen::MatrixXd y = task.y.cast<double>();
        const detail::KernelRidge line(task.x, y, task.folds, 0);
        const double ridge = line.best_ridge(y, 0);
        const Eigen::VectorXf weights = line.solve(ridge).cast<float>();
        std::copy_n(weights.data(), Inputs, model.weights.begin());
        model.bias = weights[Inputs];
        return line.held_out(ridge).cast<float>();
    }
};

}  // namespace cuffless::host
