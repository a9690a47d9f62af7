#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/host/fit/process_member.hpp"

namespace cuffless::host {

namespace detail {

struct TemperedProcess {
    ProcessPosterior posterior;
    Eigen::MatrixX2d held_out;  ///< The mean and variance of each row, from the other folds.
};

/// Neighbouring beats are near-copies, which a process takes for independent evidence. So each row
/// counts as a fraction of one, by a multiple of its noise that the folds choose.
inline TemperedProcess temper(const ProcessPrior& prior, const Eigen::MatrixXd& x,
                              const Eigen::VectorXd& y, std::span<const Example> examples) {
    const auto solve = [&](const Rows& rows, double copies) {
        // Leaving some copies out bounds the time, and those that stay then count for more.
        const Rows some = thin(rows, 8000);
        ProcessPrior tempered = prior;
        tempered.noise_variance *= std::max(1.0, copies * real(some.size()) / real(rows.size()));
        ProcessPosterior posterior(tempered, x(some, Eigen::indexing::all), y(some));
        posterior.prior.noise_variance = prior.noise_variance;
        return posterior;
    };
    double best_copies = 1;
    Eigen::MatrixX2d best = Eigen::MatrixX2d::Constant(y.size(), 2, HUGE_VAL);
    for (const double copies : {4.0, 16.0, 64.0, 256.0}) {
        Eigen::MatrixX2d held_out(y.size(), 2);
        for (std::size_t fold = 0; fold < Calibration::folds; ++fold) {
            const Rows test = fold_rows(examples, fold, true);
            held_out(test, Eigen::indexing::all) = solve(fold_rows(examples, fold, false), copies)
                                                       .predict(x(test, Eigen::indexing::all));
        }
        if ((held_out.col(0) - y).lpNorm<1>() < (best.col(0) - y).lpNorm<1>()) {
            best = held_out;
            best_copies = copies;
        }
    }
    return {solve(all_rows(y.size()), best_copies), best};
}

/// Gives the features that are not chosen no gain, and applies that to the standardised table.
inline void keep_best(std::span<float> gains, Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                      Selection selection, const Calibration& calibration,
                      const FitOptions& options) {
    std::vector<std::size_t> kept;
    if (options.best_features > 0) {
        kept = rank_features(x, y);
        kept.resize(std::min(kept.size(), options.best_features));
    } else if (selection == Selection::weighted) {
        kept = decide_features(x, y, folds_of(calibration.examples), options.threads);
    } else {
        return;
    }
    // The kept features are stretched to the spread of all, which the kernel's start expects.
    const auto stretch = static_cast<float>(std::sqrt(real(gains.size()) / real(kept.size())));
    for (std::size_t f = 0; f < gains.size(); ++f) {
        const float factor = std::ranges::find(kept, f) == kept.end() ? 0 : std::min(stretch, 1.5F);
        gains[f] *= factor;
        x.col(index(f)) =
            (x.col(index(f)) * factor).cwiseMin(activation_limit).cwiseMax(-activation_limit);
    }
}

PressureProcess fit_pressure_process(const ProcessRecipe& recipe, Eigen::MatrixXf features,
                                     std::span<float> means, std::span<float> gains, std::size_t p,
                                     HeldOut& held_out, const Calibration& calibration,
                                     const FitOptions& options) {
    const auto [mean, scale, y] = standard_target(references(calibration.examples).col(index(p)));
    standardize(means, gains, features);
    keep_best(gains, features, y.cast<float>(), recipe.selection, calibration, options);
    const Eigen::MatrixXd x = features.cast<double>();

    const ProcessOptions settings{.inducing_points = index(recipe.points),
                                  .most_steps = 15,
                                  .search_rows = 1000,
                                  .reach = 4,
                                  .least_noise = 0.1};
    const auto [posterior, estimates] =
        temper(fit_hyperparameters(recipe.kernel, x, y, settings), x, y, calibration.examples);

    std::vector<double> misses;
    for (Eigen::Index i = 0; i < y.size(); ++i) {
        held_out.values[count(i)][p] = mean + scale * estimates(i, 0);
        misses.push_back(std::abs(estimates(i, 0) - y[i]) / std::sqrt(estimates(i, 1)));
    }
    const auto sd_scale = static_cast<float>(scale * std::max(1.0, covering_sd(misses)));
    for (Eigen::Index i = 0; i < y.size(); ++i)
        held_out.sds[count(i)][p] = double{sd_scale} * std::sqrt(estimates(i, 1));
    return {posterior, static_cast<float>(mean), static_cast<float>(scale), sd_scale,
            static_cast<float>(posterior.predict(x).col(1).maxCoeff())};
}

}  // namespace detail

}  // namespace cuffless::host
