#pragma once

// A calibration's examples as matrices.

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/model/standardizer.hpp"

namespace cuffless::host::detail {

/// No interval is narrower than this SD, which is about what a pressure transducer promises.
inline constexpr double least_sd_mmhg = 1;

/// The SD whose 95% interval holds that share of these absolute errors.
inline double covering_sd(std::vector<double> misses) {
    return quantile(std::move(misses), 0.95) / 1.96;
}

struct StandardTarget {
    double mean;
    double scale;
    Eigen::VectorXd y;
};

inline StandardTarget standard_target(const Eigen::VectorXd& mmhg) {
    const Eigen::VectorXd centred = mmhg.array() - mmhg.mean();
    const double scale = std::max(std::sqrt(centred.array().square().mean()), least_sd_mmhg);
    return {mmhg.mean(), scale, centred / scale};
}

inline std::vector<std::size_t> folds_of(std::span<const Example> examples) {
    std::vector<std::size_t> folds(examples.size());
    std::ranges::transform(examples, folds.begin(), &Example::fold);
    return folds;
}

/// The examples in a fold, or those outside it.
inline Rows fold_rows(std::span<const Example> examples, std::size_t fold, bool inside) {
    return fold_rows(folds_of(examples), fold, inside);
}

/// One column for each pressure.
inline Eigen::MatrixXd references(std::span<const Example> examples) {
    Eigen::MatrixXd y(examples.size(), 2);
    for (std::size_t i = 0; i < examples.size(); ++i) {
        y.row(index(i)) << examples[i].reference.systolic, examples[i].reference.diastolic;
    }
    return y;
}

/// A matrix whose row i is the array `row(i)`.
Eigen::MatrixXf tabulate(std::size_t rows, auto row) {
    constexpr std::size_t columns = std::tuple_size_v<decltype(row(0))>;
    Eigen::MatrixXf x(rows, columns);
    for (std::size_t i = 0; i < rows; ++i) {
        const auto values = row(i);
        for (std::size_t j = 0; j < columns; ++j) x(index(i), index(j)) = values[j];
    }
    return x;
}

/// Finds each column's mean and gain, and applies them to it.
inline void standardize(std::span<float> means, std::span<float> gains, Eigen::MatrixXf& x) {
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

template <std::size_t N>
void standardize(Standardizer<float, N>& standardizer, Eigen::MatrixXf& x) {
    standardize(standardizer.mean, standardizer.gain, x);
}

}  // namespace cuffless::host::detail
