#pragma once

#include <cstddef>

#include "cuffless/host/fit/ensemble.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/beat_network.hpp"

namespace cuffless::host {
namespace detail {

constexpr NetworkRecipe beat_network_recipe(std::size_t units, std::size_t layers) {
    return {units,
            layers,
            {.weight_decay = 0.03, .most_steps = 10, .curvature_rows = 600},
            {.epochs = 2500,
             .drop_factor = 0.95,
             .drop_period = 100,
             .batch_rows = 64,
             .epoch_batches = 3,
             .validation_period = 25}};
}

}  // namespace detail

template <class Features, std::size_t Hidden, std::size_t Members, std::size_t Layers>
struct Trainer<BeatNetwork<Features, Hidden, Members, Layers>> {
    static_assert(Members >= Calibration::folds, "each fold needs a member that leaves it out");
    using Policy = BeatNetwork<Features, Hidden, Members, Layers>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        const auto& examples = calibration.examples;
        Fitted<Policy> fitted;
        Eigen::MatrixXf x = feature_table<Features>(calibration);
        detail::standardize(fitted.model->standardize, x);

        const detail::NetworkEnsembles ensembles(x, detail::references(examples),
                                                 detail::folds_of(examples),
                                                 detail::beat_network_recipe(Hidden, Layers),
                                                 Members, options, "training the beat networks");
        for (std::size_t p = 0; p < 2; ++p)
            ensembles.store(fitted.model->networks[p], p, 0, Members);
        const Eigen::MatrixXd& held_out = ensembles.held_out();
        for (Eigen::Index i = 0; i < held_out.rows(); ++i)
            fitted.held_out.values.push_back({held_out(i, 0), held_out(i, 1)});
        return fitted;
    }
};

}  // namespace cuffless::host
