#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>
#include <vector>

#include "cuffless/host/eval/shape_tests.hpp"

namespace cuffless::host {

namespace detail {

inline std::vector<double> sorted_sample(std::span<const double> values, std::size_t fewest) {
    check_sample(values, fewest);
    std::vector<double> sorted(values.begin(), values.end());
    std::ranges::sort(sorted);
    return sorted;
}

/// The tail itself underflows at 38 SD, which one outlier in a large sample can reach.
inline double log_normal_tail(double z) {
    if (z < 30) return std::log(normal_tail(z));
    return -z * z / 2 - std::log(z * std::sqrt(2 * std::numbers::pi)) - 1 / (z * z);
}

/// Birnbaum and Tingey's exact chance that the one-sided distance reaches `d`.
inline double smirnov_tail(std::size_t count, double d) {
    const double n = real(count);
    double sum = 0;
    double log_choices = 0;
    const auto terms = static_cast<std::size_t>(std::ceil(n * (1 - d)));
    for (std::size_t i = 0; i < terms; ++i) {
        const double j = real(i);
        if (i > 0) log_choices += std::log((n - j + 1) / j);
        sum += std::exp(log_choices + (n - j) * std::log(std::max(1 - d - j / n, 0.0)) +
                        (j - 1) * std::log(d + j / n));
    }
    return d * sum;
}

/// Durbin's exact chance that the two-sided distance stays under `d`: an element of the nth power
/// of a matrix, which is applied here to one vector.
inline double durbin_cdf(std::size_t count, double d) {
    const auto k = static_cast<std::size_t>(real(count) * d) + 1;
    const std::size_t size = 2 * k - 1;
    const double h = real(k) - real(count) * d;
    constexpr std::size_t band = 22;  // 1/22! is nothing
    std::vector<std::array<double, band>> rows(size);
    for (std::size_t i = 0; i < size; ++i) {
        double factorial = 1;
        for (std::size_t gap = 0; gap < band && gap <= i + 1; ++gap) {
            const double edges = (gap == i + 1 ? 1 : 0) + (i + 1 == size ? 1 : 0);
            const double corner = gap == size ? std::pow(std::max(2 * h - 1, 0.0), size) : 0;
            rows[i][gap] = (1 - edges * std::pow(h, gap) + corner) / factorial;
            factorial *= real(gap + 1);
        }
    }
    std::vector<double> state(size + 1);
    std::vector<double> next(size + 1);
    state[k - 1] = 1;
    double log_scale = 0;
    for (std::size_t step = 1; step <= count; ++step) {
        for (std::size_t i = 0; i < size; ++i) {
            next[i] = 0;
            for (std::size_t gap = 0; gap < band && gap <= i + 1; ++gap)
                next[i] += rows[i][gap] * state[i + 1 - gap];
        }
        const double largest = std::ranges::max(next);
        if (!(largest > 0)) return 0;
        std::ranges::transform(next, state.begin(), [=](double x) { return x / largest; });
        log_scale += std::log(largest * real(step) / real(count));
    }
    return state[k - 1] * std::exp(log_scale);
}

inline constexpr std::size_t most_for_exact_distance = 10'000;

/// The chance that the two-sided distance of so many values reaches `d`.
inline double kolmogorov_tail(std::size_t count, double d) {
    const double n = real(count);
    if (d <= 0.5 / n) return 1;
    // So far out, a sample all but never crosses on both sides.
    if (n * d * d > 4 || d >= 0.5) return both_tails(smirnov_tail(count, d));
    if (count <= most_for_exact_distance) return 1 - durbin_cdf(count, d);
    const double x = std::sqrt(n) * d + 1 / (6 * std::sqrt(n));
    if (x < 0.1) return 1;
    double sum = 0;
    for (int j = 100; j > 0; --j) sum = std::exp(-2 * j * j * x * x) - sum;
    return both_tails(sum);
}

/// The share of the orderings of two samples whose distance reaches `gap` / (m n).
inline double lattice_tail(std::size_t m, std::size_t n, std::size_t gap) {
    std::vector<double> crossed(n + 1);
    for (std::size_t i = 0; i <= m; ++i) {
        for (std::size_t j = 0; j <= n; ++j) {
            if (std::max(i * n, j * m) - std::min(i * n, j * m) >= gap) {
                crossed[j] = 1;
            } else if (j > 0) {
                crossed[j] = (real(i) * crossed[j] + real(j) * crossed[j - 1]) / real(i + j);
            }
        }
    }
    return crossed[n];
}

}  // namespace detail

TestResult anderson_darling_test(std::span<const double> values) {
    const auto sorted = detail::sorted_sample(values, 5);
    const double n = detail::real(sorted.size());
    const double centre = detail::mean(sorted);
    const double sd = detail::sample_sd(sorted);
    if (sd == 0) throw InputError("a test of normality needs values that differ");
    double statistic = -n;
    for (std::size_t i = 0; i < sorted.size(); ++i) {
        const double z = (sorted[i] - centre) / sd;
        const double weight = (2 * detail::real(i) + 1) / n;
        statistic -=
            weight * detail::log_normal_tail(-z) + (2 - weight) * detail::log_normal_tail(z);
    }
    const double a = std::min(statistic * (1 + 0.75 / n + 2.25 / (n * n)), 100.0);
    const auto curve = [=](double c0, double c1, double c2) {
        return std::exp(c0 + a * (c1 + a * c2));
    };
    if (a >= 0.6) return {statistic, curve(1.2937, -5.709, 0.0186)};
    if (a >= 0.34) return {statistic, curve(0.9177, -4.279, -1.38)};
    if (a >= 0.2) return {statistic, 1 - curve(-8.318, 42.796, -59.938)};
    return {statistic, 1 - curve(-13.436, 101.14, -223.73)};
}

TestResult kolmogorov_smirnov_test(std::span<const double> values, double mean, double sd) {
    if (!std::isfinite(mean + sd) || sd <= 0)
        throw InputError("a normal needs a mean and an SD above 0");
    const auto sorted = detail::sorted_sample(values, 1);
    const double n = detail::real(sorted.size());
    double d = 0;
    for (std::size_t i = 0; i < sorted.size(); ++i) {
        const double over = detail::normal_tail((mean - sorted[i]) / sd) - detail::real(i) / n;
        d = std::max({d, over, 1 / n - over});
    }
    return {d, detail::kolmogorov_tail(sorted.size(), d)};
}

TestResult kolmogorov_smirnov_test(std::span<const double> a, std::span<const double> b) {
    const std::array sorted{detail::sorted_sample(a, 1), detail::sorted_sample(b, 1)};
    const std::size_t m = a.size();
    const std::size_t n = b.size();
    const auto up_to = [](const std::vector<double>& sample, double x) {
        return static_cast<std::size_t>(std::ranges::upper_bound(sample, x) - sample.begin());
    };
    std::size_t gap = 0;
    for (const auto& sample : sorted) {
        for (const double x : sample) {
            const std::size_t first = up_to(sorted[0], x) * n;
            const std::size_t second = up_to(sorted[1], x) * m;
            gap = std::max(gap, std::max(first, second) - std::min(first, second));
        }
    }
    const double d = detail::real(gap) / detail::real(m * n);
    if (std::max(m, n) <= detail::most_for_exact_distance)
        return {d, detail::lattice_tail(m, n, gap)};
    return {d, detail::kolmogorov_tail((m * n + (m + n) / 2) / (m + n), d)};
}

}  // namespace cuffless::host
