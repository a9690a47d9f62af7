#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/beat/pulse.hpp"
#include "cuffless/beat/quality.hpp"
#include "cuffless/beat/timing.hpp"
#include "cuffless/core/delay_line.hpp"

namespace cuffless::detail {

/// Ticks between the points of a beat's window, and the points that come before its anchor.
inline constexpr std::size_t window_step = 3;
inline constexpr std::size_t window_lead = 7;

/// Every `window_step` ticks of a signal, oldest first.
template <std::size_t Points, Scalar T, std::size_t N>
constexpr std::array<T, Points> cut_window(const DelayLine<T, N>& line, T first_age) {
    std::array<T, Points> window;
    for (std::size_t i = 0; i < Points; ++i) window[i] = line.at(first_age - T(i * window_step));
    return window;
}

/// The last few events of a detector, each with the ticks since it was reported.
template <class Event, std::size_t N>
class RecentEvents {
public:
    struct Entry {
        Event event{};
        Stopwatch since;
    };

    constexpr void tick(const std::optional<Event>& event) {
        for (Entry& entry : entries_) entry.since.tick();
        if (!event) return;
        for (std::size_t i = N - 1; i > 0; --i) entries_[i] = entries_[i - 1];
        entries_[0] = {*event, Stopwatch(0)};
    }

    /// 0 is the newest. An unused entry is as old as a `Stopwatch` goes.
    constexpr const Entry& operator[](std::size_t i) const { return entries_[i]; }

private:
    std::array<Entry, N> entries_{};
};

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

    [[nodiscard]] constexpr const DelayLine<T, history>& signal() const { return signal_; }

    /// A recent pulse, 0 the newest, with its ages brought up to date.
    [[nodiscard]] constexpr Pulse<T> pulse(std::size_t i) const {
        const auto& [pulse, since] = pulses_[i];
        const auto elapsed = T(since.elapsed());
        return {pulse.foot_age_ticks + elapsed, pulse.steepest_age_ticks + elapsed,
                pulse.half_rise_age_ticks + elapsed, pulse.peak_age_ticks + elapsed,
                pulse.amplitude};
    }

    [[nodiscard]] constexpr bool primed() const { return shapes_.primed(); }

    /// Whether a pulse looks like those before it. Only the systolic part is compared, so that an
    /// irregular rhythm of clean pulses passes.
    constexpr bool well_formed(const Pulse<T>& pulse) {
        const auto shape =
            cut_window<shape_points>(signal_, pulse.steepest_age_ticks + T(4 * window_step));
        return shapes_.match(shape) >= literal<T>(least_ppg_correlation);
    }

private:
    static constexpr std::size_t shape_points = 16;

    DelayLine<T, history> signal_;
    Detector detector_;
    RecentEvents<Pulse<T>, pulses> pulses_;
    TemplateMatcher<T, shape_points> shapes_;
};

/// How long the signals have been free of faults.
class FaultClock {
public:
    constexpr void tick(bool fault) {
        clean_.tick();
        if (!fault) return;
        clean_ = Stopwatch(0);
        seen_fault_ = true;
    }

    [[nodiscard]] constexpr std::size_t clean_ticks() const { return clean_.elapsed(); }

    /// For a beat that reaches this many ticks back.
    [[nodiscard]] constexpr Quality quality(std::size_t reach) const {
        if (clean_ticks() >= reach + settling) return Quality::good;
        return clean_ticks() < reach && seen_fault_ ? Quality::bad : Quality::settling;
    }

private:
    /// The high-pass filters need this long after a start.
    static constexpr std::size_t settling = ticks(0.6);

    Stopwatch clean_{0};
    bool seen_fault_ = false;
};

}  // namespace cuffless::detail
