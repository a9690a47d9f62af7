#pragma once

// Figures for one person, and then across people. One that does not exist is NaN.

#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "cuffless/host/detail/config.hpp"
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

}  // namespace detail

CUFFLESS_DECL Metrics measure(std::span<const PairedBeat> pairs);

/// A method and the baseline, on the same beats.
struct Scores {
    Metrics method;
    Metrics constant;
    double yield = no_value;  ///< The share of the test beats that got an estimate.
    std::size_t beats = 0;    ///< With an estimate. A mean or an SD over people has no counts.
    std::size_t test_beats = 0;
};

namespace detail {

CUFFLESS_DECL Scores score_pairs(const std::vector<PairedBeat>& pairs, std::size_t test_beats);

}  // namespace detail

inline Scores score(const Outcome& outcome, Target target) {
    return detail::score_pairs(paired_beats(outcome, target), outcome.beats.size());
}

struct Summary {
    std::vector<Scores> people;  ///< The recordings of a group are one person.
    std::size_t beats = 0;       ///< With an estimate.
    Scores mean = {};            ///< Of the people's figures.
    Scores sd = {};
    /// Of all beats as one. Pooled, r, R² and the divergence would show only that people differ, so
    /// those three are the means again.
    Scores pooled = {};

    /// What a table shows. A baseline made from other people is nearly right for some by luck, and
    /// their ratios would swamp a mean, so those protocols pool.
    [[nodiscard]] const Scores& headline(Protocol protocol) const {
        return facts_of(protocol).personal ? mean : pooled;
    }

    /// The least share of any one person's beats that their intervals hold.
    [[nodiscard]] double worst_cover() const {
        double worst = no_value;
        for (const Scores& person : people) worst = std::fmin(worst, person.method.cover);
        return worst;
    }

    /// One figure of each person, as the statistical tests take it.
    [[nodiscard]] std::vector<double> column(double Metrics::* figure,
                                             Metrics Scores::* side = &Scores::method) const {
        return detail::each(people, [&](const Scores& s) { return s.*side.*figure; });
    }
};

CUFFLESS_DECL Summary summarise(const MethodOutcomes& outcomes, Target target);

/// The mean over people, if the method gives a waveform.
CUFFLESS_DECL std::optional<WaveformError> summarise_waveform(const MethodOutcomes& outcomes);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/metrics.ipp"
#endif
