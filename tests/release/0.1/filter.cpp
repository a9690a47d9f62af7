// One filter alone, in fixed point: takes mains hum and an offset off a 10 Hz wave.

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cuffless/signal/design.hpp>
#include <numbers>

using cuffless::Q16;

constexpr int rate_hz = 250;

// The compiler does the design, so a device holds only the rounded coefficients.
constexpr auto cascade = cuffless::quantise<Q16>(cuffless::in_series(
    cuffless::butterworth_high_pass<2>(0.5, rate_hz), cuffless::notch(50, 2, rate_hz)));

int main() {
    cuffless::BiquadFilter<Q16, cascade.size()> filter;
    double peak = 0;
    for (int i = 0; i < 10 * rate_hz; ++i) {
        const double angle = 2 * std::numbers::pi * i / rate_hz;
        const Q16 y = filter.push(cascade, Q16(std::sin(10 * angle) + std::sin(50 * angle) + 5));
        if (i >= 9 * rate_hz) peak = std::max(peak, static_cast<double>(y));
    }
    std::printf("The wave's peak is 1; after the filter it is %.3f.\n", peak);
    return std::abs(peak - 1) < 0.01 ? 0 : 1;
}
