#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "cuffless/core/delay_line.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless {

/// Beats are found at this rate, whatever the sensor's, so one model serves every rate.
/// A tick is one sample of it.
inline constexpr int analysis_rate_hz = 125;
inline constexpr std::int32_t tick_us = 1'000'000 / analysis_rate_hz;

/// The whole ticks in a time.
consteval std::size_t ticks(double seconds) {
    return static_cast<std::size_t>(seconds * analysis_rate_hz + 1e-9);
}

template <Scalar T>
constexpr T ticks_to_seconds(T count) {
    return count / T(analysis_rate_hz);
}

namespace detail {

inline constexpr std::int64_t second_us = 1'000'000;

/// Times stop 73,000 years either side of 0, so that no sum or difference of two overflows.
[[gnu::noinline]] constexpr std::int64_t bounded_time(std::int64_t time_us) {
    constexpr std::int64_t reach = std::int64_t{1} << 61;
    if (time_us >= reach) return reach;
    return time_us < -reach ? -reach : time_us;
}

/// The time after a pause. A negative one counts as 0.
constexpr std::int64_t time_after(std::int64_t time_us, std::int64_t pause_us) {
    return bounded_time(time_us + bounded_time(std::max<std::int64_t>(pause_us, 0)));
}

/// From 0 to 30 years.
[[gnu::noinline]] constexpr std::int32_t seconds_between(std::int64_t from_us, std::int64_t to_us) {
    if (to_us <= from_us) return 0;
    const std::uint64_t seconds = quotient(static_cast<std::uint64_t>(to_us - from_us), second_us);
    return static_cast<std::int32_t>(std::min<std::uint64_t>(seconds, 1'000'000'000));
}

/// In two parts, since the product does not fit every scalar.
template <Scalar T>
constexpr std::int32_t ticks_to_us(T count) {
    constexpr std::int32_t eighth_us = tick_us / 8;
    const std::int32_t whole = ScalarTraits<T>::whole(count);
    return whole * tick_us + 8 * ScalarTraits<T>::whole((count - T(whole)) * T(eighth_us));
}

/// Ticks since an event. It stops at 16 s, so it never wraps and fits every scalar.
class Stopwatch {
public:
    static constexpr std::size_t limit = 2000;

    constexpr Stopwatch() = default;
    constexpr explicit Stopwatch(std::size_t elapsed) : left_(limit - std::min(elapsed, limit)) {}

    [[gnu::always_inline]] constexpr void tick() {
        if (left_ != 0) --left_;
    }
    [[nodiscard]] constexpr std::size_t elapsed() const { return limit - left_; }

private:
    std::size_t left_ = 0;  // counts down, as a test for 0 is the cheapest
};

/// Where the parabola through an extreme sample and its neighbours turns, from -1/2 to 1/2.
template <Scalar T>
constexpr T vertex_offset(T before, T extreme, T after) {
    const T up = extreme - before;
    const T down = extreme - after;
    if (up + down == T{}) return T{};
    return literal<T>(0.5) * std::clamp((up - down) / (up + down), T(-1), T(1));
}

template <Scalar T>
constexpr T vertex_age(const DelayView<T>& line, std::size_t age) {
    if (age == 0 || age + 1 >= line.size()) return T(age);
    return T(age) + vertex_offset(line[age - 1], line[age], line[age + 1]);
}

}  // namespace detail
}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
