#pragma once

// The report's plots. Each draws a bounded number of points, however large the cohort.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/eval/curves.hpp"
#include "cuffless/host/report/exhibits.hpp"
#include "cuffless/host/report/plot.hpp"

namespace cuffless::host::detail {

inline std::string target_title(Target target) {
    return target == Target::systolic ? "Systolic" : "Diastolic";
}

inline bool has_intervals(std::span<const PairedBeat> pairs) {
    return !pairs.empty() && !std::isnan(pairs.front().estimate.sd);
}

/// At most so many, evenly spread.
template <class Item>
std::vector<Item> thinned(const std::vector<Item>& items, std::size_t most) {
    std::vector<Item> kept;
    const std::size_t count = std::min(items.size(), most);
    kept.reserve(count);
    for (std::size_t i = 0; i < count; ++i) kept.push_back(items[i * items.size() / count]);
    return kept;
}

/// Means of a value in equal steps of time, against minutes.
class TimeSteps {
public:
    /// Points that are cuff readings are too far apart for their lines to have `breaks`.
    TimeSteps(double seconds, double least_s, bool breaks)
        : step_s_(std::max(std::ceil(seconds / 300), least_s)), breaks_(breaks) {}

    [[nodiscard]] double step_s() const { return step_s_; }

    /// The points are seconds and values, in order. A step with no point breaks the line.
    [[nodiscard]] PlotPoints means(const PlotPoints& points) const {
        PlotPoints line;
        for (auto first = points.begin(); first != points.end();) {
            const double step = std::floor(first->x / step_s_);
            const auto last = std::find_if(first, points.end(), [&](PlotPoint p) {
                return std::floor(p.x / step_s_) != step;
            });
            const std::span<const PlotPoint> some(first, last);
            line.push_back({mean_of(some, &PlotPoint::x) / 60, mean_of(some, &PlotPoint::y)});
            if (last != points.end() && last->x >= (step + 2) * step_s_ && breaks_)
                line.push_back({no_value, no_value});
            first = last;
        }
        return line;
    }

private:
    double step_s_;
    bool breaks_;
};

/// The outlines between two lines that break at the same places.
inline PlotPoints between_lines(const PlotPoints& low, const PlotPoints& high) {
    PlotPoints outline;
    std::size_t start = 0;
    for (std::size_t i = 0; i <= low.size(); ++i) {
        if (i < low.size() && low[i].known()) {
            outline.push_back(low[i]);
            continue;
        }
        for (std::size_t k = i; k-- > start;) outline.push_back(high[k]);
        outline.push_back({no_value, no_value});
        start = i + 1;
    }
    return outline;
}

/// The outcome must have a beat.
inline Plot pressure_over_time(const Outcome& outcome, Target target, std::string_view who) {
    PlotPoints truth;
    for (const TrueBeat& beat : outcome.calibration_beats)
        truth.push_back({beat.time_s, beat.mmhg[target]});
    for (const TestBeat& beat : outcome.beats)
        truth.push_back({beat.truth.time_s, beat.truth.mmhg[target]});
    std::ranges::sort(truth, {}, &PlotPoint::x);
    const TimeSteps steps(truth.back().x - truth.front().x, 2,
                          outcome.beats.size() + 1 != outcome.readings.size());
    const auto pairs = paired_beats(outcome, target);
    const auto estimated = [&](double Pressure<double>::* part, const std::vector<PairedBeat>& of) {
        PlotPoints points;
        for (const PairedBeat& pair : of) points.push_back({pair.time_s, pair.estimate.*part});
        return steps.means(points);
    };

    Plot plot(fmt::format("{}, {}", target_title(target), who),
              {fmt::format("minutes (means of {:g} s)", steps.step_s())}, {"mmHg"}, 210);
    for (const TimeRange& range : outcome.calibration) {
        plot.stretch(range.from_s / 60, range.to_s / 60,
                     &range == outcome.calibration.data() ? "calibration, not scored" : "");
    }
    if (has_intervals(pairs)) {
        plot.area("band",
                  between_lines(estimated(&Pressure<double>::low, pairs),
                                estimated(&Pressure<double>::high, pairs)),
                  "95% interval");
    }
    if (outcome.readings.empty()) {
        plot.level("constant", outcome.baseline.mmhg[target], "", "constant");
    } else {
        Outcome held = outcome;
        held.holds_readings = true;
        plot.line("guide",
                  estimated(&Pressure<double>::value, as_constant(paired_beats(held, target))),
                  "last reading");
        plot.line("constant", estimated(&Pressure<double>::value, as_constant(pairs)),
                  "cuff smoother");
    }
    plot.line("estimate", estimated(&Pressure<double>::value, pairs), "estimate");
    plot.line("reference", steps.means(truth), "reference");
    PlotPoints readings;
    for (const TrueBeat& reading : thinned(outcome.readings, 300))
        readings.push_back({reading.time_s / 60, reading.mmhg[target]});
    if (!readings.empty()) plot.marks("squares", std::move(readings), "cuff reading");
    return plot;
}

inline Plot bland_altman(const std::vector<PairedBeat>& pairs, Target target,
                         std::string_view baseline) {
    Plot plot(target_title(target), {"mean of estimate and reference, mmHg"},
              {"estimate − reference, mmHg"});
    PlotPoints cloud;
    for (const PairedBeat& pair : thinned(pairs, 1500))
        cloud.push_back({(pair.estimate.value + pair.reference) / 2, pair.error()});
    plot.marks("cloud", std::move(cloud), "a beat");
    const auto limits = [&](const std::vector<PairedBeat>& of, std::string_view style,
                            std::string_view name) {
        const auto errors = each(of, &PairedBeat::error);
        for (const double side : {-1.96, 1.96}) {
            const double y = mean(errors) + side * sample_sd(errors);
            plot.level(style, y, style == "guide" ? figure(y, 1) : "", side < 0 ? name : "");
        }
    };
    const double bias = mean_of(pairs, &PairedBeat::error);
    plot.level("reference", bias, figure(bias, 1), "bias");
    limits(pairs, "guide", "± 1.96 SD");
    limits(as_constant(pairs), "constant", fmt::format("the {}'s", baseline));
    return plot;
}

inline Plot error_against_change(const MethodOutcomes& outcomes, Target target) {
    PlotPoints own;
    PlotPoints constant;
    for (const ChangeBin& bin : thinned(error_by_change(outcomes, target), 100)) {
        own.push_back({bin.centre_mmhg, mean(bin.errors)});
        constant.push_back({bin.centre_mmhg, mean(bin.constant_errors)});
    }
    Plot plot(target_title(target), {"change from the person's mean, mmHg"},
              {"error of the change, mmHg", 0, 0});
    plot.line("constant", std::move(constant), "constant");
    plot.line("estimate", own, outcomes.method);
    plot.marks("dots", own);
    return plot;
}

inline Plot stated_against_actual(const std::vector<PairedBeat>& pairs, Target target,
                                  std::string_view method, std::string_view baseline) {
    const auto curve = [](const std::vector<PairedBeat>& of) {
        PlotPoints points;
        for (const auto [stated, actual] : cover_curve(of))
            points.push_back({100 * stated, 100 * actual});
        return points;
    };
    Plot plot(target_title(target), {"stated cover, %"}, {"actual cover, %"});
    plot.line("guide", {{0, 0}, {100, 100}}, "as stated");
    plot.line("constant", curve(as_constant(pairs)), baseline);
    plot.line("estimate", curve(pairs), method);
    return plot;
}

inline Plot kept_against_error(const std::vector<PairedBeat>& pairs, Target target,
                               std::string_view method, std::string_view baseline) {
    const auto sds = each(pairs, [](const PairedBeat& pair) { return pair.estimate.sd; });
    PlotPoints own;
    PlotPoints constant;
    for (int tenths = 1; tenths <= 10; ++tenths) {
        const KeptBeats kept = keep_within(pairs, quantile(sds, tenths / 10.0));
        own.push_back({100 * kept.share, kept.mae});
        constant.push_back({100 * kept.share, kept.constant_mae});
    }
    Plot plot(target_title(target), {"beats kept, surest first, %", 0, 100}, {"MAE, mmHg", 0, 0});
    plot.line("constant", std::move(constant), fmt::format("{}, on the same beats", baseline));
    plot.line("estimate", own, method);
    plot.marks("dots", own);
    return plot;
}

/// A row for each method, and a dot for each person.
inline Plot methods_side_by_side(const Evaluation& evaluation, Target target) {
    std::vector<std::string> names;
    PlotPoints people;
    PlotPoints own;
    PlotPoints constant;
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        const double y = -0.5 - real(names.size());
        names.push_back(outcomes.method);
        const Summary summary = summarise(outcomes, target);
        Random random(1);
        for (const double mae : thinned(summary.column(&Metrics::mae), 300))
            people.push_back({mae, y + random.uniform(-0.35, 0.35)});
        own.push_back({summary.headline(evaluation.protocol).method.mae, y + 0.12});
        constant.push_back({summary.headline(evaluation.protocol).constant.mae, y - 0.12});
    }
    Plot plot(target_title(target), {"MAE, mmHg", 0, 0}, {});
    plot.marks("cloud", std::move(people), "a person");
    plot.marks("squares", std::move(constant), facts_of(evaluation.protocol).baseline);
    plot.marks("dots", std::move(own), "method");
    plot.name_rows(std::move(names));
    return plot;
}

inline Plot signal_with_points(const Exhibits& exhibits, const SignalStretch& signal) {
    PlotPoints trace;
    // In shares of its range, as a sensor's own counts may be too long for the axis.
    PlotAxis range;
    for (const double x : signal.samples) range.reach(x);
    for (const double x : signal.samples)
        trace.push_back({real(trace.size()) / exhibits.rate_hz, range.share(x)});
    const auto on_trace = [&](const std::vector<double>& times) {
        PlotPoints points;
        for (const double time_s : times) {
            const auto i = static_cast<std::size_t>(
                std::lround((time_s - exhibits.from_s) * exhibits.rate_hz));
            if (i < trace.size()) points.push_back(trace[i]);
        }
        return points;
    };
    Plot plot(
        signal.label, {fmt::format("seconds from {:g} s", exhibits.from_s), 0, 6},
        {fmt::format("share of its range, {} to {}", figure(range.low, 1), figure(range.high, 1)),
         0, 1},
        90);
    plot.line("reference", thinned(trace, 3000));
    plot.marks("dots", on_trace(signal.peaks_s), "peak");
    if (!signal.feet_s.empty()) plot.marks("squares", on_trace(signal.feet_s), "foot");
    return plot;
}

inline Plot feature_ranking(std::span<const RankedFeature> features) {
    std::vector<std::string> names;
    PlotPoints bars;
    for (const auto& [name, r] : features.first(std::min<std::size_t>(features.size(), 10))) {
        const double top = -0.15 - real(names.size());
        bars.insert(bars.end(),
                    {{0, top}, {r, top}, {r, top - 0.7}, {0, top - 0.7}, {no_value, no_value}});
        names.push_back(fmt::format("{}. {}", names.size() + 1, name));
        std::ranges::replace(names.back(), '_', ' ');
    }
    Plot plot("The first ten, in order of rank", {"|r| with systolic pressure", 0, 0}, {});
    plot.area("bar", std::move(bars));
    plot.name_rows(std::move(names));
    return plot;
}

}  // namespace cuffless::host::detail
