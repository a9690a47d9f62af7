#pragma once

// Tests a fitted model on one person. A protocol of your own needs only this and a `Method`.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/moments.hpp"
#include "cuffless/host/eval/outcome.hpp"
#include "cuffless/host/fit/reference.hpp"
#include "cuffless/host/method.hpp"

namespace cuffless::host {
namespace detail {

/// From a beat's R peak to its systolic pressure, as a rule.
inline constexpr double peak_to_systole_s = 0.3;

inline TrueBeat with_mean(double time_s, double systolic, double diastolic) {
    return {time_s, {{systolic, diastolic, std::lerp(diastolic, systolic, 1.0 / 3)}}};
}

inline TrueBeat as_beat(const TimedReading& reading) {
    return with_mean(reading.time_s, reading.mmhg.systolic, reading.mmhg.diastolic);
}

/// The first sample at or after a time, kept within a signal of that size.
inline std::size_t sample_from(double time_s, double rate_hz, std::size_t size) {
    return static_cast<std::size_t>(std::clamp(std::ceil(time_s * rate_hz), 0.0, real(size)));
}

CUFFLESS_DECL double usual_interval_s(std::span<const TrueBeat> beats);

}  // namespace detail

/// The trusted beats of a session's arterial line or table. A beat's mean pressure is over its
/// cycle, or a third of the way up its pulse where the cycle is not whole.
CUFFLESS_DECL std::vector<TrueBeat> true_beats(const Session& session);

/// The mean and SD of the beats that a method learns from.
CUFFLESS_DECL Baseline baseline_of(std::span<const TrueBeat> beats);

/// One person's beats, divided.
struct Trial {
    std::vector<TrueBeat> test;
    Baseline baseline = {};
    double interval_s = 1;  ///< From beat to beat, as a rule.
    std::vector<TimeRange> calibration = {};
    std::vector<TrueBeat> calibration_beats = {};
    std::vector<TimedReading> cuff_readings = {};
    bool follows_readings = false;  ///< The baseline is made of those readings, and is no constant.
    bool tests_readings = false;    ///< `test` holds readings, for want of a continuous pressure.
};

/// Tests every beat but those in or within 2 s of the calibration, whose mean is the baseline.
CUFFLESS_DECL Trial make_trial(std::span<const TrueBeat> beats,
                               std::vector<TimeRange> calibration = {});

namespace detail {

/// The last of some estimates, with the mean of their pressures and of their intervals' bounds.
CUFFLESS_DECL Beat<double> mean_estimate(std::span<const Beat<double>> beats);

/// Both are at the analysis rate, with NaN where they are not to be compared.
CUFFLESS_DECL std::optional<WaveformError> compare_waveforms(std::span<const float> estimate,
                                                             std::span<const float> truth,
                                                             double constant);

}  // namespace detail

/// Streams the whole session through the model, which sees no pressure but the cuff readings.
CUFFLESS_DECL Outcome run_trial(const Method& method, ImageBytes model, const Session& session,
                                const Trial& trial);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/trial.ipp"
#endif
