#pragma once

// How far the figures would change with other people. A group counts as one person.

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/metrics.hpp"

namespace cuffless::host {
namespace detail {

inline constexpr std::array bootstrapped{&Metrics::mean_error, &Metrics::error_sd, &Metrics::mae,
                                         &Metrics::ratio,      &Metrics::r,        &Metrics::cover,
                                         &Metrics::width};

}  // namespace detail

/// The bounds of a 95% percentile bootstrap interval for each of `Summary::headline`'s yield, MAE,
/// ratio, r, cover, width, mean error and error SD. They are NaN for fewer than two people, as are
/// the other figures.
struct Confidence {
    Scores low;
    Scores high;
};

/// It draws whole people 2,000 times, and gives the same for the same people in any order.
CUFFLESS_DECL Confidence confidence(const Summary& summary, Protocol protocol);

/// Two methods, on the beats that both answered for.
struct Comparison {
    std::string first;
    std::string second;
    Target target;
    std::size_t people = 0;
    double mae_difference = no_value;  ///< The first's less the second's, as a mean over people.
    double low = no_value;             ///< Its bootstrap interval, which is not corrected.
    double high = no_value;
    /// Of the signed-rank test of the people's MAEs, corrected for the number of comparisons.
    double p = no_value;
};

/// Each pair of methods on systolic pressure, and then on diastolic.
CUFFLESS_DECL std::vector<Comparison> compare_methods(const Evaluation& evaluation);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/confidence.ipp"
#endif
