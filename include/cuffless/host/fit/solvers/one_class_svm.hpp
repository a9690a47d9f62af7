#pragma once

#include <Eigen/Core>
#include <concepts>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host {

/// exp(-gamma |a_i - b_j|^2) for every pair of rows, through one matrix product.
template <std::floating_point Real>
Eigen::MatrixX<Real> gaussian_kernel(const Eigen::MatrixX<Real>& a, const Eigen::MatrixX<Real>& b,
                                     Real gamma) {
    Eigen::MatrixX<Real> k = detail::times_transposed(a, b, 2 * gamma);
    const Eigen::ArrayX<Real> a_norms = gamma * a.rowwise().squaredNorm();
    const Eigen::ArrayX<Real> b_norms = gamma * b.rowwise().squaredNorm();
    // The floor keeps far pairs from becoming subnormal, which is slow.
    for (Eigen::Index j = 0; j < k.cols(); ++j)
        k.col(j) = (k.col(j).array() - a_norms - b_norms[j]).max(Real{-40}).exp();
    return k;
}

struct OneClassSvm {
    Eigen::VectorXf alphas;  ///< From 0 to 1, summing to nu times the rows, as in libsvm.
    Eigen::VectorXf scores;  ///< Of the training rows, before any bias.
};

/// Minimises alpha' K alpha / 2 by sequential minimal optimisation, for a kernel with 1 on its
/// diagonal. Calibrations are small enough to hold all of K, so there is no cache to manage.
CUFFLESS_DECL OneClassSvm solve_one_class(const Eigen::MatrixXf& kernel, double nu,
                                          float tolerance = 1e-3F);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/one_class_svm.ipp"
#endif
