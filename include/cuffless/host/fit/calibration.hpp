#pragma once

// What trainers learn from: the device's own front end, run over the recordings, with labels.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "cuffless/beat/heartbeat.hpp"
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
};

namespace detail {

inline void label(Trace& trace, std::span<const ReferenceBeat> references) {
    std::vector<double> peaks(trace.beats.size());
    std::vector<double> systoles(references.size());
    std::ranges::transform(trace.beats, peaks.begin(), &TracedBeat::time_s);
    std::ranges::transform(references, systoles.begin(), &ReferenceBeat::time_s);
    const auto lag = find_lag(peaks, systoles, -0.1, usual_systole_lag_s, 1.0);
    if (!lag) return;
    trace.systole_lag_s = *lag;
    for (TracedBeat& traced : trace.beats) {
        const double wanted = traced.time_s() + *lag;
        const ReferenceBeat& found = references[nearest(systoles, wanted)];
        if (std::abs(found.time_s - wanted) < std::min(0.2, 0.5 * double{traced.beat.interval_s})) {
            traced.reference = {found.systolic, found.diastolic};
        }
    }
}

/// A cuff reading stands for the beats this near it.
inline constexpr double cuff_label_reach_s = 15;

inline void label_by_cuff(Trace& trace, const Session& session) {
    for (const TimedReading& reading : session.cuff_readings) {
        reading.check(session.seconds());
        auto near = std::ranges::lower_bound(trace.beats, reading.time_s - cuff_label_reach_s, {},
                                             &TracedBeat::time_s);
        for (; near != trace.beats.end() && near->time_s() <= reading.time_s + cuff_label_reach_s;
             ++near)
            near->reference = {reading.mmhg.systolic, reading.mmhg.diastolic};
    }
}

inline void add_references(Trace& trace, const Session& session) {
    trace.pressure = resample_pressure(session.abp, session.rate_hz);
    label(trace, trusted_beats(find_pressure_beats(trace.pressure)));
    if (session.abp.samples.empty()) label_by_cuff(trace, session);
}

template <FrontEnd<float> Front>
Trace trace_session(const Session& session, const Alignment& alignment) {
    Trace trace;
    StateOf<Front, float> front{SampleRate(session.rate_hz)};
    for (std::size_t i = 0; i < session.ppg.samples.size(); ++i) {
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

/// Numbers the examples, with a new number wherever `apart` says so of two neighbours.
std::vector<std::size_t> number_runs(std::span<const Example> examples, auto apart) {
    std::vector<std::size_t> runs(examples.size());
    for (std::size_t i = 1; i < runs.size(); ++i)
        runs[i] = runs[i - 1] + (apart(examples[i - 1], examples[i]) ? 1 : 0);
    return runs;
}

/// Two blocks a fold. With enough people a block holds whole recordings, and it never splits the
/// beats of one cuff reading.
inline void assign_folds(Calibration& calibration) {
    constexpr std::size_t most_blocks = 2 * Calibration::folds;
    auto& examples = calibration.examples;
    auto runs = number_runs(examples, [](auto& a, auto& b) { return a.trace != b.trace; });
    if (calibration.one_person || runs.back() + 1 < most_blocks) {
        runs = number_runs(examples, [&](const Example& a, const Example& b) {
            return !calibration.from_cuff || a.trace != b.trace ||
                   a.reference.systolic != b.reference.systolic ||
                   real(b.tick - a.tick) > 2 * cuff_label_reach_s * analysis_rate_hz;
        });
    }
    const std::size_t count = runs.back() + 1;
    if (count < Calibration::folds) {
        throw InputError(
            "too little calibration: {} cuff readings have good signal near them, and {} are "
            "needed",
            count, Calibration::folds);
    }
    for (std::size_t i = 0; i < examples.size(); ++i) {
        examples[i].block = runs[i] * std::min(count, most_blocks) / count;
        examples[i].fold = examples[i].block % Calibration::folds;
    }
}

using Tracer = Trace (*)(const Session&, const Alignment&);

inline Calibration calibrate_with(Tracer tracer, bool uses_ecg, std::span<const Session> sessions,
                                  const FitOptions& options) {
    Calibration calibration{align(sessions, uses_ecg, options),
                            std::vector<Trace>(sessions.size()),
                            {},
                            options.same_person || sessions.size() == 1};
    run_stage(options, "finding beats", sessions.size(), [&](std::size_t i) {
        calibration.traces[i] = tracer(sessions[i], calibration.alignment);
    });
    std::size_t good = 0;
    for (std::size_t i = 0; i < sessions.size(); ++i) {
        good += calibration.traces[i].beats.size();
        if (sessions[i].abp.samples.empty()) calibration.from_cuff = true;
        for (const auto& [beat, tick, reference] : calibration.traces[i].beats) {
            if (reference) calibration.examples.push_back({beat, *reference, i, tick, 0, 0});
        }
    }
    if (calibration.examples.size() < Calibration::fewest_beats) {
        throw InputError(
            "too little calibration: {} beats have good signal, {} of them a valid pressure, and "
            "{} are needed",
            good, calibration.examples.size(), Calibration::fewest_beats);
    }
    assign_folds(calibration);
    return calibration;
}

}  // namespace detail

template <FrontEnd<float> Front>
Calibration calibrate(std::span<const Session> sessions, const FitOptions& options = {}) {
    return detail::calibrate_with(detail::trace_session<Front>, Front::uses_ecg, sessions, options);
}

}  // namespace cuffless::host
