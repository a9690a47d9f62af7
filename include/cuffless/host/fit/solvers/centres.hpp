#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/fit/solvers/one_class_svm.hpp"
#include "cuffless/model/gaussian_sum.hpp"

namespace cuffless::host {

/// Lloyd's k-means, started from evenly spaced rows. With too few rows, some centres repeat.
CUFFLESS_DECL Eigen::MatrixXf k_means(const Eigen::MatrixXf& x, Eigen::Index count, int rounds = 8);

namespace detail {

/// Writes the layer whose units are 2 gamma c.x - gamma |c|^2, one for each centre c.
CUFFLESS_DECL void write_exponents(const Eigen::MatrixXf& centres, float gamma, float* bias,
                                   float* weights);

/// The ridge keeps the weights small, so that fixed point does not have to cancel large terms.
CUFFLESS_DECL Eigen::VectorXf centre_weights(const Eigen::MatrixXf& centres,
                                             const Eigen::MatrixXf& x,
                                             const Eigen::VectorXf& scores, float gamma);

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

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/centres.ipp"
#endif
