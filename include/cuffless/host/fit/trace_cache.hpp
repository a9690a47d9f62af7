#pragma once

// Lets the fits of a cross-validation share their work on each recording.

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "cuffless/host/fit/options.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host {
struct Trace;
}

namespace cuffless::host::detail {

struct Alignment;

/// The size and the polarity of a session's beats.
struct SignalSurvey {
    double ecg_amplitude;
    double ppg_amplitude;
    double qrs_bias;
    double ppg_bias;
};

using AlignmentKey = std::array<double, 8>;

/// Equal for alignments that give equal traces.
inline AlignmentKey alignment_key(const Sensors& sensors, CountsPerUnit counts) {
    const auto wide = [](std::int32_t x) { return static_cast<double>(x); };
    return {counts.ecg,
            counts.ppg,
            wide(sensors.ecg.shift),
            wide(sensors.ecg.sign),
            wide(sensors.ppg.shift),
            wide(sensors.ppg.sign),
            wide(sensors.pulse_delay_ticks),
            wide(sensors.early_search_ticks)};
}

/// What earlier fits found in one session. None of it depends on another session, so no fold learns
/// from another.
struct CachedSession {
    std::optional<SignalSurvey> survey;
    std::array<std::optional<double>, 2> pulse_lag_s;  ///< Of the PPG as it is, and inverted.
    std::shared_ptr<Trace> trace;                      ///< A fit borrows it, to hold no copy.
    Trace (*tracer)(const Session&, const Alignment&) = nullptr;
    AlignmentKey alignment = {};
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
