#pragma once

// Figures for one person, and then across people. One that does not exist is NaN.

#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "cuffless/host/eval/moments.hpp"
#include "cuffless/host/eval/outcome.hpp"

namespace cuffless::host {

/// An error is the estimate less the reference, in mmHg.
struct Metrics {
    double mean_error = no_value;
    double error_sd = no_value;
    double mae = no_value;
    double normalised_mae = no_value;  ///< Over the SD of the reference.
    double rmse = no_value;
    double ratio = no_value;  ///< The MAE over the baseline's: under 1 is skill.
    double r = no_value;
    double unbiased_r2 = no_value;     ///< R² once the mean error is taken off.
    double divergence = no_value;      ///< Kullback–Leibler, likewise, of two normals, in nats.
    double cover = no_value;           ///< The share inside the 95% interval.
    double width = no_value;           ///< Of that interval.
    double interval_score = no_value;  ///< Winkler's: the width, and 40 times any miss.
    double merci = no_value;           ///< The mean SD, scaled to hold 99.7% of the errors.
};

struct MetricField {
    std::string_view name;
    double Metrics::* member;
};

inline constexpr std::array<MetricField, 13> metric_fields{{
    {"mean_error", &Metrics::mean_error},
    {"error_sd", &Metrics::error_sd},
    {"mae", &Metrics::mae},
    {"normalised_mae", &Metrics::normalised_mae},
    {"rmse", &Metrics::rmse},
    {"ratio", &Metrics::ratio},
    {"r", &Metrics::r},
    {"unbiased_r2", &Metrics::unbiased_r2},
    {"divergence", &Metrics::divergence},
    {"cover", &Metrics::cover},
    {"width", &Metrics::width},
    {"interval_score", &Metrics::interval_score},
    {"merci", &Metrics::merci},
}};

namespace detail {

inline double quotient(double a, double b) { return b > 0 ? a / b : no_value; }

inline double estimate_error(const PairedBeat& pair) { return std::abs(pair.error()); }
inline double constant_error(const PairedBeat& pair) {
    return std::abs(pair.constant.value - pair.reference);
}

inline void measure_intervals(std::span<const PairedBeat> pairs, Metrics& metrics) {
    const auto miss = [](const PairedBeat& p) {
        return std::max({p.estimate.low - p.reference, p.reference - p.estimate.high, 0.0});
    };
    metrics.cover = mean_of(pairs, [&](const PairedBeat& p) { return miss(p) == 0; });
    metrics.width = mean_of(pairs, [](const auto& p) { return p.estimate.high - p.estimate.low; });
    metrics.interval_score = metrics.width + 40 * mean_of(pairs, miss);
    if (!std::ranges::all_of(pairs, [](const auto& p) { return p.estimate.sd > 0; })) return;
    const auto in_sds = [](const PairedBeat& p) { return estimate_error(p) / p.estimate.sd; };
    metrics.merci = quantile(each(pairs, in_sds), 0.997) *
                    mean_of(pairs, [](const PairedBeat& p) { return p.estimate.sd; });
}

}  // namespace detail

inline Metrics measure(std::span<const PairedBeat> pairs) {
    if (pairs.empty()) return {};
    const auto errors = detail::each(pairs, &PairedBeat::error);
    const auto references = detail::each(pairs, &PairedBeat::reference);
    const auto estimates = detail::each(pairs, [](const auto& p) { return p.estimate.value; });
    const double reference_sd = detail::sample_sd(references);

    Metrics m;
    m.mean_error = detail::mean(errors);
    m.error_sd = detail::sample_sd(errors);
    m.mae = detail::mean_of(pairs, detail::estimate_error);
    m.normalised_mae = detail::quotient(m.mae, reference_sd);
    m.rmse = detail::root_mean_square(errors);
    m.ratio = detail::quotient(m.mae, detail::mean_of(pairs, detail::constant_error));
    m.r = detail::pearson_r(references, estimates);
    m.unbiased_r2 = 1 - std::pow(detail::quotient(m.error_sd, reference_sd), 2);
    const double spread = detail::quotient(reference_sd, detail::sample_sd(estimates));
    if (spread > 0) m.divergence = (spread * spread - 1) / 2 - std::log(spread);
    if (!std::isnan(pairs.front().estimate.sd)) detail::measure_intervals(pairs, m);
    return m;
}

/// A method and the baseline, on the same beats.
struct Scores {
    Metrics method;
    Metrics constant;
    double yield = no_value;  ///< The share of the test beats that got an estimate.
};

namespace detail {

inline Scores score_pairs(const std::vector<PairedBeat>& pairs, std::size_t test_beats) {
    return {measure(pairs), measure(as_constant(pairs)),
            quotient(real(pairs.size()), real(test_beats))};
}

/// A statistic of each figure, over the people who have that figure.
inline Scores across_people(std::span<const Scores> people,
                            double (*statistic)(std::span<const double>)) {
    const auto over = [&](auto figure) {
        auto values = each(people, figure);
        std::erase_if(values, [](double x) { return std::isnan(x); });
        return values.empty() ? no_value : statistic(values);
    };
    Scores result{{}, {}, over(&Scores::yield)};
    for (const MetricField& field : metric_fields) {
        for (const auto side : {&Scores::method, &Scores::constant})
            result.*side.*field.member =
                over([&](const Scores& s) { return s.*side.*field.member; });
    }
    return result;
}

}  // namespace detail

inline Scores score(const Outcome& outcome, Target target) {
    return detail::score_pairs(paired_beats(outcome, target), outcome.beats.size());
}

struct Summary {
    std::vector<Scores> people;
    std::size_t beats = 0;  ///< With an estimate.
    Scores mean = {};       ///< Of the people's figures.
    Scores sd = {};
    /// Of all beats as one. Pooled, r, R² and the divergence would show only that people differ, so
    /// those three are the means again.
    Scores pooled = {};

    /// What a table shows. A baseline made from other people is nearly right for some by luck, and
    /// their ratios would swamp a mean, so those protocols pool.
    [[nodiscard]] const Scores& headline(Protocol protocol) const {
        return facts_of(protocol).personal ? mean : pooled;
    }

    /// One figure of each person, as the statistical tests take it.
    [[nodiscard]] std::vector<double> column(double Metrics::* figure,
                                             Metrics Scores::* side = &Scores::method) const {
        return detail::each(people, [&](const Scores& s) { return s.*side.*figure; });
    }
};

inline Summary summarise(const MethodOutcomes& outcomes, Target target) {
    Summary summary;
    std::size_t test_beats = 0;
    for (const Outcome& outcome : outcomes.people) {
        summary.people.push_back(score(outcome, target));
        test_beats += outcome.beats.size();
    }
    summary.mean = detail::across_people(summary.people, detail::mean);
    summary.sd = detail::across_people(summary.people, detail::sample_sd);
    const auto pairs = paired_beats(outcomes, target);
    summary.beats = pairs.size();
    summary.pooled = detail::score_pairs(pairs, test_beats);
    for (const auto side : {&Scores::method, &Scores::constant}) {
        for (const auto figure : {&Metrics::r, &Metrics::unbiased_r2, &Metrics::divergence})
            summary.pooled.*side.*figure = summary.mean.*side.*figure;
    }
    return summary;
}

/// The mean over people, if the method gives a waveform.
inline std::optional<WaveformError> summarise_waveform(const MethodOutcomes& outcomes) {
    std::vector<WaveformError> all;
    for (const Outcome& outcome : outcomes.people) {
        if (outcome.waveform) all.push_back(*outcome.waveform);
    }
    if (all.empty()) return std::nullopt;
    const auto over = [&](double WaveformError::* figure) { return detail::mean_of(all, figure); };
    return WaveformError{over(&WaveformError::mae), over(&WaveformError::constant_mae),
                         over(&WaveformError::r), over(&WaveformError::lag_s)};
}

}  // namespace cuffless::host
