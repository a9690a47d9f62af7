#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "cuffless/beat/channel.hpp"
#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/beat/pulse.hpp"
#include "cuffless/beat/quality.hpp"
#include "cuffless/beat/recent_events.hpp"
#include "cuffless/beat/timing.hpp"
#include "cuffless/beat/window.hpp"
#include "cuffless/core/delay_line.hpp"

namespace cuffless::detail {

/// The recent PPG and its pulses.
template <Scalar T, PulseFinder<T> Detector>
class PulseTrack {
public:
    static constexpr std::size_t pulses = 5;
    static constexpr std::size_t history = ticks(1.6);

    constexpr void push(T ppg) {
        signal_.push(ppg);
        pulses_.tick(detector_.push(ppg));
    }

    /// A recent pulse, 0 the newest, with its ages brought up to date.
    [[nodiscard]] constexpr Pulse<T> pulse(std::size_t i) const {
        const auto& [pulse, since] = pulses_[i];
        const auto elapsed = T(since.elapsed());
        return {pulse.foot_age_ticks + elapsed, pulse.steepest_age_ticks + elapsed,
                pulse.half_rise_age_ticks + elapsed, pulse.peak_age_ticks + elapsed,
                pulse.amplitude};
    }

    /// Fills in what the PPG tells of a beat, and lowers its quality if the index finds fault.
    /// The window is cut about `anchor_age`. An interval of 0 is unknown.
    constexpr void complete(Heartbeat<T>& beat, T anchor_age, T interval_ticks,
                            const std::optional<Pulse<T>>& pulse) {
        const bool follows = interval_ticks > T{};
        const Rhythm rhythm = follows ? rules_.push(ticks_to_seconds(interval_ticks)) : Rhythm{};
        if (rhythm.unbroken) beat.interval_s = ticks_to_seconds(interval_ticks);
        if (beat.quality == Quality::bad) return;

        const bool comparable = follows && shapes_.primed();
        const bool sound =
            pulse && well_formed(*pulse, rhythm) && rhythm.unbroken && rhythm.plausible_rate;
        if (!comparable) beat.quality = Quality::settling;
        if (!sound && beat.quality == Quality::good) beat.quality = Quality::bad;
        if (!pulse) return;

        const T sent = beat.age_ticks - literal<T>(band_delay_ticks<PpgBand>);
        beat.pulse_age_ticks = pulse->half_rise_age_ticks;
        beat.arrival_time_s = ticks_to_seconds(sent - pulse->half_rise_age_ticks);
        beat.foot_arrival_time_s = ticks_to_seconds(sent - pulse->foot_age_ticks);
        beat.peak_arrival_time_s = ticks_to_seconds(sent - pulse->peak_age_ticks);
        beat.amplitude = pulse->amplitude;
        beat.foot_level = signal_.at(pulse->foot_age_ticks);
        const auto window = cut_window<window_points>(signal_, anchor_age + T(window_lead));
        std::ranges::copy(z_normalised(window, literal<T>(0.002)),
                          beat.window.begin() + window_points);
    }

private:
    static constexpr std::size_t shape_points = 16;

    /// Only systole is compared, so that an irregular rhythm of clean pulses passes. Noise is
    /// irregular too, so then the pulses before must have been cleaner.
    constexpr bool well_formed(const Pulse<T>& pulse, Rhythm rhythm) {
        const auto shape =
            cut_window<shape_points>(signal_, pulse.steepest_age_ticks + T(4 * window_step));
        const T correlation = shapes_.match(shape);
        const bool alike = correlation >= literal<T>(least_ppg_correlation);
        streak_ = alike ? std::min(streak_ + 1, 3) : 0;
        return (streak_ == 3 || correlation >= literal<T>(0.97)) &&
               shapes_.recent_correlation() >=
                   (rhythm.regular ? literal<T>(0.75) : literal<T>(0.8));
    }

    RhythmRules<T> rules_;
    DelayLine<T, history> signal_;
    Detector detector_;
    RecentEvents<Pulse<T>, pulses> pulses_;
    TemplateMatcher<T, shape_points> shapes_;
    int streak_ = 0;
};

}  // namespace cuffless::detail
