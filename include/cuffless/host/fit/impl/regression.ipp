#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "cuffless/host/fit/regression.hpp"

namespace cuffless::host {

namespace detail {

std::vector<Pressures<double>> fit_each_pressure(
    const Eigen::MatrixXf& x, const Eigen::MatrixXd& mmhg, const std::vector<std::size_t>& folds,
    Pressures<float>& mean_mmhg, Pressures<float>& scale_mmhg, const FitOptions& options,
    const std::function<Eigen::VectorXf(std::size_t, const RegressionTask&)>& fit) {
    std::vector<Pressures<double>> held_out(folds.size());
    run_stage(options, "fitting regressors", 2, [&](std::size_t p) {
        const auto [mean, scale, y] = standard_target(mmhg.col(index(p)));
        mean_mmhg[p] = static_cast<float>(mean);
        scale_mmhg[p] = static_cast<float>(scale);
        const Eigen::VectorXf estimates = fit(p, {x, y.cast<float>(), folds});
        for (std::size_t i = 0; i < folds.size(); ++i)
            held_out[i][p] = mean + scale * double{estimates[index(i)]};
    });
    return held_out;
}

}  // namespace detail

}  // namespace cuffless::host
