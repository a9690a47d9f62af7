#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/beat_network.hpp"
#include "cuffless/host/fit/ensemble.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/mean_pressure.hpp"

namespace cuffless::host {
namespace detail {

/// From the trough before one systole to the trough before the next; NaN if any of it is invalid.
inline double cycle_mean(std::span<const float> mmhg, double systole_s, double next_systole_s) {
    // In a fast heart, 0.4 s would reach the trough of the beat before.
    const auto reach = static_cast<std::size_t>(std::min(0.4, 0.7 * (next_systole_s - systole_s)) *
                                                analysis_rate_hz);
    const auto trough_before = [&](double time_s) {
        const auto end = static_cast<std::size_t>(time_s * analysis_rate_hz);
        return std::ranges::min_element(mmhg.first(end).last(std::min(end, reach)));
    };
    const auto first = trough_before(systole_s);
    const auto last = trough_before(next_systole_s);
    if (last <= first) return no_value;
    return std::accumulate(first, last, 0.0) / static_cast<double>(last - first);
}

/// Each example's mean arterial pressure, or NaN where its cycle has no clear end.
inline Eigen::VectorXd true_means(const Calibration& calibration) {
    constexpr double longest_cycle_s = 2;
    std::vector<std::vector<double>> systoles(calibration.traces.size());
    for (std::size_t t = 0; t < systoles.size(); ++t) {
        for (const auto& beat : trusted_beats(find_pressure_beats(calibration.traces[t].pressure)))
            systoles[t].push_back(beat.time_s);
    }

    Eigen::VectorXd means = Eigen::VectorXd::Constant(std::ssize(calibration.examples), no_value);
    for (Eigen::Index i = 0; i < means.size(); ++i) {
        const Example& example = calibration.examples[count(i)];
        const Trace& trace = calibration.traces[example.trace];
        const std::vector<double>& times = systoles[example.trace];
        const double r_peak_s = seconds_at(real(example.tick), example.beat.age_ticks);
        const std::size_t k = nearest(times, r_peak_s + trace.systole_lag_s);
        // Any longer, and the next beat is likely one that was not trusted.
        const double longest = std::min(longest_cycle_s, 1.7 * double{example.beat.interval_s});
        if (k + 1 < times.size() && times[k + 1] - times[k] < longest)
            means[i] = cycle_mean(trace.pressure, times[k], times[k + 1]);
    }
    return means;
}

}  // namespace detail

template <class E>
struct Trainer<WithWaveformMean<E>> {
    static Fitted<WithWaveformMean<E>> fit(const Calibration& calibration,
                                           const FitOptions& options) {
        Fitted<E> inner = detail::train<E>(calibration, options);
        Fitted<WithWaveformMean<E>> fitted;
        fitted.model->estimator = *inner.model;
        fitted.held_out = std::move(inner.held_out);
        return fitted;
    }
};

template <class E, class Features, std::size_t Hidden, std::size_t Members, std::size_t Layers>
struct Trainer<WithMeanNetwork<E, Features, Hidden, Members, Layers>> {
    using Policy = WithMeanNetwork<E, Features, Hidden, Members, Layers>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        if (calibration.from_cuff)
            throw InputError("learning mean pressure needs a pressure channel, not cuff readings");
        const Eigen::VectorXd means = detail::true_means(calibration);
        detail::Rows known;
        std::vector<std::size_t> folds;
        for (Eigen::Index i = 0; i < means.size(); ++i) {
            if (std::isnan(means[i])) continue;
            known.push_back(i);
            folds.push_back(calibration.examples[detail::count(i)].fold);
        }

        Fitted<E> inner = detail::train<E>(calibration, options);
        Fitted<Policy> fitted;
        fitted.model->estimator = *inner.model;
        fitted.held_out = std::move(inner.held_out);

        Eigen::MatrixXf x = feature_table<Features>(calibration);
        detail::standardize(fitted.model->standardize, x);
        detail::NetworkEnsembles(x(known, Eigen::indexing::all), means(known), folds,
                                 detail::beat_network_recipe(Hidden, Layers), Members, options,
                                 "training the mean pressure's networks")
            .store(fitted.model->network, 0, 0, Members);
        return fitted;
    }
};

}  // namespace cuffless::host
