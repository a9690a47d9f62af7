#pragma once
// Cuff readings made up from the calibration's own pressures, to learn how a reading ages.

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/host/detail/config.hpp"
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
CUFFLESS_DECL std::vector<SimulatedReading> simulate_readings(const Calibration& calibration);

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

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/simulated_readings.ipp"
#endif
