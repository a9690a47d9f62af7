#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/beat/block_range.hpp"
#include "cuffless/host/signal/counts.hpp"

namespace cuffless::host {

double beat_amplitude(std::span<const double> samples, double rate_hz) {
    const auto block = static_cast<std::size_t>(2 * rate_hz) + 1;
    std::vector<double> ranges;
    for (std::size_t start = 0; start < samples.size(); start += block) {
        cuffless::detail::BlockRange<double> range(static_cast<std::int32_t>(rate_hz));
        for (const double x : samples.subspan(start, std::min(block, samples.size() - start))) {
            if (std::isfinite(x)) range.push(x);
        }
        if (const auto [low, high] = range.take(); high > low) ranges.push_back(high - low);
    }
    return detail::median(std::move(ranges));
}

std::int32_t to_counts(double value, double counts_per_unit) {
    const double counts = std::nearbyint(value * counts_per_unit);
    return std::abs(counts) < 0x1p31 ? static_cast<std::int32_t>(counts) : missing_sample;
}

Scaling choose_scaling(std::span<const double> samples, double amplitude) {
    if (!(amplitude > 0) || !std::isfinite(amplitude)) return {};
    const bool counts = std::ranges::all_of(samples, [](double x) {
        return std::isnan(x) || (x == std::nearbyint(x) && std::abs(x) < 0x1p31);
    });
    std::vector<double> sizes;
    for (std::size_t i = 0; i < samples.size(); i += samples.size() / 1000 + 1) {
        if (std::isfinite(samples[i])) sizes.push_back(std::abs(samples[i]));
    }
    const double room = 0x1p30 / (detail::median(std::move(sizes)) + amplitude);
    const double power =
        std::min(std::ceil(std::log10(2000 / amplitude)), std::floor(std::log10(room)));
    const double factor = counts ? 1 : std::pow(10, std::clamp(power, -300.0, 300.0));
    const double shift = std::clamp(std::round(std::log2(amplitude * factor)), 0.0, 30.0);
    return {factor, {static_cast<std::int32_t>(shift), 1}};
}

}  // namespace cuffless::host
