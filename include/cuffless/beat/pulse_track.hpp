#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <tuple>

#include "cuffless/beat/evidence.hpp"
#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/beat/pulse.hpp"
#include "cuffless/beat/recent_events.hpp"
#include "cuffless/beat/timing.hpp"
#include "cuffless/beat/window.hpp"
#include "cuffless/core/delay_line.hpp"
#include "cuffless/signal/statistics.hpp"

namespace cuffless::detail {

/// The recent PPG and its pulses.
template <Scalar T, PulseFinder<T> Detector>
class PulseTrack {
public:
    static constexpr std::size_t pulses = 8;
    static constexpr std::size_t history = ticks(1.6);

    /// True if the detector has just reported a pulse.
    constexpr bool push(T ppg) {
        signal_.push(ppg);
        const auto found = detector_.push(ppg);
        pulses_.tick(found);
        return found.has_value();
    }

    /// Of a recent pulse's half rise; 0 is the newest.
    [[nodiscard]] constexpr T age(std::size_t i) const {
        return pulses_.template age<&Pulse<T>::half_rise_age_ticks>(i);
    }

    [[nodiscard]] constexpr bool has_age(std::size_t i, std::size_t least) const {
        return pulses_.template has_age<&Pulse<T>::half_rise_age_ticks>(i, least);
    }

    /// That pulse, with its ages brought up to date.
    [[nodiscard]] constexpr Pulse<T> pulse(std::size_t i) const {
        const Pulse<T>& pulse = pulses_[i];
        const auto elapsed = T(pulses_.since(i));
        return {pulse.foot_age_ticks + elapsed, pulse.steepest_age_ticks + elapsed, age(i),
                pulse.peak_age_ticks + elapsed, pulse.amplitude};
    }

    /// The steepest rise near an age, however small. After a short interval the heart ejects
    /// little, and the pulse rides on the fall of the last one, where a detector must ignore it.
    [[nodiscard]] constexpr std::optional<Pulse<T>> search(T age) const {
        constexpr std::size_t reach = ticks(0.12);
        const auto centre = static_cast<std::size_t>(
            ScalarTraits<T>::whole(std::clamp(age, T(reach), T(history - 2 * reach))));
        return delineate(signal_.view(), centre - reach, centre + reach, ticks(0.22));
    }

    /// The size of the largest pulse that was detected between two ages.
    [[nodiscard]] constexpr T largest_pulse(T from_age, T to_age) const {
        T largest{};
        for (std::size_t i = 0; i < pulses; ++i) {
            if (age(i) < from_age && age(i) > to_age)
                largest = std::max(largest, pulses_[i].amplitude);
        }
        return largest;
    }

    /// The highest climb of the PPG from one age to a lesser one.
    [[nodiscard]] constexpr T highest_rise(T from_age, T to_age) const {
        const auto whole = [](T age) {
            return static_cast<std::size_t>(ScalarTraits<T>::whole(std::min(age, T(history - 1))));
        };
        T lowest = signal_[whole(from_age)];
        T rise{};
        for (std::size_t age = whole(from_age), end = whole(to_age); age > end; --age) {
            const T level = signal_[age];
            if (level < lowest) {
                lowest = level;
            } else {
                rise = std::max(rise, level - lowest);
            }
        }
        return rise;
    }

    /// Slopes, since the fall of the pulse before tilts a pulse but does not bend it.
    constexpr void describe(const Pulse<T>& pulse, PulseEvidence<T>& evidence) const {
        evidence.amplitude = pulse.amplitude;
        const T first_age = pulse.steepest_age_ticks + T(6 * window_step);
        write_slopes(
            cut_window<std::tuple_size_v<decltype(evidence.slopes)> + 1>(signal_, first_age),
            evidence.slopes);
        T age = pulse.half_rise_age_ticks +
                literal<T>(contour_half_rise * contour_step + 0.5 * contour_span);
        for (T& change : evidence.contour) {
            change = signal_.at(age - T(contour_span)) - signal_.at(age);
            age -= T(contour_step);
        }
    }

    /// Fills in what a pulse tells of its beat. The window is cut about `anchor_age`, and
    /// `sent_age` is where the R peak would lie in the filtered PPG.
    constexpr void measure(const Pulse<T>& pulse, T anchor_age, T sent_age,
                           Heartbeat<T>& beat) const {
        beat.pulse_age_ticks = pulse.half_rise_age_ticks;
        beat.window_age_ticks = anchor_age;
        beat.arrival_time_s = ticks_to_seconds(sent_age - pulse.half_rise_age_ticks);
        beat.foot_arrival_time_s = ticks_to_seconds(sent_age - pulse.foot_age_ticks);
        beat.peak_arrival_time_s = ticks_to_seconds(sent_age - pulse.peak_age_ticks);
        beat.amplitude = pulse.amplitude;
        beat.foot_level = signal_.at(pulse.foot_age_ticks);

        const auto window = cut_window<window_points>(signal_, anchor_age + T(window_lead));
        std::ranges::copy(z_normalised(window, literal<T>(0.002)),
                          beat.window.begin() + window_points);
    }

private:
    DelayLine<T, history> signal_;
    Detector detector_;
    RecentEvents<Pulse<T>, pulses> pulses_;
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
