#pragma once
// Ridge regression with a Gaussian kernel on a few centres (Nyström's method), plus a linear one.

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <span>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/solvers/centres.hpp"
#include "cuffless/host/fit/trainer.hpp"

namespace cuffless::host::detail {

/// Keeps each fold's normal equations, so that any fold and any ridge cost one small solve.
class KernelRidge {
public:
    Eigen::MatrixXf centres;
    float gamma;

    /// `y` has a column for each target. With no centres it is plain ridge regression.
    CUFFLESS_DECL KernelRidge(const Eigen::MatrixXf& x, const Eigen::MatrixXd& y,
                              std::span<const std::size_t> folds, Eigen::Index centre_count);

    /// A column for each target: the centres' weights, the slopes, and the intercept. `ridge` is
    /// per row.
    [[nodiscard]] CUFFLESS_DECL Eigen::MatrixXd solve(
        double ridge, std::size_t left_out = Calibration::folds) const;

    /// Each row's estimate from the other folds.
    [[nodiscard]] CUFFLESS_DECL Eigen::MatrixXd held_out(double ridge) const;

    /// The one with the least absolute held-out error in a column of the targets.
    [[nodiscard]] CUFFLESS_DECL double best_ridge(const Eigen::MatrixXd& y,
                                                  Eigen::Index column) const;

private:
    struct Fold {
        Rows rows;
        Eigen::MatrixXd gram;
        Eigen::MatrixXd moments;
    };

    Eigen::MatrixXf basis_;
    Eigen::MatrixXd penalty_;
    std::array<Fold, Calibration::folds> folds_;
};

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/kernel_ridge.ipp"
#endif
