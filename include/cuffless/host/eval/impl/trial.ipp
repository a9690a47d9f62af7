#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/eval/trial.hpp"

namespace cuffless::host {

namespace detail {

double usual_interval_s(std::span<const TrueBeat> beats) {
    std::vector<double> intervals;
    for (std::size_t i = 1; i < beats.size(); ++i)
        intervals.push_back(beats[i].time_s - beats[i - 1].time_s);
    return median(std::move(intervals));
}

}  // namespace detail

std::vector<TrueBeat> true_beats(const Session& session) {
    std::vector<TrueBeat> beats;
    for (const auto& [row, known] : session.beats) {
        const double time_s = static_cast<double>(row.time_us) / 1e6 + detail::peak_to_systole_s;
        if (known) beats.push_back(detail::with_mean(time_s, known->systolic, known->diastolic));
    }
    if (session.abp.samples.empty()) return beats;

    constexpr double upstroke_s = 0.15;
    const std::vector<float> mmhg = resample_pressure(session.abp, session.rate_hz);
    const auto found = trusted_beats(find_pressure_beats(mmhg));
    const auto foot = [&](std::size_t i) {
        return detail::sample_from(found[i].time_s - upstroke_s, analysis_rate_hz, mmhg.size());
    };
    for (std::size_t i = 0; i < found.size(); ++i) {
        const ReferenceBeat& beat = found[i];
        double mean = no_value;
        if (i + 1 < found.size() && foot(i) < foot(i + 1) && foot(i + 1) - foot(i) < ticks(2)) {
            const auto cycle = std::span(mmhg).subspan(foot(i), foot(i + 1) - foot(i));
            mean = detail::mean_of(cycle, [](float x) { return x; });
        }
        if (std::isnan(mean)) mean = std::lerp(beat.diastolic, beat.systolic, 1.0 / 3);
        beats.push_back({detail::DeviceClock(session.rate_hz).recording_s(beat.time_s),
                         {{beat.systolic, beat.diastolic, mean}}});
    }
    return beats;
}

Baseline baseline_of(std::span<const TrueBeat> beats) {
    Baseline baseline{};
    for (const Target target : all_targets) {
        const auto mmhg = detail::each(beats, [=](const TrueBeat& b) { return b.mmhg[target]; });
        baseline.mmhg[target] = detail::mean(mmhg);
        baseline.sd[target] = detail::root_mean_square(mmhg, baseline.mmhg[target]);
    }
    return baseline;
}

Trial make_trial(std::span<const TrueBeat> beats, std::vector<TimeRange> calibration) {
    constexpr double guard_s = 2;
    Trial trial{{}, {}, detail::usual_interval_s(beats), std::move(calibration)};
    for (const TrueBeat& beat : beats) {
        const auto within = [&](double reach_s) {
            return std::ranges::any_of(trial.calibration, [&](TimeRange range) {
                return TimeRange{range.from_s - reach_s, range.to_s + reach_s}.holds(beat.time_s);
            });
        };
        if (within(0)) trial.calibration_beats.push_back(beat);
        if (!within(guard_s)) trial.test.push_back(beat);
    }
    trial.baseline = baseline_of(trial.calibration_beats);
    return trial;
}

namespace detail {

Beat<double> mean_estimate(std::span<const Beat<double>> beats) {
    Beat<double> beat = beats.back();
    for (const auto side : {&Beat<double>::systolic, &Beat<double>::diastolic}) {
        for (const auto part : {&Pressure<double>::value, &Pressure<double>::sd,
                                &Pressure<double>::low, &Pressure<double>::high})
            beat.*side.*part = mean_of(beats, [&](const Beat<double>& b) { return b.*side.*part; });
    }
    beat.mean_pressure = mean_of(beats, &Beat<double>::mean_pressure);
    return beat;
}

/// The mean of the estimates in the last 20 s of beats before a reading; a cuff on the sensor's arm
/// may have stopped those for up to two minutes.
inline std::optional<Beat<double>> estimate_before(double reading_s,
                                                   std::span<const Beat<double>> estimates,
                                                   std::span<const double> times) {
    const auto until = [&](double time_s) {
        return static_cast<std::size_t>(std::ranges::lower_bound(times, time_s) - times.begin());
    };
    const std::size_t end = until(reading_s);
    if (end == 0 || times[end - 1] < reading_s - 120) return std::nullopt;
    return mean_estimate(estimates.first(end).subspan(until(times[end - 1] - 20)));
}

/// Gives each true beat the estimate whose R peak is within half a beat of where its own should be.
inline std::vector<TestBeat> pair_with(const Trial& trial, std::vector<Beat<double>> estimates) {
    std::erase_if(estimates, [](const Beat<double>& beat) { return !beat.has_pressure(); });
    const auto times =
        each(estimates, [](auto& b) { return static_cast<double>(b.time_us) / 1e6; });
    std::vector<TestBeat> beats;
    for (const TrueBeat& truth : trial.test) {
        beats.push_back({truth, std::nullopt});
        if (trial.tests_readings)
            beats.back().estimate = estimate_before(truth.time_s, estimates, times);
        if (times.empty() || trial.tests_readings) continue;
        const double wanted = truth.time_s - peak_to_systole_s;
        const std::size_t i = nearest(times, wanted);
        if (std::abs(times[i] - wanted) < trial.interval_s / 2)
            beats.back().estimate = estimates[i];
    }
    return beats;
}

std::optional<WaveformError> compare_waveforms(std::span<const float> estimate,
                                               std::span<const float> truth, double constant) {
    constexpr std::size_t reach = ticks(0.25);
    const auto valid = [](float x) { return !std::isnan(x); };
    // Every lag is tried on the same samples: those with a valid pressure all around.
    std::vector<std::size_t> at;
    for (std::size_t i = 0, run = 0; i < std::min(truth.size(), estimate.size()); ++i) {
        run = valid(truth[i]) ? run + 1 : 0;
        if (run > 2 * reach && valid(estimate[i - reach])) at.push_back(i - reach);
    }
    if (at.size() < ticks(5)) return std::nullopt;

    const auto estimated = each(at, [&](std::size_t i) { return estimate[i]; });
    const double centre = mean(estimated);
    std::array<double, 2 * reach + 1> products{};
    for (const std::size_t i : at) {
        for (std::size_t k = 0; k < products.size(); ++k)
            products[k] += (double{estimate[i]} - centre) * double{truth[i + reach - k]};
    }
    const auto best = static_cast<double>(std::ranges::max_element(products) - products.begin());
    return WaveformError{
        mean_of(at, [&](std::size_t i) { return std::abs(estimate[i] - truth[i]); }),
        mean_of(at, [&](std::size_t i) { return std::abs(constant - double{truth[i]}); }),
        pearson_r(estimated, each(at, [&](std::size_t i) { return truth[i]; })),
        (best - real(reach)) / analysis_rate_hz};
}

/// The waveform at the analysis rate, in the cycles of the test beats alone.
inline std::vector<float> on_test_beats(std::span<const WavePoint<double>> wave, const Trial& trial,
                                        std::size_t size, DeviceClock clock) {
    std::vector<float> mmhg(size, static_cast<float>(no_value));
    const auto systoles = each(trial.test, &TrueBeat::time_s);
    for (const auto& point : wave) {
        const double time_s = static_cast<double>(point.time_us) / 1e6;
        const double tick = std::round(clock.device_s(time_s) * analysis_rate_hz);
        if (tick >= 0 && tick < real(size) &&
            std::abs(systoles[nearest(systoles, time_s)] - time_s) < 0.6 * trial.interval_s)
            mmhg[static_cast<std::size_t>(tick)] = static_cast<float>(point.mmhg);
    }
    return mmhg;
}

}  // namespace detail

Outcome run_trial(const Method& method, ImageBytes model, const Session& session,
                  const Trial& trial) {
    std::vector<WavePoint<double>> wave;
    const EstimateOptions options{
        .cuff_readings = trial.cuff_readings,
        .on_wave = [&](const WavePoint<double>& point) { wave.push_back(point); }};
    Outcome outcome{session.name, trial.baseline,
                    detail::pair_with(trial, method.estimate(model, session, options)),
                    trial.calibration, trial.calibration_beats};
    if (trial.follows_readings)
        std::ranges::transform(trial.cuff_readings, std::back_inserter(outcome.readings),
                               detail::as_beat);
    if (!wave.empty() && !trial.test.empty()) {
        const auto truth = resample_pressure(session.abp, session.rate_hz);
        outcome.waveform = detail::compare_waveforms(
            detail::on_test_beats(wave, trial, truth.size(), detail::DeviceClock(session.rate_hz)),
            truth, trial.baseline.mmhg[Target::mean]);
    }
    return outcome;
}

}  // namespace cuffless::host
