#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/beat_network.hpp"
#include "cuffless/host/fit/ensemble.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/mean_pressure.hpp"

namespace cuffless::host {
namespace detail {

/// Each example's mean arterial pressure, or NaN where its cycle has no clear end.
CUFFLESS_DECL Eigen::VectorXd true_means(const Calibration& calibration);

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

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/mean_pressure.ipp"
#endif
