#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <span>
#include <vector>

#include "cuffless/beat/mountaineer.hpp"
#include "cuffless/features/pulse_shape.hpp"
#include "cuffless/features/pulse_timing.hpp"
#include "cuffless/host/offline.hpp"
#include "cuffless/signal/spline.hpp"
#include "cuffless/signal/zero_phase.hpp"

namespace cuffless::host {

namespace detail {

/// The fourth-order Butterworth band-pass, as MATLAB's and SciPy's `butter` design it.
inline Cascade<double, 4> offline_band() {
    const double low = std::tan(std::numbers::pi * 0.4 / analysis_rate_hz);
    const double high = std::tan(std::numbers::pi * 7 / analysis_rate_hz);
    Cascade<double, 4> band{};
    for (std::size_t i = 0; i < band.size(); ++i) {
        // Each pole of the low-pass prototype gives two.
        const auto half = std::polar((high - low) / 2, std::numbers::pi * (i < 2 ? 0.875 : 0.625));
        const auto pole = half + (i % 2 == 0 ? 1.0 : -1.0) * std::sqrt(half * half - low * high);
        const double a0 = std::norm(1.0 - pole);
        const double gain = (high - low) / a0;
        band[i] = {gain, 0, -gain, 2 * (std::norm(pole) - 1) / a0, std::norm(1.0 + pole) / a0};
    }
    return band;
}

/// Filters two samples or more, between mirror images of themselves. The usual odd reflection moves
/// the mean, and the high-pass then rings through the whole of a short clip.
inline void band_pass_mirrored(std::span<double> x) {
    constexpr std::size_t pad = ticks(6);
    const std::size_t period = 2 * (x.size() - 1);
    std::vector<double> padded(x.size() + 2 * pad);
    for (std::size_t i = 0; i < padded.size(); ++i) {
        const std::size_t phase = (i < pad ? pad - i : i - pad) % period;
        padded[i] = x[std::min(phase, period - phase)];
    }
    std::vector<double> workspace(zero_phase_workspace(4));
    value_or_throw(filter_zero_phase<double>(offline_band(), padded, workspace));
    std::ranges::copy(std::span(padded).subspan(pad, x.size()), x.begin());
}

/// At the analysis rate, less the first value. As in the front end, a hole of up to 0.1 s is
/// bridged; a longer one, or half a second of one value, is NaN.
inline std::vector<double> bridged_ticks(std::span<const double> ppg, double rate_hz) {
    std::vector<double> x(ppg.size());
    std::vector<bool> sound(ppg.size());
    const auto first = std::ranges::find_if(ppg, [](double y) { return std::isfinite(y); });
    if (first == ppg.end()) return {};
    auto last = static_cast<std::size_t>(first - ppg.begin());
    for (std::size_t i = last; i < ppg.size(); ++i) {
        x[i] = x[last];
        if (!std::isfinite(ppg[i])) continue;
        x[i] = ppg[i] - *first;
        sound[i] = true;
        for (std::size_t hole = last + 1; hole < i; ++hole) {
            x[hole] = std::lerp(x[last], x[i], real(hole - last) / real(i - last));
            sound[hole] = real(i - last - 1) <= 0.1 * rate_hz;
        }
        last = i;
    }
    for (std::size_t begin = 0, end = 0; begin < x.size(); begin = end) {
        while (end < x.size() && !(x[end] < x[begin] || x[end] > x[begin])) ++end;
        for (std::size_t i = begin; i < end && real(end - begin) >= 0.5 * rate_hz; ++i)
            sound[i] = false;
    }

    const SampleRate rate(rate_hz);
    if (!rate.valid()) throw InputError("{:g} Hz is not a rate of sampling", rate_hz);
    Resampler<double> resampler{rate, SampleRate(analysis_rate_hz)};
    std::vector<double> result;
    const auto source = [&] {
        return static_cast<std::size_t>(real(result.size()) * rate.hz() / analysis_rate_hz);
    };
    for (std::size_t i = 0; source() < x.size(); ++i) {
        resampler.push(x[std::min(i, x.size() - 1)]);
        while (resampler.ready() && source() < x.size()) {
            const double y = resampler.pop();
            result.push_back(sound[source()] ? y : no_value);
        }
    }
    return result;
}

/// Where each climb that the mountaineer detector accepts is steepest.
///
/// It looks only at how long a climb lasts, and so locks on to a long dicrotic wave or a creeping
/// diastole. It is therefore shown a slow rise as level: one under a quarter as steep as the
/// steepest of this second and the two beside it.
inline std::vector<std::size_t> find_upstrokes(std::span<const double> x) {
    constexpr std::size_t second = ticks(1);
    std::vector<double> steepest(x.size() / second + 3);
    for (std::size_t i = 1; i < x.size(); ++i) {
        for (double& step : std::span(steepest).subspan(i / second, 3))
            step = std::max(step, x[i] - x[i - 1]);
    }
    std::vector<std::size_t> upstrokes;
    MountaineerDetector<double> detector;
    double shown = 0;
    for (std::size_t i = 1; i <= x.size(); ++i) {
        // A fall after the last sample ends a climb that is under way, whose foot closes a pulse.
        const double usual = steepest[i / second + 1];
        const double step = i < x.size() ? x[i] - x[i - 1] : -usual;
        if (step < 0 || 4 * step > usual) shown += step;
        if (const auto pulse = detector.push(shown))
            upstrokes.push_back(i - static_cast<std::size_t>(
                                        std::min(std::ceil(pulse->steepest_age_ticks), real(i))));
    }
    return upstrokes;
}

/// The trough before an upstroke and the points on it, in ticks. The end is left open.
inline CleanPpg::Extent measure_upstroke(std::span<const double> x, std::size_t steepest) {
    DelayLine<double, ticks(0.25) + 1> before;
    const std::size_t reach = std::min(steepest, ticks(0.25));
    for (const double y : x.subspan(steepest - reach, reach + 1)) before.push(y);
    const std::size_t foot = steepest - cuffless::detail::trough_age<double>(before, 0, reach);
    std::size_t crest = steepest;
    while (crest + 1 < x.size() && x[crest + 1] > x[crest]) ++crest;
    const double half = (x[foot] + x[crest]) / 2;
    std::size_t below = foot;
    while (below + 1 < crest && x[below + 1] < half) ++below;
    const auto reaches = [&](std::size_t from, double level) {
        return std::clamp(real(from) + (level - x[from]) / (x[from + 1] - x[from]), real(foot),
                          real(crest));
    };
    return {foot, reaches(steepest, x[foot]), reaches(below, half), foot};
}

inline constexpr std::size_t systole_ticks = ticks(0.36);

/// Whether a trough only parts the two crests of one pulse: it comes soon, and stays high.
inline bool is_between_crests(std::span<const double> x, std::size_t foot, std::size_t trough) {
    if (trough - foot > systole_ticks) return false;
    return 4 * (x[trough] - x[foot]) > std::ranges::max(x.subspan(foot, trough - foot)) - x[foot];
}

/// False for what cannot be one pulse: too short, too long, never above its ends, or holding a
/// second upstroke, which the detector's refractory time hid.
inline bool is_one_pulse(std::span<const double> y) {
    if (y.size() < ticks(0.25) || y.size() > WholePulse<double>::longest) return false;
    if (!(std::ranges::max(y) > std::max(y.front(), y.back()))) return false;
    double steepest = 0;
    for (std::size_t i = 1; i < y.size(); ++i) {
        const double step = y[i] - y[i - 1];
        if (i <= systole_ticks) steepest = std::max(steepest, step);
        if (i > systole_ticks && step > 0.6 * steepest) return false;
    }
    return true;
}

/// Cleans the samples from one tick up to another, and adds their pulses.
inline void clean_stretch(CleanPpg& clean, std::size_t begin, std::size_t end) {
    const auto x = std::span(clean.samples).subspan(begin, end - begin);
    if (x.size() < ticks(0.5)) {
        std::ranges::fill(x, no_value);
        return;
    }
    band_pass_mirrored(x);
    std::vector<CleanPpg::Extent> found;
    std::vector<std::size_t> feet;
    for (const std::size_t steepest : find_upstrokes(x)) {
        if (steepest + 1 >= x.size() || !(x[steepest + 1] > x[steepest])) continue;
        const CleanPpg::Extent extent = measure_upstroke(x, steepest);
        // The first sample is no foot, as the climb may have begun before it.
        if (extent.foot <= (feet.empty() ? 0 : feet.back())) continue;
        if (!feet.empty() && is_between_crests(x, feet.back(), extent.foot)) continue;
        found.push_back(extent);
        feet.push_back(extent.foot);
    }
    if (feet.size() < 2) return;
    std::vector<double> workspace(spline_workspace(feet.size()));
    value_or_throw(remove_spline_baseline<double>(x, feet, workspace));
    for (std::size_t i = 0; i + 1 < feet.size(); ++i) {
        if (!is_one_pulse(x.subspan(feet[i], feet[i + 1] - feet[i] + 1))) continue;
        clean.pulses.push_back({begin + feet[i], real(begin) + found[i].tangent_foot,
                                real(begin) + found[i].half_rise, begin + feet[i + 1]});
    }
}

/// From an R peak to its pulse's half rise. In a steady rhythm, lags a beat apart fit almost
/// equally, so this is found from the pulses that `align` uses: both tables then pair the same
/// beats.
inline double pulse_lag_s(const Session& session, std::span<const double> origins_s, int sign) {
    constexpr double longest_s = (Sensors::longest_delay_ticks - 5.0) / analysis_rate_hz;
    std::vector<double> rises_s;
    for (const PulseTimes& pulse : find_pulses(session.ppg.samples, session.rate_hz, sign))
        rises_s.push_back(pulse.half_rise_s);
    return find_lag(origins_s, rises_s, 0, usual_pulse_lag_s, longest_s)
        .value_or(usual_pulse_lag_s);
}

/// A row for each pulse, with the reference of its heartbeat. `measure(beat, pulse)` gives it.
template <std::size_t Count>
FeatureColumns tabulate_pulses(const Session& session, auto measure) {
    const CleanPpg clean = clean_ppg(session.ppg.samples, session.rate_hz);
    const DeviceClock clock(session.rate_hz);
    std::vector<double> rises_s;
    for (const auto& extent : clean.pulses)
        rises_s.push_back(clock.recording_s(extent.half_rise / analysis_rate_hz));
    const std::vector<double> origins_s = beat_origins(session);
    const double lag_s = pulse_lag_s(session, origins_s, clean.sign);
    const double unit =
        choose_scaling(session.ppg.samples, beat_amplitude(session.ppg.samples, session.rate_hz))
            .amplitude();

    FeatureColumns table{{}, {}, std::vector<std::vector<double>>(Count), rises_s};
    Trace trace;
    for (std::size_t i = 0; i < rises_s.size(); ++i) {
        const CleanPpg::Extent& extent = clean.pulses[i];
        WholePulse<double> pulse = clean.cut(extent);
        pulse.amplitude /= unit;
        const auto y = pulse.samples();
        const auto top = static_cast<std::size_t>(std::ranges::max_element(y) - y.begin());
        const double peak = real(extent.foot + top) +
                            cuffless::detail::vertex_offset(y[top - 1], y[top], y[top + 1]);
        table.times_s.push_back(clock.recording_s(peak / analysis_rate_hz));

        Heartbeat<double> beat{};
        beat.interval_s = ticks_to_seconds(real(extent.end - extent.foot));
        beat.foot_arrival_time_s = beat.arrival_time_s = beat.peak_arrival_time_s = missing<double>;
        if (!session.ecg.samples.empty() && !origins_s.empty()) {
            const double r_peak_s = origins_s[nearest(origins_s, rises_s[i] - lag_s)];
            if (std::abs(rises_s[i] - lag_s - r_peak_s) < 0.24) {
                beat.foot_arrival_time_s =
                    clock.recording_s(ticks_to_seconds(extent.tangent_foot)) - r_peak_s;
                beat.arrival_time_s = rises_s[i] - r_peak_s;
                beat.peak_arrival_time_s = table.times_s.back() - r_peak_s;
            }
        }
        for (std::size_t column = 0; const double value : measure(beat, pulse))
            table.columns[column++].push_back(value);

        TracedBeat& traced = trace.beats.emplace_back();
        traced.tick = extent.foot;
        traced.beat.age_ticks =
            static_cast<float>(real(extent.foot) - extent.half_rise + lag_s * analysis_rate_hz);
        traced.beat.interval_s = static_cast<float>(beat.interval_s);
    }
    add_references(trace, session);
    for (const TracedBeat& traced : trace.beats) table.references.push_back(traced.reference);
    return table;
}

FeatureColumns offline_timing(const Session& session) {
    return tabulate_pulses<PulseTiming::count>(session, PulseTiming::of<double>);
}

}  // namespace detail

WholePulse<double> CleanPpg::cut(const Extent& extent) const {
    WholePulse<double> pulse{};
    if (extent.end <= extent.foot || extent.end >= samples.size() ||
        extent.end - extent.foot >= WholePulse<double>::longest)
        return pulse;
    const auto x = std::span(samples).subspan(extent.foot, extent.end - extent.foot + 1);
    pulse.amplitude = std::ranges::max(x);
    if (!(pulse.amplitude > 0)) return pulse;
    pulse.length = x.size();
    for (std::size_t i = 0; i < x.size(); ++i) pulse.storage[i] = x[i] / pulse.amplitude;
    return pulse;
}

CleanPpg clean_ppg(std::span<const double> ppg, double rate_hz) {
    CleanPpg clean{
        detail::bridged_ticks(ppg, rate_hz), {}, polarity(detail::ppg_bias(ppg, rate_hz))};
    for (double& x : clean.samples) x *= clean.sign;
    for (std::size_t begin = 0, end = 0; begin < clean.samples.size(); begin = ++end) {
        while (end < clean.samples.size() && std::isfinite(clean.samples[end])) ++end;
        if (end > begin) detail::clean_stretch(clean, begin, end);
    }
    return clean;
}

FeatureColumns offline_features(const Session& session) {
    return detail::tabulate_pulses<PulseShape::count>(
        session, [](const Heartbeat<double>& /*beat*/, const WholePulse<double>& pulse) {
            return PulseShape::of(pulse);
        });
}

}  // namespace cuffless::host
