#pragma once

// Cholesky factors and inverses in place, since a copy of a large covariance costs about as much
// as filling it.

#include <Eigen/Core>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host::detail {

/// Leaves L in the lower triangle. False if the matrix is not positive definite.
CUFFLESS_DECL bool factor_in_place(Eigen::MatrixXd& m);

/// Solves m x = b, for an m that a ridge has made positive definite.
CUFFLESS_DECL Eigen::MatrixXd solve_definite(Eigen::MatrixXd m, Eigen::MatrixXd b);

/// L L' = m + ridge I. Only the lower triangle of `m` is read.
class Cholesky {
public:
    CUFFLESS_DECL Cholesky(Eigen::MatrixXd m, double ridge);

    [[nodiscard]] double log_determinant() const { return 2 * l_.diagonal().array().log().sum(); }

    /// The inverse of L.
    [[nodiscard]] CUFFLESS_DECL Eigen::MatrixXd whitening() const;

    /// The inverse of L L', by Takahashi's recurrence from the last columns to the first. That is a
    /// third of the arithmetic of solving for the identity, and nearly all in matrix products.
    [[nodiscard]] CUFFLESS_DECL Eigen::MatrixXd inverse() &&;

private:
    CUFFLESS_DECL static Eigen::MatrixXd invert_lower(const Eigen::MatrixXd& l);

    Eigen::MatrixXd l_;
};

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/cholesky.ipp"
#endif
