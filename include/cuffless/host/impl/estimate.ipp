#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/estimate.hpp"

namespace cuffless::host {

Estimation::Estimation(AnyMonitor& monitor, EstimateOptions options, OnBeat on_beat)
    : monitor_(monitor), options_(std::move(options)), on_beat_(std::move(on_beat)) {
    std::ranges::sort(options_.cuff_readings, {}, &TimedReading::time_s);
    for (const TimedReading& reading : options_.cuff_readings) reading.check();
}

void Estimation::push(const Session& piece) {
    const AnyMonitor::Facts& facts = monitor_.facts();
    if (facts.uses_ecg && piece.ecg.samples.size() != piece.ppg.samples.size())
        throw InputError("{}: this model needs an ECG", piece.name);
    rate_hz_ = piece.rate_hz;
    monitor_.set_person(piece.person);
    if (!checked_) {
        checked_ = detail::check_sensors(piece, find_sensors(facts.image), facts.counts_per_unit,
                                         options_.warn);
    }

    std::vector<Sample> samples(piece.ppg.samples.size());
    for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] = sample_at(piece, facts.counts_per_unit, i);
    std::span<const Sample> rest = samples;
    for (; next_reading_ < options_.cuff_readings.size(); ++next_reading_) {
        const TimedReading& reading = options_.cuff_readings[next_reading_];
        const double before = std::floor(reading.time_s * rate_hz_) - detail::real(pushed_);
        if (before > detail::real(rest.size())) break;
        const auto count = static_cast<std::size_t>(before);
        feed(rest.first(count));
        rest = rest.subspan(count);
        value_or_throw(monitor_.calibrate(reading));
    }
    feed(rest);
}

void Estimation::finish() {
    end_s_ = detail::real(pushed_) / rate_hz_;
    if (next_reading_ < options_.cuff_readings.size())
        options_.cuff_readings[next_reading_].check(end_s_);
    const double latency_s =
        find_sensors(monitor_.facts().image).latency_ticks() / double{analysis_rate_hz};
    feed(std::vector(static_cast<std::size_t>(latency_s * rate_hz_),
                     Sample{missing_sample, missing_sample}));
}

void Estimation::feed(std::span<const Sample> samples) {
    const auto within_recording = [&](const Beat<double>& beat) {
        if (beat.time_us >= 0 && static_cast<double>(beat.time_us) < end_s_ * 1e6) on_beat_(beat);
    };
    monitor_.push(samples, within_recording, options_.on_wave);
    pushed_ += samples.size();
}

std::vector<Beat<double>> estimate(AnyMonitor& monitor, const Session& session,
                                   const EstimateOptions& options) {
    std::vector<Beat<double>> beats;
    Estimation estimation(monitor, options,
                          [&](const Beat<double>& beat) { beats.push_back(beat); });
    estimation.push(session);
    estimation.finish();
    return beats;
}

}  // namespace cuffless::host
