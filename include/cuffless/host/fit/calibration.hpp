#pragma once

// What trainers learn from: the device's own front end, run over the recordings, with labels.

#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/alignment.hpp"
#include "cuffless/host/fit/options.hpp"
#include "cuffless/host/fit/reference.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host {

/// A good heartbeat, with its true pressures if the arterial line gave them.
struct TracedBeat {
    Heartbeat<float> beat;
    std::size_t tick;  ///< The frame that it followed.
    std::optional<Pressures<double>> reference;

    [[nodiscard]] double time_s() const {
        return detail::seconds_at(detail::real(tick), beat.age_ticks);
    }
};

/// One recording as the front end saw it.
struct Trace {
    std::vector<Frame<float>> frames;
    std::vector<TracedBeat> beats;
    std::vector<float> pressure;  ///< In mmHg at each tick of the sensor's time; NaN if invalid.
    double systole_lag_s = 0;     ///< From an R peak to its systolic peak.
};

/// Streams a trace through a fresh state as a Monitor would: `step(state, frame)`, and
/// `visit(state, traced_beat)` at every good beat.
template <class State>
void replay(const Trace& trace, auto step, auto visit) {
    const auto state = std::make_unique<State>();
    std::size_t next = 0;
    for (const TracedBeat& traced : trace.beats) {
        for (; next <= traced.tick; ++next) step(*state, trace.frames[next]);
        visit(*state, traced);
    }
}

/// A beat to learn from.
struct Example {
    Heartbeat<float> beat;
    Pressures<double> reference;
    std::size_t trace;
    std::size_t tick;
    std::size_t block;  ///< Examples are cut into long runs, since neighbours are near-copies.
    std::size_t fold;
};

struct Calibration {
    static constexpr std::size_t folds = 5;
    static constexpr std::size_t fewest_beats = 60;

    detail::Alignment alignment;
    std::vector<Trace> traces;
    std::vector<Example> examples;  ///< By recording, then by time.
    bool one_person = true;
    bool from_cuff = false;  ///< Some examples have a cuff reading for their reference.

    /// Whether the blocks left out are other people or other readings, and so as new as later data.
    [[nodiscard]] bool blocks_are_apart() const { return !one_person || from_cuff; }
};

namespace detail {

CUFFLESS_DECL void label(Trace& trace, std::span<const ReferenceBeat> references);

/// A cuff reading stands for the beats this near it.
inline constexpr double cuff_label_reach_s = 15;

CUFFLESS_DECL void add_references(Trace& trace, const Session& session);

template <FrontEnd<float> Front>
Trace trace_session(const Session& session, const Alignment& alignment) {
    Trace trace;
    StateOf<Front, float> front{SampleRate(session.rate_hz)};
    [[maybe_unused]] const double to_mg = mg_per_unit(session.accelerometer);
    for (std::size_t i = 0; i < session.ppg.samples.size(); ++i) {
        if constexpr (MovementAware<Front, float>) {
            if (const auto reading = acceleration_at(session.accelerometer, to_mg, i))
                front.push_acceleration(*reading);
        }
        front.push(
            alignment.sensors, sample_at(session, alignment.counts_per_unit, i),
            [&](const Frame<float>& frame) { trace.frames.push_back(frame); },
            [&](const Heartbeat<float>& beat) {
                if (beat.quality != Quality::good) return;
                trace.beats.push_back({beat, trace.frames.size() - 1, {}});
                trace.beats.back().beat.person = session.person;
            });
    }
    add_references(trace, session);
    return trace;
}

template <class Front>
concept HasStandardPpgBand = std::same_as<Front, typename Front::template WithPpgBand<PpgBand>>;

/// Only the standard high-pass can be undone.
template <class Front, class... Policies>
inline constexpr bool can_undo_high_pass =
    HasStandardPpgBand<Front> && (cuffless::detail::UndoesHighPass<Policies> || ...);

inline void ask_to_undo_high_pass(Trace& trace, bool undo = true) {
    for (TracedBeat& traced : trace.beats) traced.beat.undo_high_pass = undo;
}

using Tracer = Trace (*)(const Session&, const Alignment&);

CUFFLESS_DECL Calibration calibrate_with(Tracer tracer, bool uses_ecg,
                                         std::span<const Session> sessions,
                                         const FitOptions& options);

/// Gives the traces of a finished fit to `options.cache`, if there is one.
CUFFLESS_DECL void cache_traces(Tracer tracer, Calibration&& calibration,
                                std::span<const Session> sessions, const FitOptions& options);

}  // namespace detail

template <FrontEnd<float> Front>
Calibration calibrate(std::span<const Session> sessions, const FitOptions& options = {}) {
    return detail::calibrate_with(detail::trace_session<Front>, Front::uses_ecg, sessions, options);
}

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/calibration.ipp"
#endif
