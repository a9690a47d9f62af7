#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "cuffless/host/fit/solvers/cholesky.hpp"
#include "cuffless/host/fit/solvers/kernel_ridge.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host::detail {

/// Moves the centres so that each weight of their layer, 2 gamma c, is a signed byte times one
/// power of two. The regression is fitted to them as moved, so a packed image loses nothing.
inline void round_to_bytes(Eigen::MatrixXf& centres, float gamma) {
    const float largest = std::max(2 * gamma * centres.cwiseAbs().maxCoeff(), 1e-6F);
    const float step = std::ldexp(1.0F, -std::ilogb(127 / largest)) / (2 * gamma);
    centres = centres.unaryExpr([=](float c) { return std::round(c / step) * step; });
}

KernelRidge::KernelRidge(const Eigen::MatrixXf& x, const Eigen::MatrixXd& y,
                         std::span<const std::size_t> folds, Eigen::Index centre_count)
    : centres(0, x.cols()), basis_(x.rows(), centre_count + x.cols() + 1) {
    // A wide kernel bends the line gently, which carries furthest beyond the calibration.
    constexpr float width = 0.15F;
    constexpr double linear_share = 0.1;
    // It bounds the weights, so that fixed point does not have to cancel large terms.
    constexpr double jitter = 3e-4;
    const float spread = std::max(x.squaredNorm() / static_cast<float>(x.rows()), 1.0F);
    gamma = width / spread;
    if (centre_count > 0) {
        centres = k_means(x(thin(all_rows(x.rows()), 4000), Eigen::indexing::all), centre_count, 4);
        round_to_bytes(centres, gamma);
    }
    basis_.leftCols(centre_count) = gaussian_kernel(x, centres, gamma);
    basis_.middleCols(centre_count, x.cols()) = x;
    basis_.rightCols(1).setOnes();

    penalty_ = Eigen::MatrixXd::Zero(basis_.cols(), basis_.cols());
    penalty_.topLeftCorner(centre_count, centre_count) =
        gaussian_kernel(centres, centres, gamma).cast<double>();
    penalty_.diagonal().head(centre_count).array() += jitter;
    penalty_.diagonal().segment(centre_count, x.cols()).array() = double{spread} / linear_share;

    for (std::size_t fold = 0; fold < folds_.size(); ++fold) {
        Fold& own = folds_[fold];
        own.rows = fold_rows(folds, fold, true);
        // Neighbours are near-copies, so some thousands of rows tell what all would.
        const Rows some = thin(own.rows, 4000);
        const Eigen::MatrixXd part = basis_(some, Eigen::indexing::all).cast<double>();
        const double each = real(own.rows.size()) / std::max(real(some.size()), 1.0);
        own.gram = transposed_times(part, part, each);
        own.moments = transposed_times(part, Eigen::MatrixXd(y(some, Eigen::indexing::all)), each);
    }
}

Eigen::MatrixXd KernelRidge::solve(double ridge, std::size_t left_out) const {
    Eigen::MatrixXd gram = ridge * static_cast<double>(basis_.rows()) * penalty_;
    Eigen::MatrixXd moments = Eigen::MatrixXd::Zero(gram.rows(), folds_[0].moments.cols());
    for (std::size_t fold = 0; fold < folds_.size(); ++fold) {
        if (fold == left_out) continue;
        gram += folds_[fold].gram;
        moments += folds_[fold].moments;
    }
    return solve_definite(gram, moments);
}

Eigen::MatrixXd KernelRidge::held_out(double ridge) const {
    Eigen::MatrixXd estimates(basis_.rows(), folds_[0].moments.cols());
    for (std::size_t fold = 0; fold < folds_.size(); ++fold) {
        const Eigen::MatrixXf weights = solve(ridge, fold).cast<float>();
        const Eigen::MatrixXf all = times(basis_, weights);
        for (const Eigen::Index row : folds_[fold].rows)
            estimates.row(row) = all.row(row).cast<double>();
    }
    return estimates;
}

double KernelRidge::best_ridge(const Eigen::MatrixXd& y, Eigen::Index column) const {
    constexpr std::array ridges{2.5e-5, 1e-4, 4e-4, 1.6e-3, 6.4e-3, 0.025, 0.1, 0.4};
    std::array<double, ridges.size()> errors{};
    std::ranges::transform(ridges, errors.begin(), [&](double ridge) {
        return (held_out(ridge) - y).col(column).lpNorm<1>();
    });
    return ridges.at(count(std::ranges::min_element(errors) - errors.begin()));
}

}  // namespace cuffless::host::detail
