#pragma once

// Rinkevičius's published pipeline. It looks ahead, so it is for recordings, and needs no settling.

#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/features/fiducials.hpp"
#include "cuffless/features/last_pulse.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/features.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host {

/// A PPG after a zero-phase band-pass of 0.4 to 7 Hz, less a cubic spline through its feet.
struct CleanPpg {
    /// One whole pulse, from its foot to the next, in ticks.
    struct Extent {
        std::size_t foot;     ///< The trough before the upstroke.
        double tangent_foot;  ///< Where the steepest tangent meets the level of that trough.
        double half_rise;
        std::size_t end;
    };

    /// At the analysis rate, upright, and in the recording's unit. NaN where there is no signal.
    std::vector<double> samples;
    std::vector<Extent> pulses;  ///< From the mountaineer detector. No quality index has seen them.
    int sign = 1;                ///< -1 if the recording was turned over.

    /// For `find_fiducials`, `PulseShape::of` or `PulseTiming::of`.
    [[nodiscard]] CUFFLESS_DECL WholePulse<double> cut(const Extent& extent) const;
};

/// Each stretch between gaps is filtered by itself; one of a second or two is enough.
CUFFLESS_DECL CleanPpg clean_ppg(std::span<const double> ppg, double rate_hz);

/// The `PulseShape` of each whole pulse, at the time of its peak. `smooth()` does the paper's last
/// step.
CUFFLESS_DECL FeatureColumns offline_features(const Session& session);

namespace detail {

/// The same for `PulseTiming`. Without an ECG the arrival times are `missing`.
CUFFLESS_DECL FeatureColumns offline_timing(const Session& session);

}  // namespace detail

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/impl/offline.ipp"
#endif
