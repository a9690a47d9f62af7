#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/detail/config.hpp"

namespace cuffless::host::detail {

constexpr double real(std::size_t count) { return static_cast<double>(count); }

/// With straight lines between order statistics, as NumPy's default. 0 for no values.
CUFFLESS_DECL double quantile(std::vector<double> values, double share);

inline double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }

CUFFLESS_DECL double mean(std::span<const double> values);

CUFFLESS_DECL double root_mean_square(std::span<const double> values, double centre = 0);

/// The index of the nearest of some sorted values, of which there is at least one.
CUFFLESS_DECL std::size_t nearest(std::span<const double> sorted, double wanted);

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/detail/impl/statistics.ipp"
#endif
