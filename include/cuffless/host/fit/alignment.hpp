#pragma once

// Finds how the sensors are scaled and how far one channel lags another.

#include <optional>
#include <span>
#include <vector>

#include "cuffless/host/beats.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/fit/options.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host::detail {

/// From an R peak to the radial systolic peak, and to a finger pulse's half rise, in an adult at
/// rest.
inline constexpr double usual_systole_lag_s = 0.3;
inline constexpr double usual_pulse_lag_s = 0.3;

/// The R peaks; with no ECG, where the arterial line's beats suggest that they were.
CUFFLESS_DECL std::vector<double> beat_origins(const Session& session);

/// The usual time from each cause to its effect, between two bounds.
///
/// A monitor's delay can exceed a beat, so several lags fit. The true one varies least from beat to
/// beat, because the others take on the changes of the interval; a tie goes to the likelier lag.
CUFFLESS_DECL std::optional<double> find_lag(std::span<const double> causes,
                                             std::span<const double> effects, double shortest,
                                             double likely, double longest);

struct Alignment {
    Sensors sensors;
    CountsPerUnit counts_per_unit;
};

CUFFLESS_DECL Alignment align(std::span<const Session> sessions, bool uses_ecg,
                              const FitOptions& options);

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/alignment.ipp"
#endif
