#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/solvers/kernel_ridge.hpp"
#include "cuffless/host/fit/trend_member.hpp"

namespace cuffless::host {

namespace detail {

/// Whether the blocks left out are other people or other readings, and so as new as later data.
inline bool blocks_are_apart(const Calibration& calibration) {
    return !calibration.one_person || calibration.from_cuff;
}

/// The shares of the causes are fixed, and their common size is conformal on the held-out errors.
inline cuffless::detail::ErrorBudget<float> fit_error_budget(const Calibration& calibration,
                                                             const std::vector<double>& novelties,
                                                             const std::vector<double>& swings,
                                                             std::vector<double> misses) {
    // Between people, most of the error is a bias that nothing in the signal shows. Within one
    // person, each block has neighbours in the fit, which later data will not have.
    const bool apart = blocks_are_apart(calibration);
    const double margin = apart ? 1 : 1.25;
    constexpr float drift_mmhg = 4;
    cuffless::detail::ErrorBudget<float> budget{
        apart ? 3.0F : 0.1F, static_cast<float>(1 / std::max(root_mean_square(novelties), 0.1)),
        static_cast<float>(0.85 / std::max(root_mean_square(swings), 0.1)), drift_mmhg};
    for (std::size_t i = 0; i < misses.size(); ++i) {
        misses[i] /=
            double{budget.sd(static_cast<float>(novelties[i]), static_cast<float>(swings[i]), 0)};
    }
    const auto size = static_cast<float>(margin * covering_sd(std::move(misses)));
    budget.constant = std::max(budget.constant * size, static_cast<float>(least_sd_mmhg / 2));
    budget.of_novelty *= size;
    budget.of_swing *= size;
    return budget;
}

double span_minutes(std::span<const Example> examples) {
    std::size_t longest = ticks(60);
    const Example* first = examples.data();
    for (const Example& example : examples) {
        if (example.trace != first->trace) first = &example;
        longest = std::max(longest, example.tick - first->tick);
    }
    return real(longest) / analysis_rate_hz / 60;
}

TrendRegression fit_trend_regression(const Eigen::MatrixXf& x, std::size_t centre_count,
                                     const Calibration& calibration, const FitOptions& options) {
    const Eigen::MatrixXd mmhg = references(calibration.examples);
    const Pressures<StandardTarget> targets{standard_target(mmhg.col(0)),
                                            standard_target(mmhg.col(1))};
    Eigen::MatrixXd y(mmhg.rows(), 2);
    y << targets.systolic.y, targets.diastolic.y;
    const KernelRidge regression(x, y, folds_of(calibration.examples), index(centre_count));

    TrendRegression fitted{regression.centres, regression.gamma, {}, {}, {}, {}, {}};
    fitted.held_out.resize(calibration.examples.size());
    run_stage(options, "fitting the regression", 2, [&](std::size_t p) {
        // One person's blocks are too few to choose a ridge by; a constant does better.
        const double ridge = blocks_are_apart(calibration)
                                 ? regression.best_ridge(y, index(p))
                                 : std::max(1.2e-4, 0.05 / real(fitted.held_out.size()));
        const Eigen::VectorXf weights = regression.solve(ridge).col(index(p)).cast<float>();
        const Eigen::VectorXd estimates = regression.held_out(ridge).col(index(p));
        for (std::size_t i = 0; i < fitted.held_out.size(); ++i)
            fitted.held_out[i][p] = targets[p].mean + targets[p].scale * estimates[index(i)];

        fitted.centre_weights[p] = weights.head(index(centre_count));
        fitted.slopes[p] = weights.segment(index(centre_count), x.cols());
        fitted.intercept[p] =
            weights[weights.size() - 1] + static_cast<float>(targets[p].mean / targets[p].scale);
        fitted.scale_mmhg[p] = static_cast<float>(targets[p].scale);
    });
    return fitted;
}

Pressures<cuffless::detail::ErrorBudget<float>> fit_error_budgets(
    HeldOut& held_out, const std::vector<double>& novelties, const Calibration& calibration) {
    const auto& examples = calibration.examples;
    Pressures<cuffless::detail::ErrorBudget<float>> budgets{};
    held_out.sds.resize(examples.size());
    for (std::size_t p = 0; p < 2; ++p) {
        std::vector<double> swings;
        cuffless::detail::BeatToBeatVariation<float> variation;
        for (std::size_t i = 0; i < examples.size(); ++i) {
            if (i > 0 && examples[i].trace != examples[i - 1].trace) variation = {};
            swings.push_back(variation.push(static_cast<float>(held_out.values[i][p])));
        }
        budgets[p] =
            fit_error_budget(calibration, novelties, swings, held_out.misses(calibration, p));
        for (std::size_t i = 0; i < examples.size(); ++i)
            held_out.sds[i][p] =
                budgets[p].sd(static_cast<float>(novelties[i]), static_cast<float>(swings[i]), 0);
    }
    return budgets;
}

}  // namespace detail

}  // namespace cuffless::host
