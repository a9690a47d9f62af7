#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>

#include "cuffless/beat/peak_picker.hpp"
#include "cuffless/beat/timing.hpp"
#include "cuffless/core/delay_line.hpp"
#include "cuffless/core/image.hpp"
#include "cuffless/core/math.hpp"
#include "cuffless/signal/running.hpp"

namespace cuffless {

/// One upstroke. Ages count ticks before the sample just pushed, and fall between samples.
template <Scalar T>
struct Pulse {
    T foot_age_ticks;  ///< Where the steepest tangent meets the level of the trough.
    T steepest_age_ticks;
    T half_rise_age_ticks;
    T peak_age_ticks;
    T amplitude;  ///< From trough to peak.
};

/// Takes the output of `Channel<T, PpgBand>`, and reports each pulse within 0.4 s of its half rise.
template <class D, class T>
concept PulseFinder = std::semiregular<D> && requires(D detector, T sample) {
    { detector.push(sample) } -> std::same_as<std::optional<Pulse<T>>>;
};

namespace detail {

/// Measures the upstroke whose steepest step lies between two ages. Its trough and its peak are at
/// most `reach` ticks from that step.
template <Scalar T>
constexpr std::optional<Pulse<T>> delineate(const DelayView<T>& x, std::size_t newest,
                                            std::size_t oldest,
                                            std::size_t reach = Stopwatch::limit) {
    const auto step = [&](std::size_t age) { return x[age] - x[age + 1]; };
    std::size_t steepest = newest;
    T slope = step(newest);
    for (std::size_t age = newest + 1; age < std::min(oldest, x.size() - 1); ++age) {
        if (const T next = step(age); next > slope) {
            slope = next;
            steepest = age;
        }
    }
    if (!(slope > T{})) return std::nullopt;

    std::size_t trough = steepest + 1;
    while (trough + 1 < x.size() && trough < steepest + reach && step(trough) > T{}) ++trough;

    // A shoulder may come before the peak, so only a real fall ends the search.
    const T low = x[trough];
    T high = x[steepest];
    std::size_t peak = steepest;
    for (std::size_t age = steepest; age-- > steepest - std::min(steepest, reach);) {
        if (const T level = x[age]; level > high) {
            high = level;
            peak = age;
        } else if (high - level > (high - low) * literal<T>(0.1)) {
            break;
        }
    }

    const T half = lerp(low, high, literal<T>(0.5));
    std::size_t below = trough;
    while (below > peak + 1 && x[below - 1] < half) --below;
    const bool inside = steepest > 0 && steepest + 2 < x.size();
    const T between = inside ? vertex_offset(step(steepest - 1), slope, step(steepest + 1)) : T{};
    return Pulse<T>{
        .foot_age_ticks = std::min(T(steepest) + (x[steepest] - low) / slope, T(trough)),
        .steepest_age_ticks = T(steepest) + literal<T>(0.5) + between,
        .half_rise_age_ticks = T(below) - (half - x[below]) / step(below - 1),
        .peak_age_ticks = vertex_age(x, peak),
        .amplitude = high - low};
}

/// Finds upstrokes, as peaks of the sum of rising steps over 0.1 s. With `OneCrest`, it is warier
/// of a second one soon after the first.
template <Scalar T, bool OneCrest>
class UpstrokeDetector {
public:
    static constexpr std::size_t history = ticks(0.52);

    constexpr std::optional<Pulse<T>> push(T sample) {
        const T last = std::exchange(last_, sample);
        signal_.push(sample);
        rise_.push(sample > last ? sample - last : T{});
        if (sample == T{} && last == T{}) picker_.interrupt();
        if (!picker_.push(rise_.sum())) return std::nullopt;

        const T crest = highest(0);
        const PeakCandidate<T> peak = picker_.candidate();
        if (!picker_.meets(rules_for(peak, crest))) return std::nullopt;
        if (OneCrest && (!is_no_dicrotic_wave(peak) || is_rebound(peak, crest)))
            return std::nullopt;
        picker_.accept(peak);
        const auto pulse = delineate(signal_.view(), hold, hold + width);
        if (!pulse) return pulse;
        // Still climbing fast, it was only the shelf that a dicrotic wave leaves before a pulse.
        if (pulse->peak_age_ticks < T(1) && rise_.sum() > pulse->amplitude * literal<T>(0.2))
            return std::nullopt;
        last_crest_ = signal_.at(pulse->peak_age_ticks);
        last_amplitude_ = pulse->amplitude;
        return pulse;
    }

private:
    static constexpr std::size_t width = ticks(0.1);
    static constexpr std::size_t hold = PeakPicker<T>::hold;
    static constexpr PeakRules<T> rules{literal<T>(0.35), T(2), literal<T>(0.65), ticks(0.42),
                                        literal<T>(0.3)};

    static constexpr PeakRules<T> dicrotic_rules{rules.of_level, rules.of_floor, literal<T>(0.8),
                                                 ticks(0.56), rules.over_echo};

    static constexpr PeakRules<T> crest_rules{literal<T>(0.25), rules.of_floor, literal<T>(0.25),
                                              rules.echo, rules.over_echo};

    /// Of the signal from the candidate's age down to `newest`.
    [[nodiscard]] constexpr T highest(std::size_t newest) const {
        T crest = signal_[hold];
        for (std::size_t age = newest; age < hold; ++age) crest = std::max(crest, signal_[age]);
        return crest;
    }

    /// Whether a level is well short of the last pulse's crest.
    [[nodiscard]] constexpr bool is_low(T level) const {
        return level < last_crest_ - last_amplitude_ * literal<T>(0.4);
    }

    /// A dicrotic wave can rise as steeply as a pulse, but stays low. It is over within 0.4 s, so a
    /// later rise that makes a clear crest is a premature pulse, even a small and low one.
    [[nodiscard]] constexpr const PeakRules<T>& rules_for(const PeakCandidate<T>& peak,
                                                          T crest) const {
        if (OneCrest && peak.waited_ticks > T(ticks(0.4)) &&
            crest - last_ > literal<T>(0.5) * peak.height)
            return crest_rules;
        return is_low(signal_[hold]) ? dicrotic_rules : rules;
    }

    /// So soon after a pulse, only a heart at over 165 a minute gives another. That one equals the
    /// first in its rise and in its crest.
    [[nodiscard]] constexpr bool is_no_dicrotic_wave(const PeakCandidate<T>& peak) const {
        return peak.waited_ticks > T(ticks(0.36)) ||
               (is_as_steep(peak) &&
                highest(hold / 2) > last_crest_ - last_amplitude_ * literal<T>(0.25));
    }

    /// After a sensor's high-pass the signal undershoots, and climbs back with no crest: either
    /// soon and to a low level, or slowly.
    [[nodiscard]] constexpr bool is_rebound(const PeakCandidate<T>& peak, T crest) const {
        if (crest - last_ > literal<T>(0.1) * peak.height) return false;
        if (peak.waited_ticks < T(dicrotic_rules.echo) && is_low(crest)) return true;
        const T whole_rise = crest - signal_[hold + 2 * width];
        return !is_as_steep(peak) && peak.height < literal<T>(0.6) * whole_rise;
    }

    static constexpr bool is_as_steep(const PeakCandidate<T>& peak) {
        return peak.height > literal<T>(0.8) * std::min(peak.last_height, peak.level + peak.level);
    }

    T last_{};
    SlidingWindow<T, width> rise_;
    PeakPicker<T> picker_;
    T last_crest_{};
    T last_amplitude_{};
    DelayLine<T, history> signal_;
};

}  // namespace detail

/// Finds a PPG's pulses by their upstrokes, and passes over even a tall dicrotic wave.
template <Scalar T>
class PulseDetector : public detail::UpstrokeDetector<T, true> {
public:
    static constexpr SectionId id{"PSSF"};
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
