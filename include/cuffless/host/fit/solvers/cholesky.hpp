#pragma once

// Cholesky factors and inverses in place, since a copy of a large covariance costs about as much
// as filling it.

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <utility>

#include "cuffless/host/error.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host::detail {

/// Leaves L in the lower triangle. False if the matrix is not positive definite.
inline bool factor_in_place(Eigen::MatrixXd& m) {
    return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(m).info() == Eigen::Success;
}

/// Solves m x = b, for an m that a ridge has made positive definite.
inline Eigen::MatrixXd solve_definite(Eigen::MatrixXd m, Eigen::MatrixXd b) {
    factor_in_place(m);
    const Eigen::MatrixXd& l = m;
    l.triangularView<Eigen::Lower>().solveInPlace(b);
    l.transpose().triangularView<Eigen::Upper>().solveInPlace(b);
    return b;
}

/// L L' = m + ridge I. Only the lower triangle of `m` is read.
class Cholesky {
public:
    Cholesky(Eigen::MatrixXd m, double ridge) : l_(std::move(m)) {
        l_.diagonal().array() += ridge;
        if (!factor_in_place(l_))
            throw InputError("a covariance is not positive definite; allow more noise");
    }

    [[nodiscard]] double log_determinant() const { return 2 * l_.diagonal().array().log().sum(); }

    /// The inverse of L.
    [[nodiscard]] Eigen::MatrixXd whitening() const { return invert_lower(l_); }

    /// The inverse of L L', by Takahashi's recurrence from the last columns to the first. That is a
    /// third of the arithmetic of solving for the identity, and nearly all in matrix products.
    [[nodiscard]] Eigen::MatrixXd inverse() && {
        constexpr Eigen::Index panel = 96;
        for (Eigen::Index end = l_.rows(); end > 0; end -= panel) {
            const Eigen::Index width = std::min(panel, end);
            const Eigen::Index done = l_.rows() - end;
            auto corner = l_.block(end - width, end - width, width, width);
            auto below = l_.block(end, end - width, done, width);

            const Eigen::MatrixXd root = invert_lower(corner);
            const Eigen::MatrixXd slopes = times(below, root, -1);
            below = times(l_.block(end, end, done, done), slopes);
            const Eigen::MatrixXd own =
                transposed_times(root, root) + transposed_times(slopes, below);
            corner = (own + own.transpose()) / 2;
            l_.block(end - width, end, width, done) = below.transpose();
        }
        return std::move(l_);
    }

private:
    static Eigen::MatrixXd invert_lower(const Eigen::MatrixXd& l) {
        Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(l.rows(), l.rows());
        l.triangularView<Eigen::Lower>().solveInPlace(inverse);
        return inverse;
    }

    Eigen::MatrixXd l_;
};

}  // namespace cuffless::host::detail
