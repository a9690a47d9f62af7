#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

#include "cuffless/host/fit/ensemble.hpp"

namespace cuffless::host::detail {

Network<> NetworkRecipe::train(const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                               const Validate& validate, Random& random) const {
    Network<> network(x.cols(), index(units), random, layers);
    if (layers == 1) {
        levenberg_marquardt(network, x, y, validate, marquardt, random);
    } else {
        train_in_minibatches(network, x, y, validate, minibatch, random);
    }
    return network;
}

NetworkEnsembles::NetworkEnsembles(const Eigen::MatrixXf& x, Eigen::MatrixXd mmhg,
                                   std::span<const std::size_t> folds, const NetworkRecipe& recipe,
                                   std::size_t members, const FitOptions& options,
                                   std::string_view stage)
    : units_(recipe.units), held_out_(mmhg.rows(), mmhg.cols()), networks_(columns() * members) {
    for (std::size_t fold = 0; fold < Calibration::folds; ++fold) {
        if (std::ranges::find(folds, fold) == folds.end())
            throw InputError("too little calibration: the pressure waveform is too broken");
    }
    mean_ = mmhg.colwise().mean();
    mmhg.rowwise() -= mean_;
    sd_ = mmhg.array().square().colwise().mean().sqrt().max(least_sd_mmhg);
    run_stage(options, stage, networks_.size(), [&](std::size_t job) {
        const Eigen::Index column = index(job % columns());
        const std::size_t member = job / columns();
        const Rows pool = fold_rows(folds, member % Calibration::folds, false);
        const Rows test = fold_rows(folds, member % Calibration::folds, true);
        Random random(options.seed, job);
        const Eigen::VectorXf y = (mmhg.col(column) / sd_[column]).cast<float>();
        networks_[job] = std::make_unique<Network<>>(train(x, y, pool, test, recipe, random));
        if (member >= Calibration::folds) return;
        const Eigen::VectorXf estimates = (*networks_[job])(x);
        for (const Eigen::Index row : test)
            held_out_(row, column) = mean_[column] + sd_[column] * double{estimates[row]};
    });
}

const Eigen::MatrixXd& NetworkEnsembles::held_out() const { return held_out_; }

Network<> NetworkEnsembles::train(const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                                  const Rows& pool, Rows test, const NetworkRecipe& recipe,
                                  Random& random) {
    if (recipe.layers > 1) test = thin(test, 1000);  // or validating would cost more than Adam
    const Rows training = bootstrap(pool, random);
    const Eigen::MatrixXf test_x = x(test, Eigen::indexing::all);
    const auto validate = [&](const Network<>& network) {
        return double{(network(test_x) - y(test)).squaredNorm()};
    };
    return recipe.train(x(training, Eigen::indexing::all), y(training), validate, random);
}

}  // namespace cuffless::host::detail
