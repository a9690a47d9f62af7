#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <numeric>
#include <span>
#include <vector>

#include "cuffless/host/eval/rank_tests.hpp"

namespace cuffless::host {

namespace detail {

void check_sample(std::span<const double> values, std::size_t fewest) {
    if (values.size() < fewest)
        throw InputError("this test needs {} values in a sample, not {}", fewest, values.size());
    if (!std::ranges::all_of(values, [](double x) { return std::isfinite(x); }))
        throw InputError("a sample holds a value that is not a number");
}

std::vector<double> paired_differences(std::span<const double> a, std::span<const double> b) {
    if (a.size() != b.size())
        throw InputError("paired samples differ in size: {} and {}", a.size(), b.size());
    std::vector<double> result(a.size());
    std::ranges::transform(a, b, result.begin(), std::minus{});
    return result;
}

Ranking rank_values(std::span<const double> values) {
    std::vector<double> sorted(values.begin(), values.end());
    std::ranges::sort(sorted);
    Ranking ranking;
    for (const double x : values) {
        const auto run = std::ranges::equal_range(sorted, x);
        const double length = real(run.size());
        ranking.ranks.push_back(static_cast<double>(run.begin() - sorted.begin()) +
                                (length + 1) / 2);
        ranking.ties += length * length - 1;
    }
    return ranking;
}

/// The chance that a random subset of 1 to n sums to at most `sum`.
inline double signed_rank_tail(std::size_t n, std::size_t sum) {
    std::vector<double> ways(sum + 1);
    ways[0] = 1;
    for (std::size_t rank = 1; rank <= n; ++rank) {
        for (std::size_t s = sum; s >= rank; --s) ways[s] += ways[s - rank];
    }
    return std::accumulate(ways.begin(), ways.end(), 0.0) / std::exp2(real(n));
}

/// The chance that U is at most `u`, from the coefficients of the Gaussian binomial.
inline double rank_sum_tail(std::size_t fewer, std::size_t more, std::size_t u) {
    std::vector<double> ways(u + 1);
    ways[0] = 1;
    double all = 1;
    for (std::size_t i = 1; i <= fewer; ++i) {
        for (std::size_t s = u; s >= more + i; --s) ways[s] -= ways[s - more - i];
        for (std::size_t s = i; s <= u; ++s) ways[s] += ways[s - i];
        all *= real(more + i) / real(i);
    }
    return std::accumulate(ways.begin(), ways.end(), 0.0) / all;
}

}  // namespace detail

TestResult signed_rank_test(std::span<const double> a, std::span<const double> b) {
    auto differences = detail::paired_differences(a, b);
    detail::check_sample(differences, 1);
    const bool zeros = std::erase(differences, 0.0) > 0;
    if (differences.empty()) return {0, 1, 0};
    const auto [ranks, ties] =
        detail::rank_values(detail::each(differences, [](double d) { return std::abs(d); }));
    const double n = detail::real(ranks.size());
    const double total = n * (n + 1) / 2;
    double above = 0;
    for (std::size_t i = 0; i < ranks.size(); ++i) above += differences[i] > 0 ? ranks[i] : 0;
    const double smaller = std::min(above, total - above);
    const double sd = std::sqrt(total * (2 * n + 1) / 12 - ties / 48);
    const double tail =
        n <= 50 && ties == 0 && !zeros
            ? detail::signed_rank_tail(ranks.size(), static_cast<std::size_t>(smaller))
            : detail::normal_tail((total / 2 - smaller) / sd);
    return {smaller, detail::both_tails(tail), 2 * above / total - 1};
}

TestResult rank_sum_test(std::span<const double> a, std::span<const double> b) {
    detail::check_sample(a, 1);
    detail::check_sample(b, 1);
    std::vector<double> both(a.begin(), a.end());
    both.insert(both.end(), b.begin(), b.end());
    const auto [ranks, ties] = detail::rank_values(both);
    const double n = detail::real(both.size());
    const double pairs = detail::real(a.size()) * detail::real(b.size());
    const double u = std::accumulate(ranks.begin(), ranks.begin() + std::ssize(a), 0.0) -
                     detail::real(a.size()) * detail::real(a.size() + 1) / 2;
    const double smaller = std::min(u, pairs - u);
    const std::size_t fewer = std::min(a.size(), b.size());
    const double sd = std::sqrt(pairs / 12 * (n + 1 - ties / (n * (n - 1))));
    if (!(sd > 0)) return {u, 1, 0};
    const double tail =
        fewer <= 8 && ties == 0
            ? detail::rank_sum_tail(fewer, both.size() - fewer, static_cast<std::size_t>(smaller))
            : detail::normal_tail((pairs / 2 - smaller - 0.5) / sd);
    return {u, detail::both_tails(tail), 2 * u / pairs - 1};
}

}  // namespace cuffless::host
