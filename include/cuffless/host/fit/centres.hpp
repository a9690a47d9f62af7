#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cstddef>

#include "cuffless/host/fit/one_class_svm.hpp"
#include "cuffless/model/gaussian_sum.hpp"

namespace cuffless::host {

/// Lloyd's k-means, started from evenly spaced rows. With too few rows, some centres repeat.
inline Eigen::MatrixXf k_means(const Eigen::MatrixXf& x, Eigen::Index count, int rounds = 8) {
    Eigen::MatrixXf centres(count, x.cols());
    for (Eigen::Index c = 0; c < count; ++c)
        centres.row(c) = x.row((2 * c + 1) * x.rows() / (2 * count));
    const Eigen::MatrixXf points = x.transpose();
    for (int round = 0; round < rounds; ++round) {
        const Eigen::MatrixXf closeness =
            (centres * points).colwise() - centres.rowwise().squaredNorm() / 2;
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

template <std::size_t Inputs, std::size_t Centres>
void assign(GaussianSum<float, Inputs, Centres>& sum, const Eigen::MatrixXf& centres,
            const Eigen::VectorXf& weights, float gamma) {
    sum.inverse_gamma = 1 / gamma;
    Eigen::Map<Eigen::VectorXf>(sum.weights.data(), Centres) = weights;
    Eigen::Map<Eigen::VectorXf>(sum.exponents.bias.data(), Centres) =
        -gamma * centres.rowwise().squaredNorm();
    Eigen::Map<Eigen::MatrixXf>(sum.exponents.weights.data(), Centres, Inputs) =
        2 * gamma * centres;
}

/// A reduced set: a few centres whose sum gives the rows nearly these scores. The ridge keeps the
/// weights small, so that fixed point does not have to cancel large terms.
template <std::size_t Inputs, std::size_t Centres>
void reduce(GaussianSum<float, Inputs, Centres>& sum, const Eigen::MatrixXf& x,
            const Eigen::VectorXf& scores, float gamma) {
    const Eigen::MatrixXf centres = k_means(x, Centres);
    const Eigen::MatrixXd basis = gaussian_kernel(x, centres, gamma).cast<double>();
    Eigen::MatrixXd gram = basis.transpose() * basis;
    gram.diagonal().array() += 1e-5 * static_cast<double>(x.rows());
    assign(sum, centres, gram.llt().solve(basis.transpose() * scores.cast<double>()).cast<float>(),
           gamma);
}

}  // namespace cuffless::host
