#pragma once

// The elastic net by Friedman, Hastie and Tibshirani's coordinate descent, with covariance updates.

#include <Eigen/Core>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"

namespace cuffless::host {

/// Minimises, over weights w and a bias b that is not penalised,
///
///     mean((y - x w - b)^2) / 2 + penalty (lasso_share |w|_1 + (1 - lasso_share) |w|^2 / 2).
///
/// scikit-learn calls the two `alpha` and `l1_ratio`, and MATLAB `Lambda` and `Alpha`. The columns
/// are not rescaled. Only their Gram matrix is kept, so a solve costs the same for any rows.
class ElasticNetSolver {
public:
    struct Solution {
        Eigen::VectorXd weights;
        double bias;
    };

    /// `lasso_share` is above 0 and at most 1.
    CUFFLESS_DECL ElasticNetSolver(const Eigen::MatrixXd& x, const Eigen::VectorXd& y,
                                   double lasso_share = 0.75);

    /// The least penalty at which every weight is 0.
    [[nodiscard]] double largest_penalty() const { return largest_penalty_; }

    /// Starts from the last solution, so a path of falling penalties is quick.
    CUFFLESS_DECL Solution solve(double penalty);

private:
    /// Only columns that are all but copies need more, and they trade weight to no effect.
    static constexpr int most_sweeps = 10'000;

    /// Gives the largest mean square by which one step moved the estimates.
    CUFFLESS_DECL double sweep(double lasso, double ridge);

    double lasso_share_;
    Eigen::VectorXd weights_;
    Eigen::VectorXd centre_;
    double level_;
    Eigen::MatrixXd gram_;
    Eigen::VectorXd pull_;  // each column's covariance with the residuals
    double largest_penalty_;
    double tolerance_;
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/coordinate_descent.ipp"
#endif
