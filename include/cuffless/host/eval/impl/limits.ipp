#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/eval/limits.hpp"

namespace cuffless::host {

LimitFigures limit_figures(const MethodOutcomes& outcomes, Target target,
                           Pressure<double> PairedBeat::* side) {
    std::vector<double> errors;
    std::vector<double> means;
    double within_squares = 0;
    double squared_counts = 0;
    for (const Outcome& outcome : outcomes.people) {
        const auto own = detail::each(paired_beats(outcome, target), [&](const PairedBeat& pair) {
            return (pair.*side).value - pair.reference;
        });
        if (own.empty()) continue;
        errors.insert(errors.end(), own.begin(), own.end());
        means.push_back(detail::mean(own));
        within_squares += detail::squares_about_mean(own);
        squared_counts += std::pow(detail::real(own.size()), 2);
    }

    // The variance components of a one-way analysis with unequal counts.
    const double n = detail::real(errors.size());
    const double k = detail::real(means.size());
    const double within = detail::quotient(within_squares, n - k);
    const double between =
        detail::quotient(detail::squares_about_mean(errors) - within_squares, k - 1);
    const double usual_count = detail::quotient(n * n - squared_counts, (k - 1) * n);
    const auto share = [&](double mmhg) {
        return detail::mean_of(errors, [=](double e) { return std::abs(e) <= mmhg; });
    };
    return {means.size(),
            detail::mean_of(errors, [](double e) { return e; }),
            detail::sample_sd(errors),
            detail::mean_of(errors, [](double e) { return std::abs(e); }),
            detail::sample_sd(means),
            std::sqrt(within + std::max((between - within) / usual_count, 0.0)),
            {share(5), share(10), share(15)}};
}

std::array<double, 4> ieee_grade_shares(std::span<const double> maes) {
    const auto share = [&](char grade) {
        return detail::mean_of(maes, [=](double mae) { return ieee_grade(mae) == grade; });
    };
    return {share('A'), share('B'), share('C'), share('D')};
}

double largest_sd_of_means(double mean_error) {
    double low = 0;
    double high = 10;
    for (int i = 0; i < 40; ++i) {
        const double sd = (low + high) / 2;
        const double outside = detail::normal_tail((10 - mean_error) / sd) +
                               detail::normal_tail((10 + mean_error) / sd);
        (outside <= 0.15 ? low : high) = sd;
    }
    return low;
}

std::array<LimitCheck, 5> check_limits(const LimitFigures& a) {
    const auto check = [&](std::string_view standard, std::string_view limit, std::string measured,
                           std::string result, std::size_t needed = 85) {
        return LimitCheck{standard,          limit,  std::move(measured),
                          std::move(result), needed, a.people >= needed};
    };
    const auto bounded = [&](double bias_limit, double sd, double sd_limit) {
        if (std::isnan(sd)) return "unknown";
        return std::abs(a.mean_error) <= bias_limit && sd <= sd_limit ? "within" : "outside";
    };
    const auto spread = [&](double sd) {
        return std::isnan(sd) ? "one person" : fmt::format("{:.1f} ± {:.1f}", a.mean_error, sd);
    };
    const auto graded = [&](char grade) { return a.people == 0 ? "unknown" : std::string{grade}; };
    return {
        check("AAMI / ISO 81060-2, criterion 1", "mean within 5, SD to 8", spread(a.error_sd),
              bounded(5, a.error_sd, 8)),
        check("ISO 81060-2, criterion 2", "SD of people's means to 4.8–6.9, by the mean",
              spread(a.sd_of_means), bounded(5, a.sd_of_means, largest_sd_of_means(a.mean_error))),
        check("ISO 81060-3", "mean within 6, corrected SD to 10", spread(a.corrected_sd),
              bounded(6, a.corrected_sd, 10), 30),
        check("IEEE 1708", "MAE to 5 for grade A", fmt::format("{:.1f}", a.mae),
              graded(ieee_grade(a.mae))),
        check("BHS", "60/85/95% within 5/10/15 for grade A",
              fmt::format("{:.0f}/{:.0f}/{:.0f}%", 100 * a.within[0], 100 * a.within[1],
                          100 * a.within[2]),
              graded(bhs_grade(a.within)))};
}

}  // namespace cuffless::host
