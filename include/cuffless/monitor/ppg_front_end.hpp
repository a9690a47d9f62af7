#pragma once

#include <algorithm>
#include <cstddef>

#include "cuffless/beat/channel.hpp"
#include "cuffless/beat/fault_clock.hpp"
#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/beat/pulse_track.hpp"
#include "cuffless/monitor/front_end.hpp"

namespace cuffless {
namespace detail {

template <Scalar T, PulseFinder<T> Detector>
class PpgState {
public:
    constexpr explicit PpgState(SampleRate rate) : ppg_in_(rate) {}

    constexpr void push(const Sensors& sensors, Sample sample, auto&& on_frame, auto&& on_beat) {
        for (ppg_in_.push(sensors.ppg, sample.ppg); ppg_in_.ready();) {
            const auto ppg = ppg_in_.pop();
            faults_.tick(ppg.fault != Fault::none);
            track_.push(ppg.value);
            on_frame(Frame<T>{T{}, ppg.value, faults_.clean_ticks() > 0});

            for (std::size_t i = 0; i + 1 < track_.pulses; ++i) {
                if (ScalarTraits<T>::whole(track_.pulse(i).half_rise_age_ticks) == beat_span)
                    on_beat(measure(sensors, i));
            }
        }
    }

    constexpr void restart() {
        ppg_in_.restart();
        track_ = {};
        faults_ = {};
    }

private:
    /// As if an R peak had come at its usual time before the pulse.
    constexpr Heartbeat<T> measure(const Sensors& sensors, std::size_t index) {
        const Pulse<T> pulse = track_.pulse(index);
        const T age = pulse.half_rise_age_ticks;
        Heartbeat<T> beat{};
        beat.ppg_level = ppg_in_.level(sensors.ppg);
        beat.age_ticks = age + T(sensors.pulse_delay_ticks) + literal<T>(band_delay_ticks<EcgBand>);
        beat.quality = ppg_in_.stalled() ? Quality::bad : faults_.quality(beat_span + window_lead);
        const T interval = track_.pulse(index + 1).half_rise_age_ticks - age;
        track_.complete(beat, age, age + interval < T(faults_.clean_ticks()) ? interval : T{},
                        pulse);
        return beat;
    }

    Channel<T, PpgBand> ppg_in_;
    PulseTrack<T, Detector> track_;
    FaultClock faults_;
};

}  // namespace detail

/// A PPG alone, at `RateHz`. The ECG of its frames and windows is 0, and arrival time is constant.
template <int RateHz, template <class> class Detector = PulseDetector>
struct PpgFrontEnd {
    static constexpr SampleRate rate{RateHz};
    static constexpr bool uses_ecg = false;

    template <Scalar T>
    using State = detail::PpgState<T, Detector<T>>;
};

}  // namespace cuffless
