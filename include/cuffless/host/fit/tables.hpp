#pragma once

// A calibration's examples as matrices.

#include <Eigen/Core>
#include <cstddef>
#include <span>
#include <tuple>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/model/standardizer.hpp"

namespace cuffless::host::detail {

/// No interval is narrower than this SD, which is about what a pressure transducer promises.
inline constexpr double least_sd_mmhg = 1;

/// The SD whose 95% interval holds that share of these absolute errors.
CUFFLESS_DECL double covering_sd(std::vector<double> misses);

struct StandardTarget {
    double mean;
    double scale;
    Eigen::VectorXd y;
};

CUFFLESS_DECL StandardTarget standard_target(const Eigen::VectorXd& mmhg);

CUFFLESS_DECL std::vector<std::size_t> folds_of(std::span<const Example> examples);

/// The examples in a fold, or those outside it.
inline Rows fold_rows(std::span<const Example> examples, std::size_t fold, bool inside) {
    return fold_rows(folds_of(examples), fold, inside);
}

/// One column for each pressure.
CUFFLESS_DECL Eigen::MatrixXd references(std::span<const Example> examples);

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
CUFFLESS_DECL void standardize(std::span<float> means, std::span<float> gains, Eigen::MatrixXf& x);

template <std::size_t N>
void standardize(Standardizer<float, N>& standardizer, Eigen::MatrixXf& x) {
    standardize(standardizer.mean, standardizer.gain, x);
}

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/tables.ipp"
#endif
