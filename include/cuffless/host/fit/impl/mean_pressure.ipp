#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <numeric>
#include <span>
#include <vector>

#include "cuffless/host/fit/mean_pressure.hpp"

namespace cuffless::host {

namespace detail {

/// From the trough before one systole to the trough before the next; NaN if any of it is invalid.
inline double cycle_mean(std::span<const float> mmhg, double systole_s, double next_systole_s) {
    // In a fast heart, 0.4 s would reach the trough of the beat before.
    const auto reach = static_cast<std::size_t>(std::min(0.4, 0.7 * (next_systole_s - systole_s)) *
                                                analysis_rate_hz);
    const auto trough_before = [&](double time_s) {
        const auto end = static_cast<std::size_t>(time_s * analysis_rate_hz);
        return std::ranges::min_element(mmhg.first(end).last(std::min(end, reach)));
    };
    const auto first = trough_before(systole_s);
    const auto last = trough_before(next_systole_s);
    if (last <= first) return no_value;
    return std::accumulate(first, last, 0.0) / static_cast<double>(last - first);
}

Eigen::VectorXd true_means(const Calibration& calibration) {
    constexpr double longest_cycle_s = 2;
    std::vector<std::vector<double>> systoles(calibration.traces.size());
    for (std::size_t t = 0; t < systoles.size(); ++t) {
        for (const auto& beat : trusted_beats(find_pressure_beats(calibration.traces[t].pressure)))
            systoles[t].push_back(beat.time_s);
    }

    Eigen::VectorXd means = Eigen::VectorXd::Constant(std::ssize(calibration.examples), no_value);
    for (Eigen::Index i = 0; i < means.size(); ++i) {
        const Example& example = calibration.examples[count(i)];
        const Trace& trace = calibration.traces[example.trace];
        const std::vector<double>& times = systoles[example.trace];
        const double r_peak_s = seconds_at(real(example.tick), example.beat.age_ticks);
        const std::size_t k = nearest(times, r_peak_s + trace.systole_lag_s);
        // Any longer, and the next beat is likely one that was not trusted.
        const double longest = std::min(longest_cycle_s, 1.7 * double{example.beat.interval_s});
        if (k + 1 < times.size() && times[k + 1] - times[k] < longest)
            means[i] = cycle_mean(trace.pressure, times[k], times[k + 1]);
    }
    return means;
}

}  // namespace detail

}  // namespace cuffless::host
