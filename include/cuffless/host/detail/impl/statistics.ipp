#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

#include "cuffless/host/detail/statistics.hpp"

namespace cuffless::host::detail {

double quantile(std::vector<double> values, double share) {
    if (values.empty()) return 0;
    const double position = share * real(values.size() - 1);
    const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
    std::nth_element(values.begin(), below, values.end());
    if (below + 1 == values.end()) return *below;
    return std::lerp(*below, *std::min_element(below + 1, values.end()),
                     position - std::floor(position));
}

double mean(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) /
           real(std::max<std::size_t>(values.size(), 1));
}

double root_mean_square(std::span<const double> values, double centre) {
    double sum = 0;
    for (const double x : values) sum += (x - centre) * (x - centre);
    return std::sqrt(sum / real(std::max<std::size_t>(values.size(), 1)));
}

std::size_t nearest(std::span<const double> sorted, double wanted) {
    const auto above =
        static_cast<std::size_t>(std::ranges::lower_bound(sorted, wanted) - sorted.begin());
    if (above == sorted.size()) return above - 1;
    return above > 0 && wanted - sorted[above - 1] < sorted[above] - wanted ? above - 1 : above;
}

}  // namespace cuffless::host::detail
