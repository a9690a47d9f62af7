#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "cuffless/beat/channel.hpp"
#include "cuffless/beat/fault_clock.hpp"
#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/beat/pulse_track.hpp"
#include "cuffless/beat/quality.hpp"
#include "cuffless/beat/r_peak.hpp"
#include "cuffless/beat/recent_events.hpp"
#include "cuffless/beat/window.hpp"
#include "cuffless/monitor/front_end.hpp"

namespace cuffless {
namespace detail {

template <Scalar T, PulseFinder<T> Detector>
class EcgPpgState {
public:
    constexpr explicit EcgPpgState(SampleRate rate) : ecg_in_(rate), ppg_in_(rate) {}

    /// Calls `on_frame` at every tick, and then `on_beat` if a beat is due.
    constexpr void push(const Sensors& sensors, Sample sample, auto&& on_frame, auto&& on_beat) {
        ecg_in_.push(sensors.ecg, sample.ecg);
        ppg_in_.push(sensors.ppg, sample.ppg);
        const auto delay = static_cast<std::size_t>(sensors.pulse_delay_ticks);
        while (ecg_in_.ready()) {
            const auto ecg = ecg_in_.pop();
            const auto ppg = ppg_in_.pop();
            faults_.tick(ecg.fault != Fault::none || ppg.fault != Fault::none);
            ecg_.push(ecg.value);
            peaks_.tick(detector_.push(ecg_[delay]));
            track_.push(ppg.value);
            on_frame(Frame<T>{ecg_[delay], ppg.value, faults_.clean_ticks() > delay});

            for (std::size_t i = 0; i + 1 < peaks; ++i) {
                if (ScalarTraits<T>::whole(peak_age(i)) == beat_span) on_beat(measure(sensors, i));
            }
        }
    }

    /// Forgets the signals and all that was learnt from them, and keeps the clock.
    constexpr void restart() {
        ecg_in_.restart();
        ppg_in_.restart();
        detector_ = {};
        peaks_ = {};
        track_ = {};
        shapes_ = {};
        faults_ = {};
        streak_ = 0;
        ecg_.fill(T{});
    }

private:
    static constexpr std::size_t peaks = 4;
    static constexpr std::size_t shape_points = 24;

    /// A pulse any later than this would not have been reported yet.
    static constexpr T late_search = T(ticks(0.24));

    [[nodiscard]] constexpr T peak_age(std::size_t i) const {
        return peaks_[i].event.age_ticks + T(peaks_[i].since.elapsed());
    }

    /// The pulse nearest its usual time, if one is in reach.
    [[nodiscard]] constexpr std::optional<Pulse<T>> pulse_of(const Sensors& sensors, T age) const {
        std::optional<Pulse<T>> best;
        for (std::size_t i = 0; i < track_.pulses; ++i) {
            const Pulse<T> pulse = track_.pulse(i);
            const T early = pulse.half_rise_age_ticks - age;
            if (early < -late_search || early > T(sensors.early_search_ticks)) continue;
            if (!best || abs(early) < abs(best->half_rise_age_ticks - age)) best = pulse;
        }
        return best;
    }

    /// An ectopic beat is unlike the template, but stands out as noise does not. Noise can do one
    /// or the other by chance, so one is enough only after two beats that did as well.
    constexpr bool well_formed(const std::array<T, window_points>& ecg, const RPeak<T>& peak) {
        std::array<T, shape_points> slopes;  // which a wandering baseline hardly moves
        for (std::size_t i = 0; i < shape_points; ++i) slopes[i] = ecg[i + 1] - ecg[i];
        // After clean beats the bar is higher, which catches the first peak of a noisy stretch.
        const T bar = std::max(literal<T>(least_ecg_correlation),
                               shapes_.recent_correlation() - literal<T>(0.18));
        const T correlation = shapes_.match(slopes);
        const bool alike = correlation >= bar;
        streak_ = alike || peak.distinct ? std::min(streak_ + 1, 4) : 0;
        return streak_ == 4 || correlation >= literal<T>(0.93);
    }

    constexpr Heartbeat<T> measure(const Sensors& sensors, std::size_t peak) {
        const T age = peak_age(peak);
        const T true_age = age + T(sensors.pulse_delay_ticks);
        const T interval = peak_age(peak + 1) - age;
        const bool follows = true_age + interval < T(faults_.clean_ticks());

        Heartbeat<T> beat{};
        beat.ppg_level = ppg_in_.level(sensors.ppg);
        beat.age_ticks = true_age + literal<T>(band_delay_ticks<EcgBand>);
        beat.quality = faults_.quality(static_cast<std::size_t>(sensors.pulse_delay_ticks) +
                                       beat_span + window_lead);
        if (ecg_in_.stalled() || ppg_in_.stalled()) beat.quality = Quality::bad;
        bool sound = false;
        if (beat.quality != Quality::bad) {
            const auto ecg = cut_window<window_points>(ecg_, true_age + T(window_lead));
            std::ranges::copy(ecg, beat.window.begin());
            sound = well_formed(ecg, peaks_[peak].event);
        }
        track_.complete(beat, age, follows ? interval : T{}, pulse_of(sensors, age));
        if (!sound && beat.quality == Quality::good) beat.quality = Quality::bad;
        return beat;
    }

    Channel<T, EcgBand> ecg_in_;
    Channel<T, PpgBand> ppg_in_;
    DelayLine<T, Sensors::longest_delay_ticks + beat_span + window_lead + 2> ecg_;
    RPeakDetector<T> detector_;
    RecentEvents<RPeak<T>, peaks> peaks_;
    TemplateMatcher<T, shape_points> shapes_;
    PulseTrack<T, Detector> track_;
    FaultClock faults_;
    int streak_ = 0;
};

}  // namespace detail

/// Conditions an ECG and a PPG sampled together at `RateHz`, and pairs each R peak with its pulse.
template <int RateHz, template <class> class Detector = PulseDetector>
struct EcgPpgFrontEnd {
    static constexpr SampleRate rate{RateHz};
    static constexpr bool uses_ecg = true;

    template <Scalar T>
    using State = detail::EcgPpgState<T, Detector<T>>;
};

}  // namespace cuffless
