#pragma once
// Trainers of the estimators that are built on a `Regressor`.

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/simulated_readings.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/personalised.hpp"
#include "cuffless/model/regressor.hpp"

namespace cuffless::host {

/// Standardised inputs, a row each, and a target with a mean of 0 and an SD of about 1.
struct RegressionTask {
    Eigen::MatrixXf x;
    Eigen::VectorXf y;
    std::vector<std::size_t> folds;  ///< Of each row, under `Calibration::folds`.

    /// The rows in a fold, or those outside it.
    [[nodiscard]] std::vector<Eigen::Index> rows(std::size_t fold, bool inside) const {
        return detail::fold_rows(folds, fold, inside);
    }
};

/// `fit` gives each row's estimate by a model that was not fitted to its fold. A fold may be empty,
/// and a model of all zeros must be valid.
template <class R, std::size_t Inputs>
concept TrainableRegressor = requires(typename R::template Model<float, Inputs>& model,
                                      const RegressionTask& task, const FitOptions& options) {
    {
        Trainer<R>::template fit<Inputs>(model, task, options)
    } -> std::convertible_to<Eigen::VectorXf>;
};

/// For the first argument of a `Personalised`. `fit_table` is `fit` on a ready `feature_table`,
/// which it standardises in place.
template <class Free>
concept TrainableOnFeatures =
    requires(Eigen::MatrixXf& table, const Calibration& calibration, const FitOptions& options) {
        {
            Trainer<Free>::fit_table(table, calibration, options)
        } -> std::convertible_to<Fitted<Free>>;
    };

namespace detail {

/// Every regressor is fitted through this, so that a faulty `Trainer` is named.
template <class R, std::size_t Inputs>
Eigen::VectorXf train_regressor(typename R::template Model<float, Inputs>& model,
                                const RegressionTask& task, const FitOptions& options) {
    static_assert(
        TrainableRegressor<R, Inputs>,
        "this regressor has no host::Trainer with template <std::size_t Inputs> static "
        "Eigen::VectorXf fit(Model<float, Inputs>&, const RegressionTask&, const FitOptions&): "
        "include cuffless/host/fit/trainers.hpp for the library's, or specialise it for your own");
    Eigen::VectorXf held_out = Trainer<R>::template fit<Inputs>(model, task, options);
    if (held_out.size() != task.y.size()) {
        throw InputError(
            "a regressor's Trainer gave {} estimates for {} rows; give one for each, from a fit "
            "that left out its fold",
            held_out.size(), task.y.size());
    }
    return held_out;
}

/// Standardises each column of `mmhg`, and calls `fit(p, task)` for its held-out estimates.
CUFFLESS_DECL std::vector<Pressures<double>> fit_each_pressure(
    const Eigen::MatrixXf& x, const Eigen::MatrixXd& mmhg, const std::vector<std::size_t>& folds,
    Pressures<float>& mean_mmhg, Pressures<float>& scale_mmhg, const FitOptions& options,
    const std::function<Eigen::VectorXf(std::size_t, const RegressionTask&)>& fit);

template <class R, std::size_t Inputs>
std::vector<Pressures<double>> fit_regressors(
    cuffless::detail::PressureRegressors<float, R, Inputs>& regressors, const Eigen::MatrixXf& x,
    const Eigen::MatrixXd& mmhg, const std::vector<std::size_t>& folds, const FitOptions& options) {
    return fit_each_pressure(x, mmhg, folds, regressors.mean_mmhg, regressors.scale_mmhg, options,
                             [&](std::size_t p, const RegressionTask& task) {
                                 return train_regressor<R, Inputs>(regressors.models[p], task,
                                                                   options);
                             });
}

}  // namespace detail

template <class Features, class R>
struct Trainer<BeatRegression<Features, R>> {
    using Policy = BeatRegression<Features, R>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        Eigen::MatrixXf x = feature_table<Features>(calibration);
        return fit_table(x, calibration, options);
    }

    /// Standardises the table in place.
    static Fitted<Policy> fit_table(Eigen::MatrixXf& x, const Calibration& calibration,
                                    const FitOptions& options) {
        Fitted<Policy> fitted;
        detail::standardize(fitted.model->standardize, x);
        fitted.held_out.values = detail::fit_regressors(
            fitted.model->regressors, x, detail::references(calibration.examples),
            detail::folds_of(calibration.examples), options);
        return fitted;
    }
};

template <class Free, class R>
struct Trainer<Personalised<Free, R>> {
    using Policy = Personalised<Free, R>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        static_assert(TrainableOnFeatures<Free>,
                      "the first argument of Personalised has no host::Trainer with fit_table(): "
                      "include cuffless/host/fit/trainers.hpp for the library's, or specialise it "
                      "as BeatRegression does");
        constexpr std::size_t count = Policy::Features::count;
        const auto& examples = calibration.examples;
        Eigen::MatrixXf z = feature_table<typename Policy::Features>(calibration);
        auto free =
            detail::checked<Free>(Trainer<Free>::fit_table(z, calibration, options), calibration);
        Fitted<Policy> fitted;
        fitted.model->free = *free.model;
        fitted.held_out = std::move(free.held_out);
        // A model of one person is personal already, and would learn to pull readings to its mean.
        if (calibration.one_person) return fitted;

        std::vector<std::array<float, Policy::input_count>> inputs;
        std::vector<std::array<float, 2>> changes;
        std::vector<std::size_t> folds;
        for (const auto& [at, end, reading, later] : detail::simulate_readings(calibration)) {
            const auto anchor = detail::replay_anchor<count>(examples, z, at, end);
            const Pressures<float> mmhg{static_cast<float>(reading.systolic),
                                        static_cast<float>(reading.diastolic)};
            for (const std::size_t i : later) {
                std::ranges::copy(detail::row_of<count>(z, i), inputs.emplace_back().begin());
                Policy::make_inputs(inputs.back(), anchor.at_reading(), mmhg);
                const Pressures<double> truth = examples[i].reference;
                changes.push_back({static_cast<float>(truth.systolic - reading.systolic),
                                   static_cast<float>(truth.diastolic - reading.diastolic)});
                folds.push_back(examples[i].fold);
            }
        }
        // Recordings too short to simulate readings in leave a model of no change.
        const auto in_first_fold = [&](std::size_t fold) { return fold == folds[0]; };
        if (folds.size() < 200 || std::ranges::all_of(folds, in_first_fold)) return fitted;

        Eigen::MatrixXf x =
            detail::tabulate(folds.size(), [&](std::size_t i) { return inputs[i]; });
        const Eigen::MatrixXf y =
            detail::tabulate(folds.size(), [&](std::size_t i) { return changes[i]; });
        detail::standardize(fitted.model->standardize, x);
        fitted.held_out.changes_since_reading =
            detail::fit_regressors(fitted.model->change, x, y.cast<double>(), folds, options);
        return fitted;
    }
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/regression.ipp"
#endif
