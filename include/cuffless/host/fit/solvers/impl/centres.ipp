#pragma once

#include "cuffless/host/fit/solvers/centres.hpp"
#include "cuffless/host/fit/solvers/cholesky.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host {

Eigen::MatrixXf k_means(const Eigen::MatrixXf& x, Eigen::Index count, int rounds) {
    Eigen::MatrixXf centres(count, x.cols());
    for (Eigen::Index c = 0; c < count; ++c)
        centres.row(c) = x.row((2 * c + 1) * x.rows() / (2 * count));
    const Eigen::MatrixXf points = x.transpose();
    for (int round = 0; round < rounds; ++round) {
        const Eigen::MatrixXf closeness =
            detail::times(centres, points).colwise() - centres.rowwise().squaredNorm() / 2;
        Eigen::MatrixXf sums = Eigen::MatrixXf::Zero(x.cols(), count);
        Eigen::VectorXf sizes = Eigen::VectorXf::Zero(count);
        for (Eigen::Index i = 0; i < x.rows(); ++i) {
            Eigen::Index c = 0;
            closeness.col(i).maxCoeff(&c);
            sums.col(c) += points.col(i);
            sizes[c] += 1;
        }
        for (Eigen::Index c = 0; c < count; ++c) {
            if (sizes[c] > 0) centres.row(c) = sums.col(c) / sizes[c];
        }
    }
    return centres;
}

namespace detail {

void write_exponents(const Eigen::MatrixXf& centres, float gamma, float* bias, float* weights) {
    Eigen::Map<Eigen::VectorXf>(bias, centres.rows()) = -gamma * centres.rowwise().squaredNorm();
    Eigen::Map<Eigen::MatrixXf>(weights, centres.rows(), centres.cols()) = 2 * gamma * centres;
}

Eigen::VectorXf centre_weights(const Eigen::MatrixXf& centres, const Eigen::MatrixXf& x,
                               const Eigen::VectorXf& scores, float gamma) {
    const Eigen::MatrixXd basis = gaussian_kernel(x, centres, gamma).cast<double>();
    Eigen::MatrixXd gram = transposed_times(basis, basis);
    gram.diagonal().array() += 1e-5 * static_cast<double>(x.rows());
    return solve_definite(gram, transposed_times(basis, scores.cast<double>().eval()))
        .cast<float>();
}

}  // namespace detail

}  // namespace cuffless::host
