#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/solvers/centres.hpp"
#include "cuffless/host/fit/solvers/one_class_svm.hpp"
#include "cuffless/host/fit/tables.hpp"
#include "cuffless/uncertainty/svm_bank.hpp"

namespace cuffless::host {

namespace detail {

/// About zero, not about their mean: a bias is an error too.
inline float error_sd(std::span<const double> errors, double least_sd) {
    return static_cast<float>(std::max(root_mean_square(errors), least_sd));
}

CUFFLESS_DECL void check_bank_rows(const Eigen::MatrixXf& x, std::size_t inputs,
                                   std::span<const double> errors);

struct ScoredRows {
    Eigen::MatrixXf rows;
    Eigen::VectorXf scores;  ///< The highest is 1.
};

/// Solves the one-class SVM on at most 2,000 of the rows.
CUFFLESS_DECL ScoredRows score_rows(const Eigen::MatrixXf& x, float gamma);

/// From each row's score and error.
CUFFLESS_DECL void place_planes(std::vector<std::pair<float, double>> ranked, double least_sd,
                                std::span<float> scores, std::span<float> sds);

}  // namespace detail

/// Fits a bank to rows of inputs in any units, and the error that a model made on each. Use errors
/// on rows that the model was not fitted to. No SD is under `least_sd`.
template <std::size_t Inputs, std::size_t Vectors>
void fit_svm_bank(SvmBank<float, Inputs, Vectors>& bank, const Eigen::MatrixXf& x,
                  std::span<const double> errors, double least_sd = 0) {
    constexpr float gamma = 1.0F / Inputs;
    detail::check_bank_rows(x, Inputs, errors);
    Eigen::MatrixXf standard = x;
    detail::standardize(bank.standardize, standard);
    const detail::ScoredRows scored = detail::score_rows(standard, gamma);
    bank.score = {};
    reduce(bank.score, scored.rows, scored.scores, gamma);

    // The planes come from the reduced set's own scores, so its ranks are the ones that count.
    std::vector<std::pair<float, double>> ranked(errors.size());
    for (std::size_t i = 0; i < errors.size(); ++i)
        ranked[i] = {bank.score(bank.standardize(detail::row_of<Inputs>(x, i))), errors[i]};
    detail::place_planes(std::move(ranked), least_sd, bank.plane_scores, bank.plane_sds);
}

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/svm_bank.ipp"
#endif
