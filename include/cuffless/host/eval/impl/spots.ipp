#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/eval/cuff_readings.hpp"
#include "cuffless/host/eval/spots.hpp"

namespace cuffless::host::detail {

inline std::span<const TrueBeat> beats_within(std::span<const TrueBeat> beats, TimeRange range) {
    return {std::ranges::lower_bound(beats, range.from_s, {}, &TrueBeat::time_s),
            std::ranges::lower_bound(beats, range.to_s, {}, &TrueBeat::time_s)};
}

inline Session sensed_within(const Session& session, TimeRange range) {
    const auto place = [&](double time_s) {
        if (session.beats.empty())
            return sample_from(time_s, session.rate_hz, session.ppg.samples.size());
        const auto earlier = [&](const TableBeat& row) {
            return static_cast<double>(row.found.time_us) < time_s * 1e6;
        };
        return static_cast<std::size_t>(std::ranges::partition_point(session.beats, earlier) -
                                        session.beats.begin());
    };
    return slice(session, place(range.from_s), place(range.to_s));
}

Trial spots_trial(const Session& session, std::span<const TrueBeat> beats, double every_s,
                  Random random) {
    if (beats.empty()) throw InputError("the protocol spots needs a continuous pressure");
    if (!(every_s >= check_s)) throw InputError("checks must be at least {:g} s apart", check_s);
    auto readings =
        session.cuff_readings.empty() ? made_readings(beats, 60, random) : session.cuff_readings;
    std::erase_if(readings, [](const TimedReading& reading) { return reading.time_s < 0; });
    if (readings.empty())
        throw InputError("there is no cuff reading, and no 20 s with the beats to make one");
    std::ranges::sort(readings, {}, &TimedReading::time_s);
    if (readings.size() > 3) readings.resize(3);

    const TimeRange awake{0, readings.back().time_s + 10};
    std::vector<TrueBeat> shown;
    std::ranges::transform(readings, std::back_inserter(shown), as_beat);
    Trial trial{{}, baseline_of(shown), usual_interval_s(beats), {awake}};
    std::ranges::copy(beats_within(beats, awake), std::back_inserter(trial.calibration_beats));
    // The drift at the readings and that at a check are independent.
    for (const Target target : all_targets)
        trial.baseline.sd[target] = std::hypot(usual_drift_mmhg[target], usual_drift_mmhg[target],
                                               3 / std::sqrt(real(readings.size())));
    trial.cuff_readings = std::move(readings);

    for (std::size_t i = 0; i < beats.size();) {
        const double start_s = std::floor(beats[i].time_s / every_s) * every_s;
        const auto within = beats_within(beats, {start_s, start_s + check_s});
        if (start_s >= awake.to_s && within.size() >= 15 && start_s + check_s <= session.seconds())
            trial.test.push_back({start_s + check_s / 2, baseline_of(within).mmhg});
        i += std::max<std::size_t>(beats_within(beats, {beats[i].time_s, start_s + every_s}).size(),
                                   1);
    }
    if (trial.test.size() < 3)
        throw InputError("it has room for only {} checks after its readings; see --every",
                         trial.test.size());
    return trial;
}

inline std::vector<TestBeat> predicted_checks(std::vector<Beat<double>> beats, const Trial& trial) {
    std::erase_if(beats, [](const Beat<double>& beat) { return !beat.has_pressure(); });
    const auto from = [&](double time_s) {
        return std::ranges::lower_bound(beats, std::llround(time_s * 1e6), {},
                                        &Beat<double>::time_us);
    };
    std::vector<TestBeat> checks;
    for (const TrueBeat& truth : trial.test) {
        const std::span<const Beat<double>> within(from(truth.time_s - check_s / 2),
                                                   from(truth.time_s + check_s / 2));
        checks.push_back({truth, std::nullopt});
        if (!within.empty()) checks.back().estimate = mean_estimate(within);
    }
    return checks;
}

Outcome run_spots(const Method& method, ImageBytes prior, const Session& session,
                  const Trial& trial, Placement placement) {
    Outcome outcome{session.name, trial.baseline, {}, trial.calibration, trial.calibration_beats};
    if (method.predict) {
        outcome.beats = predicted_checks(
            method.estimate(prior, session, {.cuff_readings = trial.cuff_readings}), trial);
        return outcome;
    }
    const auto opened = method.open(prior, arithmetic_of(prior), session.rate_hz);
    auto* const tracker = dynamic_cast<AnyTracker*>(opened.get());
    if (tracker == nullptr) throw InputError("{} opens no tracker", method.name);
    std::unique_ptr<AnySummary> summary;
    Estimation estimation(*tracker, {.cuff_readings = trial.cuff_readings},
                          [&](const Beat<double>& beat) {
                              if (summary) summary->add(beat);
                          });
    estimation.push(sensed_within(session, trial.calibration.at(0)));

    for (const TrueBeat& truth : trial.test) {
        const TimeRange check{truth.time_s - check_s / 2, truth.time_s + check_s / 2};
        estimation.skip_to(check.from_s, placement);
        summary = tracker->start_summary();
        estimation.push(sensed_within(session, check));
        const Beat<double> mean = summary->mean();
        outcome.beats.push_back({truth, mean.has_pressure() ? std::optional(mean) : std::nullopt});
    }
    return outcome;
}

}  // namespace cuffless::host::detail
