#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/tables.hpp"

namespace cuffless::host::detail {

double covering_sd(std::vector<double> misses) { return quantile(std::move(misses), 0.95) / 1.96; }

StandardTarget standard_target(const Eigen::VectorXd& mmhg) {
    const Eigen::VectorXd centred = mmhg.array() - mmhg.mean();
    const double scale = std::max(std::sqrt(centred.array().square().mean()), least_sd_mmhg);
    return {mmhg.mean(), scale, centred / scale};
}

std::vector<std::size_t> folds_of(std::span<const Example> examples) {
    std::vector<std::size_t> folds(examples.size());
    std::ranges::transform(examples, folds.begin(), &Example::fold);
    return folds;
}

Eigen::MatrixXd references(std::span<const Example> examples) {
    Eigen::MatrixXd y(examples.size(), 2);
    for (std::size_t i = 0; i < examples.size(); ++i) {
        y.row(index(i)) << examples[i].reference.systolic, examples[i].reference.diastolic;
    }
    return y;
}

void standardize(std::span<float> means, std::span<float> gains, Eigen::MatrixXf& x) {
    // A near-constant column must not have its rounding magnified, least of all in fixed point.
    constexpr double least_sd = 0.002;
    for (std::size_t i = 0; i < means.size(); ++i) {
        auto column = x.col(index(i)).array();
        std::vector<double> known(column.begin(), column.end());
        std::erase(known, missing<double>);
        const double centre = mean(known);
        const auto gain =
            static_cast<float>(1 / std::max(root_mean_square(known, centre), least_sd));
        means[i] = static_cast<float>(centre);
        gains[i] = known.empty() ? 0 : gain;
        column = (column == missing<float>)
                     .select(0, (column - means[i]) * gain)
                     .min(activation_limit)
                     .max(-activation_limit);
    }
}

}  // namespace cuffless::host::detail
