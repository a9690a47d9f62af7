#pragma once

// Lets the fits of a cross-validation share their work on each recording.

#include <array>
#include <map>
#include <mutex>
#include <optional>
#include <tuple>

#include "cuffless/host/fit/calibration.hpp"

namespace cuffless::host::detail {

/// The size and the polarity of a session's beats.
struct SignalSurvey {
    double ecg_amplitude;
    double ppg_amplitude;
    double qrs_bias;
    double ppg_bias;
};

/// Equal for alignments that give equal traces.
inline auto alignment_key(const Alignment& alignment) {
    const auto& [sensors, counts] = alignment;
    return std::tuple{
        counts.ecg,        counts.ppg,       sensors.ecg.shift,         sensors.ecg.sign,
        sensors.ppg.shift, sensors.ppg.sign, sensors.pulse_delay_ticks, sensors.early_search_ticks};
}

/// What earlier fits found in one session. None of it depends on another session, so no fold learns
/// from another.
struct CachedSession {
    std::optional<SignalSurvey> survey;
    std::array<std::optional<double>, 2> pulse_lag_s;  ///< Of the PPG as it is, and inverted.
    std::optional<Trace> trace;                        ///< A fit borrows it, to hold no copy.
    Tracer tracer = nullptr;
    Alignment alignment = {};
};

struct TraceCache {
    /// By the address of the PPG's samples, which a move keeps and a copy does not. The cache's
    /// owner lists the sessions, and must not change them.
    std::map<const double*, CachedSession> sessions;
    std::optional<bool> uses_ecg;  ///< Of the last front end that traced them.
    std::mutex mutex;
};

/// Null if the session is not cached.
inline CachedSession* find_cached(const Session& session, const FitOptions& options) {
    if (!options.cache || session.ppg.samples.empty()) return nullptr;
    const auto found = options.cache->sessions.find(session.ppg.samples.data());
    return found == options.cache->sessions.end() ? nullptr : &found->second;
}

inline std::unique_lock<std::mutex> lock_cache(const FitOptions& options) {
    return options.cache ? std::unique_lock(options.cache->mutex) : std::unique_lock<std::mutex>();
}

}  // namespace cuffless::host::detail
