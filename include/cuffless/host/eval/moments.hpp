#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <numbers>
#include <span>
#include <vector>

#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/io/recording.hpp"

namespace cuffless::host::detail {

/// One number from each item.
std::vector<double> each(const auto& items, auto measure) {
    std::vector<double> values;
    values.reserve(std::size(items));
    for (const auto& item : items)
        values.push_back(static_cast<double>(std::invoke(measure, item)));
    return values;
}

/// NaN for no items.
double mean_of(const auto& items, auto measure) {
    return std::empty(items) ? no_value : mean(each(items, measure));
}

inline double squares_about_mean(std::span<const double> values) {
    // Measured from the first value, so that equal values give exactly 0.
    const auto shifted = each(values, [&](double x) { return x - values.front(); });
    return std::pow(root_mean_square(shifted, mean(shifted)), 2) * real(values.size());
}

/// Divides by one less than the count; NaN for fewer than two values.
inline double sample_sd(std::span<const double> values) {
    if (values.size() < 2) return no_value;
    return std::sqrt(squares_about_mean(values) / real(values.size() - 1));
}

/// 0 if either does not vary.
inline double pearson_r(std::span<const double> a, std::span<const double> b) {
    const double scale = std::sqrt(squares_about_mean(a) * squares_about_mean(b));
    const double mean_a = mean(a);
    const double mean_b = mean(b);
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - mean_a) * (b[i] - mean_b);
    return scale > 0 ? sum / scale : 0;
}

/// The share of a standard normal that lies above `z`.
inline double normal_tail(double z) { return 0.5 * std::erfc(z / std::numbers::sqrt2); }

}  // namespace cuffless::host::detail
