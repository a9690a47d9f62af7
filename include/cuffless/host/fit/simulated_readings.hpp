#pragma once
// Cuff readings made up from the calibration's own pressures, to learn how a reading ages.

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/model/anchor.hpp"
#include "cuffless/monitor/cuff.hpp"

namespace cuffless::host::detail {

/// A reading, and later beats of the same recording that had no part in it. All are examples.
struct SimulatedReading {
    std::size_t at;
    std::size_t end;  ///< After the last beat that the reading averages.
    Pressures<double> reading;
    std::vector<std::size_t> later;
};

inline double minutes_between(const Example& from, const Example& to) {
    return (real(to.tick) - real(from.tick)) / analysis_rate_hz / 60;
}

/// At most 16,000 pairs of a reading and a later beat, with ages spread evenly on a log scale.
inline std::vector<SimulatedReading> simulate_readings(const Calibration& calibration) {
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

/// The device's anchor after the examples up to `end`, with a reading taken at `at`.
template <std::size_t N, std::size_t Span = 16>
auto replay_anchor(std::span<const Example> examples, const Eigen::MatrixXf& values, std::size_t at,
                   std::size_t end) {
    cuffless::detail::Anchor<float, N, Span> anchor;
    for (std::size_t i = at - std::min(at, 3 * Span); i < end; ++i) {
        if (examples[i].trace != examples[at].trace) continue;
        const CuffPhase after = i == at ? CuffPhase::begins : CuffPhase::averaging;
        anchor.push(row_of<N>(values, i), i < at ? CuffPhase::none : after);
    }
    return anchor;
}

}  // namespace cuffless::host::detail
