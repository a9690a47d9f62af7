#pragma once

#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host::detail {

template <class Real>
Eigen::MatrixX<Real> multiply_views(const MatrixView<Real>& a, const MatrixView<Real>& b,
                                    Transposed which, Real scale) {
    Eigen::MatrixX<Real> product;
    if (which == Transposed::first) {
        product.noalias() = scale * a.transpose() * b;
    } else if (which == Transposed::second) {
        product.noalias() = scale * a * b.transpose();
    } else {
        product.noalias() = scale * a * b;
    }
    return product;
}

Eigen::MatrixXf multiply(const MatrixView<float>& a, const MatrixView<float>& b, Transposed which,
                         float scale) {
    return multiply_views(a, b, which, scale);
}

Eigen::MatrixXd multiply(const MatrixView<double>& a, const MatrixView<double>& b, Transposed which,
                         double scale) {
    return multiply_views(a, b, which, scale);
}

}  // namespace cuffless::host::detail
