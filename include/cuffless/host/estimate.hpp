#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "cuffless/host/provenance.hpp"
#include "cuffless/host/session.hpp"
#include "cuffless/monitor/monitor.hpp"

namespace cuffless::host {

struct EstimateOptions {
    /// From `counts_per_unit(model)`. The default takes the recording's values as counts.
    CountsPerUnit counts_per_unit;

    /// If set, is given the waveform of a Monitor that has one.
    std::function<void(const WavePoint<double>&)> on_wave = nullptr;
    Warn warn = ignore_warning;
};

/// The factors that `fit` stored. An exported image has none, and takes counts.
inline CountsPerUnit counts_per_unit(ImageBytes model) {
    const Provenance* provenance = find_provenance(model);
    return provenance == nullptr ? CountsPerUnit{} : provenance->counts_per_unit;
}

/// Exact, from every scalar.
template <Scalar T>
Beat<double> widen(const Beat<T>& beat) {
    const auto wide = [](T x) { return static_cast<double>(x); };
    const auto pressure = [&](const Pressure<T>& p) {
        return Pressure<double>{wide(p.value), wide(p.sd), wide(p.low), wide(p.high)};
    };
    return {beat.time_us,
            pressure(beat.systolic),
            pressure(beat.diastolic),
            wide(beat.mean_pressure),
            wide(beat.heart_rate_bpm),
            beat.status};
}

namespace detail {

inline void check_sensors(const Session& session, const Sensors& sensors,
                          const EstimateOptions& options) {
    const auto check_size = [&](const Signal& signal, Scaling scaling) {
        const double times = beat_amplitude(signal.samples, session.rate_hz) / scaling.amplitude();
        if (times == 0 || (times > 0.25 && times < 4)) return;
        options.warn(
            fmt::format("{}: beats in {} are {:.2g} times their size in the calibration; check its "
                        "units and gain",
                        session.name, in_quotes(signal.name), times));
    };
    check_size(session.ecg, {options.counts_per_unit.ecg, sensors.ecg});
    check_size(session.ppg, {options.counts_per_unit.ppg, sensors.ppg});
    if (polarity(sensors.ppg.sign * rise_bias(session.ppg.samples, session.rate_hz)) < 0) {
        options.warn(fmt::format("{}: {} looks upside down, compared with the calibration",
                                 session.name, in_quotes(session.ppg.name)));
    }
}

}  // namespace detail

/// Streams a session through a Monitor, just as a device would. The image is in the Monitor's
/// scalar.
template <class MonitorType>
std::vector<Beat<double>> estimate(ImageBytes image, const Session& session,
                                   const EstimateOptions& options) {
    using T = typename MonitorType::Value;
    const auto monitor = std::make_unique<MonitorType>(SampleRate(session.rate_hz));
    value_or_throw(monitor->load(image));
    detail::check_sensors(session, find_sensors(image), options);

    std::vector<Beat<double>> beats;
    const auto on_beat = [&](const Beat<T>& beat) { beats.push_back(widen(beat)); };
    const auto on_wave = [&](const WavePoint<T>& point) {
        if (options.on_wave) options.on_wave({point.time_us, static_cast<double>(point.mmhg)});
    };
    // The beats still in the pipeline at the end lack part of their signal. Missing samples bring
    // them out, marked as such.
    const std::size_t length = session.ppg.samples.size();
    const auto tail = static_cast<std::size_t>(monitor->latency_us() * 1e-6 * session.rate_hz);
    for (std::size_t i = 0; i < length + tail; ++i) {
        const Sample sample = i < length ? sample_at(session, options.counts_per_unit, i)
                                         : Sample{missing_sample, missing_sample};
        monitor->push(std::span(&sample, 1), on_beat, on_wave);
    }
    std::erase_if(beats, [&](const Beat<double>& beat) {
        return beat.time_us < 0 || static_cast<double>(beat.time_us) >= session.seconds() * 1e6;
    });
    return beats;
}

}  // namespace cuffless::host
