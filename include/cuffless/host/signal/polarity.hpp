#pragma once

// Which way up a signal is.

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/core/delay_line.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/signal/counts.hpp"

namespace cuffless::host {

namespace detail {

/// How far a feature of the conditioned signal reaches above 0 rather than below, from -1 to 1: the
/// median over two-second blocks. `feature` takes the last few ticks.
template <Band B>
double asymmetry(std::span<const double> samples, double rate_hz, auto feature) {
    const Scaling scaling = choose_scaling(samples, beat_amplitude(samples, rate_hz));
    Channel<float, B> channel{SampleRate(rate_hz)};
    constexpr std::size_t reach = 15;
    DelayLine<float, reach> recent;
    std::vector<double> asymmetries;
    double up = 0;
    double down = 0;
    const auto end_block = [&] {
        if (up > 0 && down > 0) asymmetries.push_back((up - down) / (up + down));
        up = down = 0;
    };
    std::size_t tick = 0;
    std::size_t sound_ticks = 0;
    for (const double x : samples) {
        for (channel.push(scaling.channel, to_counts(x, scaling.counts_per_unit));
             channel.ready();) {
            const auto [value, fault] = channel.pop();
            recent.push(value);
            sound_ticks = fault == Fault::none ? sound_ticks + 1 : 0;
            if (sound_ticks > reach) {
                up = std::max(up, double{feature(recent)});
                down = std::max(down, -double{feature(recent)});
            }
            if (++tick % ticks(2) == 0) end_block();
        }
    }
    if (asymmetries.empty()) end_block();
    return median(std::move(asymmetries));
}

/// Above 0 where crests are sharper than troughs, over `Spacing` ticks each way.
template <Band B, std::size_t Spacing>
double crest_bias(std::span<const double> samples, double rate_hz) {
    return asymmetry<B>(samples, rate_hz,
                        [](const auto& x) { return 2 * x[Spacing] - x[0] - x[2 * Spacing]; });
}

}  // namespace detail

/// Above 0 for an upright PPG, which rises faster than it falls or, where a monitor's high-pass has
/// evened those out, has crests sharper than its troughs. Most are from 0.1 to 0.5.
CUFFLESS_DECL double rise_bias(std::span<const double> ppg, double rate_hz);

/// Above 0 where the QRS complex points up, however tall the T wave. Most are near 0.3 or -0.3.
inline double qrs_bias(std::span<const double> ecg, double rate_hz) {
    return detail::crest_bias<EcgBand, 7>(ecg, rate_hz);
}

/// -1 for a signal whose bias shows it to be upside down. One that is nearly symmetric is left.
constexpr int polarity(double bias) { return bias < -0.05 ? -1 : 1; }

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/signal/impl/polarity.ipp"
#endif
