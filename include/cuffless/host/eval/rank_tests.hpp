#pragma once

// Wilcoxon's tests and Bonferroni's correction. Every p is two-sided.

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/eval/moments.hpp"

namespace cuffless::host {

struct TestResult {
    double statistic;
    double p;
    double effect = no_value;  ///< Each test says which measure of effect size this is.
};

constexpr double bonferroni(double p, std::size_t comparisons) {
    return std::min(p * detail::real(comparisons), 1.0);
}

namespace detail {

CUFFLESS_DECL void check_sample(std::span<const double> values, std::size_t fewest);

CUFFLESS_DECL std::vector<double> paired_differences(std::span<const double> a,
                                                     std::span<const double> b);

struct Ranking {
    std::vector<double> ranks;  ///< From 1; equal values share their mean rank.
    double ties = 0;            ///< The sum of t³ - t over runs of t equal values.
};

CUFFLESS_DECL Ranking rank_values(std::span<const double> values);

inline double both_tails(double one_tail) { return std::min(2 * one_tail, 1.0); }

}  // namespace detail

/// For pairs. Equal pairs are dropped. It is exact for up to 50 pairs with no tie, and otherwise
/// normal, corrected for ties. The effect is the rank-biserial correlation, above 0 if `a` is
/// larger.
CUFFLESS_DECL TestResult signed_rank_test(std::span<const double> a, std::span<const double> b);

/// For independent samples; the statistic is Mann and Whitney's U of `a`. It is exact if a sample
/// has at most 8 values and none tie, and otherwise normal, corrected for ties and continuity. The
/// effect is the rank-biserial correlation, above 0 if `a` is larger.
CUFFLESS_DECL TestResult rank_sum_test(std::span<const double> a, std::span<const double> b);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/rank_tests.ipp"
#endif
