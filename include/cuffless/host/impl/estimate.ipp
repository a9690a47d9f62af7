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
    name_ = piece.name;
    rate_hz_ = piece.rate_hz;
    monitor_.set_person(piece.person);
    if (!checked_) {
        checked_ = detail::check_sensors(piece, find_sensors(facts.image), facts.counts_per_unit,
                                         options_.warn);
    }

    if (mg_per_unit_ == 0 && !piece.accelerometer[0].samples.empty()) {
        mg_per_unit_ = detail::mg_per_unit(piece.accelerometer);
        if (mg_per_unit_ == 0)
            options_.warn(
                fmt::format("{}: the accelerometer is not used, as it shows no gravity and its "
                            "unit is not g, mg or m/s2",
                            piece.name));
    }

    const std::size_t length = piece.ppg.samples.size();
    std::size_t done = 0;
    for (; next_reading_ < options_.cuff_readings.size(); ++next_reading_) {
        const TimedReading& reading = options_.cuff_readings[next_reading_];
        const double before = std::floor(reading.time_s * rate_hz_) - detail::real(pushed_);
        if (before > detail::real(length - done)) break;
        const std::size_t until = done + static_cast<std::size_t>(before);
        feed(piece, std::exchange(done, until), until);
        value_or_throw(monitor_.calibrate(reading));
    }
    feed(piece, done, length);
}

void Estimation::finish() {
    end_s_ = detail::real(pushed_) / rate_hz_;
    if (next_reading_ < options_.cuff_readings.size())
        options_.cuff_readings[next_reading_].check(end_s_);
    const double latency_s =
        find_sensors(monitor_.facts().image).latency_ticks() / double{analysis_rate_hz};
    feed(std::vector(static_cast<std::size_t>(latency_s * rate_hz_),
                     Sample{missing_sample, missing_sample}));
    refusals_.report(name_, end_s_, options_.warn);
}

void Estimation::feed(const Session& piece, std::size_t begin, std::size_t end) {
    std::vector<Sample> samples;
    samples.reserve(end - begin);
    for (std::size_t i = begin; i < end; ++i) {
        if (const auto reading = detail::acceleration_at(piece.accelerometer, mg_per_unit_, i)) {
            feed(samples);
            samples.clear();
            monitor_.push_acceleration(*reading);
        }
        samples.push_back(sample_at(piece, monitor_.facts().counts_per_unit, i));
    }
    feed(samples);
}

void Estimation::feed(std::span<const Sample> samples) {
    const auto within_recording = [&](const Beat<double>& beat) {
        if (beat.time_us < 0 || static_cast<double>(beat.time_us) >= end_s_ * 1e6) return;
        refusals_.count(beat);
        on_beat_(beat);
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
