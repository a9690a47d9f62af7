#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cstddef>

#include "cuffless/host/error.hpp"
#include "cuffless/host/fit/solvers/one_class_svm.hpp"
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

namespace detail {

/// Writes the layer whose units are 2 gamma c.x - gamma |c|^2, one for each centre c.
inline void write_exponents(const Eigen::MatrixXf& centres, float gamma, float* bias,
                            float* weights) {
    Eigen::Map<Eigen::VectorXf>(bias, centres.rows()) = -gamma * centres.rowwise().squaredNorm();
    Eigen::Map<Eigen::MatrixXf>(weights, centres.rows(), centres.cols()) = 2 * gamma * centres;
}

/// The ridge keeps the weights small, so that fixed point does not have to cancel large terms.
inline Eigen::VectorXf centre_weights(const Eigen::MatrixXf& centres, const Eigen::MatrixXf& x,
                                      const Eigen::VectorXf& scores, float gamma) {
    const Eigen::MatrixXd basis = gaussian_kernel(x, centres, gamma).cast<double>();
    Eigen::MatrixXd gram = basis.transpose() * basis;
    gram.diagonal().array() += 1e-5 * static_cast<double>(x.rows());
    return gram.llt().solve(basis.transpose() * scores.cast<double>()).cast<float>();
}

}  // namespace detail

template <std::size_t Inputs, std::size_t Centres>
void assign(GaussianSum<float, Inputs, Centres>& sum, const Eigen::MatrixXf& centres,
            const Eigen::VectorXf& weights, float gamma) {
    if (centres.rows() != Centres || centres.cols() != Inputs || weights.size() != Centres)
        throw InputError("this sum takes {} centres of {} inputs, and a weight for each", Centres,
                         Inputs);
    sum.inverse_gamma = 1 / gamma;
    std::copy_n(weights.data(), Centres, sum.weights.begin());
    detail::write_exponents(centres, gamma, sum.exponents.bias.data(),
                            sum.exponents.weights.data());
}

/// A reduced set: a few centres whose sum gives the rows nearly these scores.
template <std::size_t Inputs, std::size_t Centres>
void reduce(GaussianSum<float, Inputs, Centres>& sum, const Eigen::MatrixXf& x,
            const Eigen::VectorXf& scores, float gamma) {
    const Eigen::MatrixXf centres = k_means(x, Centres);
    assign(sum, centres, detail::centre_weights(centres, x, scores, gamma), gamma);
}

}  // namespace cuffless::host
