#pragma once

#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cuffless/host/any_monitor.hpp"
#include "cuffless/host/convert.hpp"
#include "cuffless/host/detail/padded_narx.hpp"
#include "cuffless/host/estimate.hpp"
#include "cuffless/host/fit/compiled_presets.hpp"
#include "cuffless/host/provenance.hpp"
#include "cuffless/host/signal/device_clock.hpp"

namespace cuffless::host {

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
            beat.status,
            beat.reason};
}

namespace detail {

/// Widened, and on the recording's clock.
template <Scalar T>
Beat<double> as_recorded(const Beat<T>& beat, DeviceClock clock) {
    Beat<double> wide = widen(beat);
    wide.time_us = clock.recording_us(beat.time_us);
    return wide;
}

template <class MonitorType>
class TypeErasedMonitor final : public AnyMonitor {
    using T = typename MonitorType::Value;

public:
    TypeErasedMonitor(Facts given, double rate_hz)
        : AnyMonitor(std::move(given)), clock_(rate_hz), monitor_(SampleRate(rate_hz)) {
        value_or_throw(monitor_.load(facts().image));
    }

    void push(std::span<const Sample> samples, const OnBeat& on_beat,
              const OnWave& on_wave) override {
        monitor_.push(
            samples, [&](const Beat<T>& beat) { on_beat(as_recorded(beat, clock_)); },
            [&](const WavePoint<T>& point) {
                if (on_wave)
                    on_wave({clock_.recording_us(point.time_us), static_cast<double>(point.mmhg)});
            });
    }

    Result<> calibrate(const TimedReading& reading) override {
        const auto [systolic, diastolic, sd] = reading.mmhg;
        return monitor_.calibrate(
            {static_cast<T>(systolic), static_cast<T>(diastolic), static_cast<T>(sd)},
            clock_.device_us(reading.time_s));
    }

    void push_acceleration([[maybe_unused]] Acceleration reading) override {
        if constexpr (MovementAware<typename MonitorType::FrontEndPolicy, T>)
            monitor_.push_acceleration(reading);
    }

    void set_person(Person person) override { monitor_.set_person(person); }

private:
    DeviceClock clock_;
    typename WithPadding<MonitorType>::type monitor_;
};

template <class MonitorType>
std::unique_ptr<AnyMonitor> load_monitor(ImageBytes model, double rate_hz, std::string type_name) {
    using T = typename MonitorType::Value;
    const bool as_it_is =
        !std::same_as<T, float> &&
        value_or_throw(ImageReader::open(model)).scalar_format() == ScalarTraits<T>::format;
    return std::make_unique<TypeErasedMonitor<MonitorType>>(
        AnyMonitor::Facts{
            as_it_is ? Image(model.begin(), model.end()) : convert<MonitorType>(model),
            counts_per_unit(model), sizeof(MonitorType), MonitorType::FrontEndPolicy::uses_ecg,
            MonitorType::has_waveform, std::move(type_name), false, voltage_units(model)},
        rate_hz);
}

}  // namespace detail

/// Loads a model from `fit`, converted to the Monitor's scalar, or an image that is in it already.
template <class MonitorType>
std::unique_ptr<AnyMonitor> open_monitor(ImageBytes model, double rate_hz,
                                         std::string type_name = {}) {
    if constexpr (constexpr auto place = detail::compiled_place<MonitorType>(); place.has_value()) {
        return detail::compiled_preset(*place).open(model, rate_hz, std::move(type_name));
    } else {
        return detail::load_monitor<MonitorType>(model, rate_hz, std::move(type_name));
    }
}

/// Streams a session through a Monitor, just as a device would.
template <class MonitorType>
std::vector<Beat<double>> estimate(ImageBytes model, const Session& session,
                                   const EstimateOptions& options = {}) {
    return estimate(*open_monitor<MonitorType>(model, session.rate_hz), session, options);
}

}  // namespace cuffless::host
