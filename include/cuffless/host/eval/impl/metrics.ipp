#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <optional>
#include <span>
#include <vector>

#include "cuffless/host/eval/metrics.hpp"

namespace cuffless::host {

namespace detail {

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

Metrics measure(std::span<const PairedBeat> pairs) {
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

namespace detail {

Scores score_pairs(const std::vector<PairedBeat>& pairs, std::size_t test_beats) {
    return {measure(pairs), measure(as_constant(pairs)),
            quotient(real(pairs.size()), real(test_beats)), pairs.size(), test_beats};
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

Summary summarise(const MethodOutcomes& outcomes, Target target) {
    Summary summary;
    std::size_t test_beats = 0;
    for (const detail::Recordings& person : detail::by_person(outcomes)) {
        std::vector<PairedBeat> pairs;
        std::size_t tested = 0;
        for (const Outcome* outcome : person) {
            std::ranges::copy(paired_beats(*outcome, target), std::back_inserter(pairs));
            tested += outcome->beats.size();
        }
        summary.people.push_back(detail::score_pairs(pairs, tested));
        test_beats += tested;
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

std::optional<WaveformError> summarise_waveform(const MethodOutcomes& outcomes) {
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
