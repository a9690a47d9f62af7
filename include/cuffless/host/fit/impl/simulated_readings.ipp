#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "cuffless/host/fit/simulated_readings.hpp"

namespace cuffless::host::detail {

std::vector<SimulatedReading> simulate_readings(const Calibration& calibration) {
    constexpr std::size_t most_readings = 800;
    constexpr std::size_t beats_each = 20;
    constexpr double reach_minutes = cuffless::detail::cuff_averaging_s / 60.0;
    const auto& examples = calibration.examples;
    // Beats that a real cuff labelled share one label, so a later beat must belong to another.
    const double least_age = calibration.from_cuff ? 2 * cuff_label_reach_s / 60 : reach_minutes;

    std::vector<SimulatedReading> readings;
    const std::size_t stride = std::max<std::size_t>(8, examples.size() / most_readings + 1);
    for (std::size_t at = stride; at < examples.size(); at += stride) {
        const auto first_after = [&](double minutes) {
            const auto found = std::ranges::partition_point(examples, [&](const Example& e) {
                return e.trace < examples[at].trace ||
                       (e.trace == examples[at].trace &&
                        minutes_between(examples[at], e) <= minutes);
            });
            return static_cast<std::size_t>(found - examples.begin());
        };
        const std::size_t first = first_after(-reach_minutes);
        const std::size_t last = first_after(HUGE_VAL) - 1;
        const double span = minutes_between(examples[at], examples[last]);
        SimulatedReading simulated{at, first_after(reach_minutes), {}, {}};
        if (span <= least_age || simulated.end - first < 8) continue;

        for (std::size_t i = first; i < simulated.end; ++i) {
            for (std::size_t p = 0; p < 2; ++p)
                simulated.reading[p] += examples[i].reference[p] / real(simulated.end - first);
        }
        for (std::size_t k = 0; k < beats_each; ++k) {
            const std::size_t beat =
                first_after(least_age * std::pow(span / least_age, (real(k) + 0.5) / beats_each));
            if (beat <= last && (simulated.later.empty() || beat != simulated.later.back()))
                simulated.later.push_back(beat);
        }
        readings.push_back(std::move(simulated));
    }
    return readings;
}

}  // namespace cuffless::host::detail
