#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/svm_bank.hpp"

namespace cuffless::host {

namespace detail {

void check_bank_rows(const Eigen::MatrixXf& x, std::size_t inputs, std::span<const double> errors) {
    if (x.rows() < 2 || count(x.cols()) != inputs || count(x.rows()) != errors.size())
        throw InputError("this SVM bank needs two or more rows of {} inputs, and an error for each",
                         inputs);
    if (!x.allFinite() || !std::ranges::all_of(errors, [](double e) { return std::isfinite(e); }))
        throw InputError(
            "an SVM bank cannot take NaN or infinity; mark an absent input as cuffless::missing");
}

ScoredRows score_rows(const Eigen::MatrixXf& x, float gamma) {
    constexpr double nu = 0.5;
    const Eigen::MatrixXf some = x(thin(all_rows(x.rows()), 2000), Eigen::indexing::all);
    const OneClassSvm svm = solve_one_class(gaussian_kernel(some, some, gamma), nu);
    return {some, svm.scores / svm.scores.maxCoeff()};
}

void place_planes(std::vector<std::pair<float, double>> ranked, double least_sd,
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

}  // namespace cuffless::host
