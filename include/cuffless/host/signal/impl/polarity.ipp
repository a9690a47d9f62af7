#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/beat/polarity.hpp"
#include "cuffless/host/signal/polarity.hpp"

namespace cuffless::host {

namespace detail {

template <Band B>
double median_bias(std::span<const double> samples, double rate_hz,
                   cuffless::detail::PolarityKind kind) {
    const Scaling scaling = choose_scaling(samples, beat_amplitude(samples, rate_hz));
    Channel<float, B> channel{SampleRate(rate_hz)};
    cuffless::detail::PolarityMeter<float> meter(kind);
    std::vector<double> biases;
    for (const double x : samples) {
        for (channel.push(scaling.channel, to_counts(x, scaling.counts_per_unit));
             channel.ready();) {
            const auto [value, fault] = channel.pop();
            if (!meter.push(value, fault == Fault::none)) continue;
            if (const auto bias = meter.end_block()) biases.push_back(*bias);
        }
    }
    return biases.empty() ? meter.end_block().value_or(0) : median(std::move(biases));
}

double ppg_bias(std::span<const double> ppg, double rate_hz) {
    const double floor = 16 * beat_amplitude(ppg, rate_hz);
    const auto above = std::ranges::count_if(ppg, [=](double x) { return x > floor; });
    const auto below = std::ranges::count_if(ppg, [=](double x) { return x <= floor; });
    return rise_bias(ppg, rate_hz) -
           (floor > 0 && above > below ? cuffless::detail::light_bias : 0);
}

}  // namespace detail

double rise_bias(std::span<const double> ppg, double rate_hz) {
    return detail::median_bias<PpgBand>(ppg, rate_hz, cuffless::detail::pulse_polarity);
}

double qrs_bias(std::span<const double> ecg, double rate_hz) {
    return detail::median_bias<EcgBand>(ecg, rate_hz, cuffless::detail::qrs_polarity);
}

}  // namespace cuffless::host
