#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/trace_cache.hpp"

namespace cuffless::host {

namespace detail {

void label(Trace& trace, std::span<const ReferenceBeat> references) {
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

inline void label_by_cuff(Trace& trace, const Session& session) {
    for (const TimedReading& reading : session.cuff_readings) {
        reading.check(session.seconds());
        const double time_s = DeviceClock(session.rate_hz).device_s(reading.time_s);
        auto near = std::ranges::lower_bound(trace.beats, time_s - cuff_label_reach_s, {},
                                             &TracedBeat::time_s);
        for (; near != trace.beats.end() && near->time_s() <= time_s + cuff_label_reach_s; ++near)
            near->reference = {reading.mmhg.systolic, reading.mmhg.diastolic};
    }
}

void add_references(Trace& trace, const Session& session) {
    trace.pressure = resample_pressure(session.abp, session.rate_hz);
    label(trace, trusted_beats(find_pressure_beats(trace.pressure)));
    if (session.abp.samples.empty()) label_by_cuff(trace, session);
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

inline Trace trace_or_borrow(Tracer tracer, const Session& session, const Alignment& alignment,
                             const FitOptions& options) {
    if (CachedSession* cached = find_cached(session, options)) {
        const std::shared_ptr<Trace> trace = std::exchange(cached->trace, nullptr);
        if (trace && cached->tracer == tracer &&
            cached->alignment == alignment_key(alignment.sensors, alignment.counts_per_unit))
            return std::move(*trace);
    }
    Trace trace = tracer(session, alignment);
    trace.frames.shrink_to_fit();  // a cohort's traces are all held at once
    trace.beats.shrink_to_fit();
    trace.pressure.shrink_to_fit();
    return trace;
}

void cache_traces(Tracer tracer, Calibration&& calibration, std::span<const Session> sessions,
                  const FitOptions& options) {
    const auto lock = lock_cache(options);
    for (std::size_t i = 0; i < sessions.size(); ++i) {
        CachedSession* cached = find_cached(sessions[i], options);
        if (cached == nullptr) continue;
        cached->trace = std::make_shared<Trace>(std::move(calibration.traces[i]));
        cached->tracer = tracer;
        cached->alignment =
            alignment_key(calibration.alignment.sensors, calibration.alignment.counts_per_unit);
    }
}

Calibration calibrate_with(Tracer tracer, bool uses_ecg, std::span<const Session> sessions,
                           const FitOptions& options) {
    const auto lock = lock_cache(options);
    if (options.cache) options.cache->uses_ecg = uses_ecg;
    Calibration calibration{align(sessions, uses_ecg, options),
                            std::vector<Trace>(sessions.size()),
                            {},
                            options.same_person || sessions.size() == 1};
    run_stage(options, "finding beats", sessions.size(), [&](std::size_t i) {
        calibration.traces[i] =
            trace_or_borrow(tracer, sessions[i], calibration.alignment, options);
    });
    std::size_t good = 0;
    for (const Trace& trace : calibration.traces) good += trace.beats.size();
    calibration.examples.reserve(good);
    for (std::size_t i = 0; i < sessions.size(); ++i) {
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

}  // namespace cuffless::host
