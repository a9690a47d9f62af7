#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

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

inline void check_bank_rows(const Eigen::MatrixXf& x, std::size_t inputs,
                            std::span<const double> errors) {
    if (x.rows() < 2 || count(x.cols()) != inputs || count(x.rows()) != errors.size())
        throw InputError("this SVM bank needs two or more rows of {} inputs, and an error for each",
                         inputs);
    if (!x.allFinite() || !std::ranges::all_of(errors, [](double e) { return std::isfinite(e); }))
        throw InputError(
            "an SVM bank cannot take NaN or infinity; mark an absent input as cuffless::missing");
}

struct ScoredRows {
    Eigen::MatrixXf rows;
    Eigen::VectorXf scores;  ///< The highest is 1.
};

/// Solves the one-class SVM on at most 2,000 of the rows.
inline ScoredRows score_rows(const Eigen::MatrixXf& x, float gamma) {
    constexpr double nu = 0.5;
    const Eigen::MatrixXf some = x(thin(all_rows(x.rows()), 2000), Eigen::indexing::all);
    const OneClassSvm svm = solve_one_class(gaussian_kernel(some, some, gamma), nu);
    return {some, svm.scores / svm.scores.maxCoeff()};
}

/// From each row's score and error.
inline void place_planes(std::vector<std::pair<float, double>> ranked, double least_sd,
                         std::span<float> scores, std::span<float> sds) {
    std::ranges::sort(ranked);
    std::vector<double> errors(ranked.size());
    std::ranges::transform(ranked, errors.begin(), &std::pair<float, double>::second);

    // A cluster is a tenth of the rows, centred on its plane; with few rows it needs to be more.
    const std::size_t cluster =
        std::min(std::max<std::size_t>(errors.size() / 10, 50), errors.size());
    for (std::size_t plane = 0; plane < scores.size(); ++plane) {
        const std::size_t rank = plane * (ranked.size() - 1) / (scores.size() - 1);
        const std::size_t first =
            std::min(rank - std::min(rank, cluster / 2), errors.size() - cluster);
        scores[plane] = ranked[rank].first;
        sds[plane] = error_sd(std::span(errors).subspan(first, cluster), least_sd);
    }
    sds[0] = std::ranges::max(sds);
}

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
