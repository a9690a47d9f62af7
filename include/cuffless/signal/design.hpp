#pragma once
#include "cuffless/core/prologue.inc"

// Filter design by the bilinear transform, constexpr so that a device pays nothing for it.
// Every frequency lies strictly between 0 and half the rate.

#include <algorithm>
#include <array>
#include <cstddef>
#include <numbers>

#include "cuffless/signal/biquad.hpp"

namespace cuffless {
namespace detail {

/// cos(pi x) for x in -1..1. std::cos is not constexpr in C++20.
constexpr double cos_pi(double x) {
    const double angle = std::numbers::pi * x;
    double term = 1;
    double sum = 1;
    for (int k = 2; k <= 32; k += 2) {
        term *= -angle * angle / (k * (k - 1));
        sum += term;
    }
    return sum;
}

constexpr double tan_pi(double x) { return cos_pi(0.5 - x) / cos_pi(x); }

template <std::size_t Order>
constexpr Cascade<double, (Order + 1) / 2> butterworth(double cycles_per_sample, bool high_pass) {
    const double k = tan_pi(cycles_per_sample);
    const double sign = high_pass ? -1 : 1;
    Cascade<double, (Order + 1) / 2> cascade{};
    if constexpr (Order % 2 == 1) {
        const double gain = (high_pass ? 1 : k) / (1 + k);
        cascade[0] = {gain, sign * gain, 0, (k - 1) / (k + 1), 0};
    }
    // The best-damped pair goes first, so that no section overshoots more than the whole.
    for (std::size_t pair = 0; pair < Order / 2; ++pair) {
        const double damping =
            2 * cos_pi(static_cast<double>(2 * pair + 1 + Order % 2) / (2 * Order));
        const double a0 = 1 + damping * k + k * k;
        const double gain = (high_pass ? 1 : k * k) / a0;
        cascade[pair + Order % 2] = {gain, 2 * sign * gain, gain, 2 * (k * k - 1) / a0,
                                     (1 - damping * k + k * k) / a0};
    }
    return cascade;
}

/// The same analogue filter at `ratio` times the rate. The responses agree only at frequencies
/// well under half of both rates.
template <std::size_t N>
constexpr Cascade<double, N> at_rate(Cascade<double, N> cascade, double ratio) {
    const auto transform = [=](double c0, double c1, double c2) {
        // As a polynomial in s = (1 - 1/z) / (1 + 1/z), and back.
        const double s0 = c0 + c1 + c2;
        const double s1 = 2 * (c0 - c2) * ratio;
        const double s2 = (c0 - c1 + c2) * ratio * ratio;
        return std::array{s0 + s1 + s2, 2 * (s0 - s2), s0 - s1 + s2};
    };
    for (Biquad<double>& c : cascade) {
        const auto b = transform(c.b0, c.b1, c.b2);
        const auto a = transform(1, c.a1, c.a2);
        c = {b[0] / a[0], b[1] / a[0], b[2] / a[0], a[1] / a[0], a[2] / a[0]};
    }
    return cascade;
}

}  // namespace detail

template <std::size_t Order>
constexpr auto butterworth_low_pass(double cutoff_hz, double rate_hz) {
    return detail::butterworth<Order>(cutoff_hz / rate_hz, false);
}

template <std::size_t Order>
constexpr auto butterworth_high_pass(double cutoff_hz, double rate_hz) {
    return detail::butterworth<Order>(cutoff_hz / rate_hz, true);
}

/// Removes `centre_hz`; the band that loses over 3 dB is `width_hz` wide.
constexpr Cascade<double, 1> notch(double centre_hz, double width_hz, double rate_hz) {
    const double gain = 1 / (1 + detail::tan_pi(width_hz / rate_hz));
    const double middle = -2 * gain * detail::cos_pi(2 * centre_hz / rate_hz);
    return {{{gain, middle, gain, middle, 2 * gain - 1}}};
}

/// One filter after another; a high-pass and a low-pass make a band-pass.
template <std::size_t M, std::size_t N>
constexpr Cascade<double, M + N> in_series(const Cascade<double, M>& first,
                                           const Cascade<double, N>& second) {
    Cascade<double, M + N> both{};
    std::copy(second.begin(), second.end(), std::copy(first.begin(), first.end(), both.begin()));
    return both;
}

/// The group delay of a low-pass filter at 0 Hz, in samples.
template <std::size_t N>
constexpr double delay_samples(const Cascade<double, N>& low_pass) {
    double delay = 0;
    for (const auto& [b0, b1, b2, a1, a2] : low_pass) {
        delay += (b1 + 2 * b2) / (b0 + b1 + b2) - (a1 + 2 * a2) / (1 + a1 + a2);
    }
    return delay;
}

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
