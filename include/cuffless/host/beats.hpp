#pragma once

// The streaming detectors, run over a whole signal. Times are seconds from its start.

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/beat/channel.hpp"
#include "cuffless/beat/pressure_beat.hpp"
#include "cuffless/beat/pulse.hpp"
#include "cuffless/beat/r_peak.hpp"
#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/signal/polarity.hpp"

namespace cuffless::host {

struct PulseTimes {
    double peak_s;
    double foot_s;
    double half_rise_s;
    double amplitude;  ///< After filtering, in the signal's units.
};

struct ReferenceBeat {
    double time_s;  ///< Of the systolic peak.
    double systolic;
    double diastolic;
    double rise_s = 0;  ///< The pulse pressure over the steepest slope, which damping lengthens.
};

namespace detail {

/// Calls `found(event, now_ticks)` for each event of a detector, with the filter's delay taken out.
template <Band B, class Detector>
void detect(std::span<const double> samples, double rate_hz, const Scaling& scaling, auto found) {
    Detector detector;
    const auto run = [&](std::span<const double> part, auto report) {
        Channel<float, B> channel{SampleRate(rate_hz)};
        std::size_t tick = 0;
        // Half a second of the last value lets the detector finish the last beat.
        const auto tail = static_cast<std::size_t>(rate_hz * 0.45);
        for (std::size_t i = 0; !part.empty() && i < part.size() + tail; ++i) {
            channel.push(scaling.channel,
                         to_counts(part[std::min(i, part.size() - 1)], scaling.counts_per_unit));
            for (; channel.ready(); ++tick) {
                if (const auto event = detector.push(channel.pop().value))
                    report(*event, real(tick) - band_delay_ticks<B>);
            }
        }
    };
    // A pass over the first seconds sets the detector's level, so the first beat is judged well.
    run(samples.first(std::min(samples.size(), static_cast<std::size_t>(8 * rate_hz))),
        [](auto, double) {});
    for (std::size_t i = 0; i < ticks(3); ++i) detector.push(0);
    run(samples, found);
}

inline double seconds_at(double now_ticks, float age_ticks) {
    return (now_ticks - static_cast<double>(age_ticks)) / analysis_rate_hz;
}

}  // namespace detail

inline std::vector<double> find_r_peaks(std::span<const double> ecg, double rate_hz) {
    std::vector<double> times;
    const Scaling scaling = choose_scaling(ecg, beat_amplitude(ecg, rate_hz));
    detail::detect<EcgBand, RPeakDetector<float>>(
        ecg, rate_hz, scaling, [&](auto peak, double now) {
            const double time_s = detail::seconds_at(now, peak.age_ticks);
            if (time_s >= 0 && time_s * rate_hz < detail::real(ecg.size())) times.push_back(time_s);
        });
    return times;
}

/// `sign` is -1 for a PPG that falls at systole, as light intensity does.
template <PulseFinder<float> Detector = PulseDetector<float>>
std::vector<PulseTimes> find_pulses(std::span<const double> ppg, double rate_hz, int sign = 1) {
    std::vector<PulseTimes> pulses;
    Scaling scaling = choose_scaling(ppg, beat_amplitude(ppg, rate_hz));
    scaling.channel.sign = sign;
    detail::detect<PpgBand, Detector>(ppg, rate_hz, scaling, [&](Pulse<float> pulse, double now) {
        const PulseTimes times{detail::seconds_at(now, pulse.peak_age_ticks),
                               detail::seconds_at(now, pulse.foot_age_ticks),
                               detail::seconds_at(now, pulse.half_rise_age_ticks),
                               static_cast<double>(pulse.amplitude) * scaling.amplitude()};
        if (times.half_rise_s >= 0 && times.peak_s * rate_hz < detail::real(ppg.size()))
            pulses.push_back(times);
    });
    return pulses;
}

/// A signal at the analysis rate, with NaN at every invalid sample and for as long as it rings.
inline std::vector<double> resample(std::span<const double> samples, double rate_hz) {
    Resampler<double> resampler{SampleRate(rate_hz), SampleRate(analysis_rate_hz)};
    const bool rings = SampleRate(rate_hz) != SampleRate(analysis_rate_hz);
    const auto ringing = rings ? static_cast<std::size_t>(0.15 * rate_hz) : 0;
    std::vector<double> result;
    double held = 0;
    std::size_t valid_for = 0;
    for (const double x : samples) {
        valid_for = std::isfinite(x) ? valid_for + 1 : 0;
        if (valid_for > 0) held = x;
        resampler.push(held);
        while (resampler.ready()) {
            const double y = resampler.pop();
            result.push_back(valid_for > ringing ? y : no_value);
        }
    }
    return result;
}

/// An arterial line at the analysis rate, in mmHg even if it was in kPa.
inline std::vector<float> resample_pressure(const Signal& pressure, double rate_hz) {
    const double mmhg_per_unit = detail::mmhg_per_unit(pressure.unit);
    std::vector<float> mmhg;
    for (const double x : resample(pressure.samples, rate_hz)) {
        mmhg.push_back(static_cast<float>(std::abs(x) < 1e4 ? x * mmhg_per_unit : no_value));
    }
    return mmhg;
}

/// The beats of a pressure from `resample_pressure`, plausible or not.
inline std::vector<ReferenceBeat> find_pressure_beats(std::span<const float> mmhg) {
    std::vector<ReferenceBeat> beats;
    PressureBeatDetector<float> detector;
    std::size_t valid_for = 0;
    float held = 0;
    // The last value is held for long enough to finish the last beat.
    for (std::size_t i = 0; !mmhg.empty() && i < mmhg.size() + ticks(0.6); ++i) {
        const float x = mmhg[std::min(i, mmhg.size() - 1)];
        valid_for = std::isnan(x) ? 0 : valid_for + 1;
        if (valid_for > 0) held = x;
        const auto beat = detector.push(held);
        if (!beat || static_cast<float>(valid_for) <= beat->peak_age_ticks + ticks(0.4)) continue;
        const std::size_t peak = i - static_cast<std::size_t>(beat->peak_age_ticks);
        if (peak + ticks(0.06) >= mmhg.size()) continue;  // it may still have been rising

        constexpr std::size_t span = ticks(0.032);
        float steepest = 0.01F;
        for (std::size_t at = peak - ticks(0.3); at <= peak; ++at)
            steepest = std::max(steepest, mmhg[at] - mmhg[at - span]);
        const float rise_ticks = span * (beat->systolic - beat->diastolic) / steepest;
        beats.push_back({detail::seconds_at(detail::real(i), beat->peak_age_ticks),
                         double{beat->systolic}, double{beat->diastolic},
                         double{ticks_to_seconds(rise_ticks)}});
    }
    return beats;
}

}  // namespace cuffless::host
