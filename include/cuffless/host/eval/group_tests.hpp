#pragma once

// The tests that need Student's, Fisher's or the chi-squared distribution, and so Boost.Math.

#if !__has_include(<boost/math/distributions/students_t.hpp>)
#error \
    "cuffless/host/eval/group_tests.hpp needs Boost.Math: install it (libboost-math-dev), and configure again"
#endif

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/eval/rank_tests.hpp"

namespace cuffless::host {
namespace detail {

/// With no spread at all a statistic is infinite or NaN, which Boost would throw for.
double upper_tail(const auto& distribution, double statistic) {
    if (std::isnan(statistic)) return no_value;
    return std::isinf(statistic) ? 0 : cdf(complement(distribution, statistic));
}

inline TestResult t_result(double t, double freedom, double effect) {
    return {t, both_tails(upper_tail(boost::math::students_t(freedom), std::abs(t))), effect};
}

/// A sum of squares and its degrees of freedom.
struct Squares {
    double sum;
    double freedom;
};

/// The effect is the partial eta squared.
inline TestResult f_result(Squares explained, Squares residual) {
    if (explained.freedom < 1 || residual.freedom < 1) return {no_value, no_value};
    const double sum = std::max(explained.sum, 0.0);
    const double f = sum / explained.freedom / (residual.sum / residual.freedom);
    return {f, upper_tail(boost::math::fisher_f(explained.freedom, residual.freedom), f),
            sum / (sum + residual.sum)};
}

inline void check_samples(std::span<const std::vector<double>> samples, std::size_t fewest) {
    if (samples.size() < 2) throw InputError("this test needs at least two samples");
    for (const auto& sample : samples) check_sample(sample, fewest);
}

}  // namespace detail

/// The effect is Cohen's d of the differences.
inline TestResult paired_t_test(std::span<const double> a, std::span<const double> b) {
    const auto differences = detail::paired_differences(a, b);
    detail::check_sample(differences, 2);
    const double n = detail::real(differences.size());
    const double d = detail::mean(differences) / detail::sample_sd(differences);
    return detail::t_result(d * std::sqrt(n), n - 1, d);
}

/// Student's, for independent samples of one variance. The effect is Cohen's d.
inline TestResult t_test(std::span<const double> a, std::span<const double> b) {
    detail::check_sample(a, 2);
    detail::check_sample(b, 2);
    const double freedom = detail::real(a.size() + b.size() - 2);
    const double squares = detail::squares_about_mean(a) + detail::squares_about_mean(b);
    const double d = (detail::mean(a) - detail::mean(b)) / std::sqrt(squares / freedom);
    return detail::t_result(d / std::sqrt(1 / detail::real(a.size()) + 1 / detail::real(b.size())),
                            freedom, d);
}

/// Each sample is one treatment of the same people. Corrected for ties; the effect is Kendall's W.
inline TestResult friedman_test(std::span<const std::vector<double>> samples) {
    detail::check_samples(samples, 2);
    const std::size_t people = samples[0].size();
    if (!std::ranges::all_of(samples, [&](const auto& sample) { return sample.size() == people; }))
        throw InputError("Friedman's test needs samples of one size");
    std::vector<double> sums(samples.size());
    double ties = 0;
    for (std::size_t i = 0; i < people; ++i) {
        const auto own = detail::rank_values(detail::each(samples, [=](auto& s) { return s[i]; }));
        std::ranges::transform(sums, own.ranks, sums.begin(), std::plus{});
        ties += own.ties;
    }
    const double n = detail::real(people);
    const double k = detail::real(samples.size());
    const double statistic =
        12 * detail::squares_about_mean(sums) / (n * k * (k + 1) - ties / (k - 1));
    return {statistic, detail::upper_tail(boost::math::chi_squared(k - 1), statistic),
            statistic / (n * (k - 1))};
}

enum class LeveneCentre : std::uint8_t { mean, median };

/// Whether samples differ in spread. Kasbekar centres on the mean; the median is more robust.
inline TestResult levene_test(std::span<const std::vector<double>> samples,
                              LeveneCentre centre = LeveneCentre::mean) {
    detail::check_samples(samples, 2);
    std::vector<double> all;
    double within = 0;
    for (const auto& sample : samples) {
        const double middle =
            centre == LeveneCentre::mean ? detail::mean(sample) : detail::median(sample);
        const auto distances = detail::each(sample, [=](double x) { return std::abs(x - middle); });
        within += detail::squares_about_mean(distances);
        all.insert(all.end(), distances.begin(), distances.end());
    }
    const double k = detail::real(samples.size());
    return detail::f_result({detail::squares_about_mean(all) - within, k - 1},
                            {within, detail::real(all.size()) - k});
}

/// A value at one level of each of two factors, such as a method and a size of change.
struct Observation {
    std::size_t a;
    std::size_t b;
    double value;
};

struct TwoWayAnova {
    TestResult a;
    TestResult b;
    TestResult interaction;  ///< NaN with one value a cell, when it serves as the error.
};

namespace detail {

/// Takes from each value the mean of those with the same key, and gives what is left unexplained.
Squares remove_means(std::vector<Observation>& rows, auto key) {
    std::map<std::pair<std::size_t, std::size_t>, std::pair<double, double>> totals;
    for (const Observation& row : rows) {
        auto& [sum, count] = totals[key(row)];
        sum += row.value;
        ++count;
    }
    Squares left{0, real(rows.size() - totals.size())};
    for (Observation& row : rows) {
        const auto& [sum, count] = totals[key(row)];
        row.value -= sum / count;
        left.sum += row.value * row.value;
    }
    return left;
}

}  // namespace detail

/// Cells may differ in size or be empty, if shared levels connect them all. Each factor is tested
/// after the other (type II sums of squares).
inline TwoWayAnova two_way_anova(std::span<const Observation> observations) {
    detail::check_sample(detail::each(observations, &Observation::value), 4);
    const auto by_a = [](const Observation& o) { return std::pair{o.a, std::size_t{0}}; };
    const auto by_b = [](const Observation& o) { return std::pair{o.b, std::size_t{0}}; };
    const auto by_cell = [](const Observation& o) { return std::pair{o.a, o.b}; };
    std::vector<Observation> rows;
    const auto left_by = [&](auto key) {
        rows.assign(observations.begin(), observations.end());
        return detail::remove_means(rows, key);
    };
    const detail::Squares cells = left_by(by_cell);
    const detail::Squares only_a = left_by(by_a);
    const detail::Squares only_b = left_by(by_b);

    // Removing each factor's means in turn converges on the least-squares fit of both.
    detail::Squares both{only_b.sum,
                         only_a.freedom + only_b.freedom + 1 - detail::real(rows.size())};
    for (double before = HUGE_VAL; both.sum < before * (1 - 1e-14);) {
        before = both.sum;
        detail::remove_means(rows, by_a);
        both.sum = detail::remove_means(rows, by_b).sum;
    }
    const detail::Squares error = cells.freedom > 0 ? cells : both;
    const auto gain = [&](detail::Squares without, detail::Squares with) {
        return detail::Squares{without.sum - with.sum, without.freedom - with.freedom};
    };
    return {detail::f_result(gain(only_b, both), error),
            detail::f_result(gain(only_a, both), error),
            detail::f_result(gain(both, cells), cells)};
}

}  // namespace cuffless::host
