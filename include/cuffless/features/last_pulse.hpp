#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>
#include <numbers>
#include <span>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/core/delay_line.hpp"
#include "cuffless/core/math.hpp"
#include "cuffless/features/feature_concept.hpp"
#include "cuffless/signal/statistics.hpp"

namespace cuffless {

/// One pulse from trough to trough, less the line that joins them, and scaled to a height of 1.
template <Scalar T>
struct WholePulse {
    static constexpr std::size_t longest = ticks(2.2);

    std::array<T, longest> storage;
    std::size_t length;  ///< 0 if there is no such pulse.
    T amplitude;         ///< Before scaling.

    [[nodiscard]] constexpr std::span<const T> samples() const {
        return std::span(storage).first(length);
    }

    /// Between two samples, in seconds at a height of 1.
    [[nodiscard]] constexpr T area(std::size_t from, std::size_t to) const {
        T sum{};
        for (std::size_t i = from; i < to; ++i) sum += storage[i];
        return ticks_to_seconds(sum);
    }
};

namespace detail {

/// The age of the trough before an upstroke, where `ppg[age]` is the sample that many ticks ago.
///
/// It goes back down the upstroke for as long as the signal falls at a fair pace, and a little
/// more. A high-passed pulse creeps upwards through late diastole, so its lowest sample can be far
/// too early.
template <Scalar T>
constexpr std::size_t trough_age(const auto& ppg, std::size_t half_rise, std::size_t reach) {
    T steepest{};
    std::size_t age = half_rise;
    for (; age < half_rise + reach; ++age) {
        const T step = ppg[age] - ppg[age + 1];
        steepest = std::max(steepest, step);
        if (age > half_rise + ticks(0.03) && step < steepest * literal<T>(0.2)) break;
    }
    const std::size_t limit = std::min(age + ticks(0.035), half_rise + reach);
    while (age < limit && ppg[age] > ppg[age + 1]) ++age;
    return age;
}

}  // namespace detail

/// Keeps enough PPG to cut out the pulse that a beat's own foot completes. That is the beat
/// before's; the straight baseline is the causal counterpart of a spline through the feet.
template <Scalar T>
class LastPulse {
public:
    constexpr void step(const Frame<T>& frame) { ppg_.push(frame.ppg); }

    [[nodiscard]] constexpr WholePulse<T> cut(const Heartbeat<T>& beat) const {
        WholePulse<T> pulse{};
        const auto rise = static_cast<std::size_t>(ScalarTraits<T>::whole(beat.pulse_age_ticks));
        const auto interval =
            static_cast<std::size_t>(ScalarTraits<T>::whole(beat.interval_s * T(analysis_rate_hz)));
        const std::size_t reach = std::min(ticks(0.25), 2 * interval / 5);
        if (rise + interval + reach + 1 >= ppg_.size()) return pulse;

        const std::size_t end = detail::trough_age<T>(ppg_, rise, reach);
        const std::size_t start = detail::trough_age<T>(ppg_, rise + interval, reach);
        if (start <= end || start - end >= pulse.longest) return pulse;
        const std::size_t steps = start - end;
        const T per_step = reciprocal(T(steps));
        for (std::size_t i = 0; i <= steps; ++i) {
            pulse.storage[i] = ppg_[start - i] - lerp(ppg_[start], ppg_[end], T(i) * per_step);
            pulse.amplitude = std::max(pulse.amplitude, pulse.storage[i]);
        }
        if (pulse.amplitude < literal<T>(0.005)) return pulse;
        pulse.length = steps + 1;
        const T gain = reciprocal(pulse.amplitude);
        for (std::size_t i = 0; i <= steps; ++i) pulse.storage[i] *= gain;
        return pulse;
    }

private:
    DelayLine<T, beat_span + ticks(2.6)> ppg_;
};

namespace detail {

/// Gives a pulse the shape that it had before `PpgBand`'s high-pass, whose phase lead pulls
/// diastole down, often to below the troughs.
///
/// The inverse of that second-order Butterworth filter is 1 + sqrt(2) w/s + (w/s)^2. Integrals
/// would drift on a stream, but not over one period of a wave from which the mean is taken.
template <Scalar T>
constexpr void undo_high_pass(WholePulse<T>& pulse) {
    if (pulse.length < 2) return;
    constexpr T half_w = literal<T>(std::numbers::pi * 0.3 / analysis_rate_hz);
    const std::size_t steps = pulse.length - 1;
    auto& y = pulse.storage;

    // Each sum is of trapezoids, and so twice the integral.
    const T twice_mean = T(2) * mean(pulse.samples().first(steps));
    T first{};
    T first_total{};
    for (std::size_t i = 1; i < steps; ++i) {
        first += y[i - 1] + y[i] - twice_mean;
        first_total += half_w * first;
    }
    const T first_twice_mean = T(2) * first_total / T(steps);

    first = T{};
    T second{};
    T before{};
    T top{};
    for (std::size_t i = 1; i < steps; ++i) {
        const T earlier = first;
        first += before + y[i] - twice_mean;
        second += half_w * (earlier + first) - first_twice_mean;
        before = y[i];
        y[i] += half_w * (literal<T>(std::numbers::sqrt2) * first + second);
        top = std::max(top, y[i]);
    }
    if (top < literal<T>(0.1)) {
        pulse.length = 0;
        return;
    }
    pulse.amplitude *= top;
    const T gain = reciprocal(top);
    for (std::size_t i = 1; i < steps; ++i) y[i] *= gain;
}

/// The last pulse, as the beat asks for it.
template <Scalar T>
constexpr WholePulse<T> last_pulse(const LastPulse<T>& history, const Heartbeat<T>& beat) {
    WholePulse<T> pulse = history.cut(beat);
    if (beat.undo_high_pass) undo_high_pass(pulse);
    return pulse;
}

/// A sensor's own high-pass is unknown, and can leave a wave or an area below the troughs. That
/// measures the sensor, so it is made `missing`, with the features that are computed from it.
template <Scalar T>
constexpr void drop_if_negative(T& size, auto&... derived) {
    if (size >= T{}) return;
    size = missing<T>;
    ((derived = missing<T>), ...);
}

}  // namespace detail

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
