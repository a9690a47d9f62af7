#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/solvers/folded_ridge.hpp"
#include "cuffless/host/fit/solvers/kernel_ridge.hpp"
#include "cuffless/host/fit/trend_member.hpp"

namespace cuffless::host {

namespace detail {

/// The time that the examples cover, without the gaps between them.
inline double covered_minutes(std::span<const Example> examples) {
    double seconds = 0;
    for (const Example& example : examples) seconds += double{example.beat.interval_s};
    return seconds / 60;
}

/// The longest time between two examples. That between two recordings is taken as an hour.
inline double longest_gap_minutes(std::span<const Example> examples) {
    double minutes = 0;
    for (std::size_t i = 1; i < examples.size(); ++i) {
        const Example& before = examples[i - 1];
        const Example& after = examples[i];
        minutes = std::max(
            minutes, before.trace == after.trace ? real(after.tick - before.tick) / ticks(60) : 60);
    }
    return minutes;
}

/// The SD of a shift of level in the time that one person's calibration did not see: in its longest
/// gap, and just after it if it spans under 20 minutes. No held-out block shows such a shift.
/// docs/methods.md says how the weights were chosen.
inline double unseen_shift_mmhg(const Calibration& calibration, std::span<const double> misses,
                                std::size_t p) {
    constexpr Pressures<double> of_gap{1.2, 0};
    constexpr double of_short_span = 2.6;
    const double covered = covered_minutes(calibration.examples);
    const double gap = longest_gap_minutes(calibration.examples);

    // Pressure that varied much goes on to, unless the model explained nearly all of that.
    const double spread = standard_target(references(calibration.examples).col(index(p))).scale;
    const double size = std::min(0.35 * spread, root_mean_square(misses));
    return size * std::sqrt(of_gap[p] * std::log1p(gap / covered) +
                            of_short_span * std::log(std::max(20 / (covered + gap), 1.0)));
}

/// The shares of the causes are fixed, and their common size is conformal on the held-out errors.
inline cuffless::detail::ErrorBudget<float> fit_error_budget(const Calibration& calibration,
                                                             const std::vector<double>& novelties,
                                                             const std::vector<double>& swings,
                                                             std::vector<double> misses,
                                                             float drift_mmhg) {
    // Between people, most of the error is a bias that nothing in the signal shows. Within one
    // person, each block has neighbours in the fit, which later data will not have; the shorter the
    // calibration, the more they flatter.
    const bool apart = calibration.blocks_are_apart();
    const double margin =
        apart ? 1 : 1.1 * std::pow(std::max(16 / covered_minutes(calibration.examples), 1.0), 0.25);
    cuffless::detail::ErrorBudget<float> budget{
        apart ? 3.0F : 0.1F, static_cast<float>(1 / std::max(root_mean_square(novelties), 0.1)),
        static_cast<float>(0.4 / std::max(root_mean_square(swings), 0.1)), drift_mmhg};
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

double span_minutes(const Calibration& calibration) {
    const std::span examples = calibration.examples;
    // The gap between two stretches shows nothing of what happened in it, so it does not count.
    if (!calibration.blocks_are_apart()) return 2.2 * covered_minutes(examples);
    std::size_t longest = ticks(60);
    const Example* first = examples.data();
    for (const Example& example : examples) {
        if (example.trace != first->trace) first = &example;
        longest = std::max(longest, example.tick - first->tick);
    }
    return real(longest) / analysis_rate_hz / 60;
}

/// Lines on parts of the inputs err in other ways than the whole does, and being lines they join
/// its slopes at no cost to the device. One has the key features and the first signal's window,
/// and one all but the slowest means.
inline void join_lines(TrendRegression& fitted, const Eigen::MatrixXf& x,
                       const Eigen::MatrixXd& mmhg, TrendLayout layout,
                       std::span<const std::size_t> folds) {
    struct Line {
        Rows columns;
        double ridge;  // for each row
        double share;
    };
    std::array lines{Line{{}, 0.005, 0.25}, Line{{}, 0.002, 0.15}};
    const std::size_t per_span = count(x.cols()) / layout.spans;
    for (std::size_t i = 0; i < count(x.cols()); ++i) {
        if (i % per_span < layout.key + window_points) lines[0].columns.push_back(index(i));
        if (i < per_span * std::max<std::size_t>(layout.spans - 1, 1))
            lines[1].columns.push_back(index(i));
    }
    const auto rest = static_cast<float>(1 - lines[0].share - lines[1].share);
    for (std::size_t p = 0; p < 2; ++p) {
        fitted.centre_weights[p] *= rest;
        fitted.slopes[p] *= rest;
        fitted.intercept[p] *= rest;
        for (auto& values : fitted.held_out) values[p] *= double{rest};
    }
    for (const auto& [columns, ridge, share] : lines) {
        const Eigen::Index size = index(columns.size());
        const FoldedRidge line = folded_ridge(
            x(Eigen::indexing::all, columns).cast<double>(), mmhg,
            Eigen::VectorXd::Constant(size, std::max(ridge * real(folds.size()), 3.0)), folds);
        for (std::size_t p = 0; p < 2; ++p) {
            const Eigen::VectorXf weights =
                (share / double{fitted.scale_mmhg[p]} * line.weights.col(index(p))).cast<float>();
            fitted.slopes[p](columns) += weights.head(size);
            fitted.intercept[p] += weights[size];
            for (std::size_t i = 0; i < folds.size(); ++i)
                fitted.held_out[i][p] += share * line.held_out(index(i), index(p));
        }
    }
}

TrendRegression fit_trend_regression(const Eigen::MatrixXf& x, std::size_t centre_count,
                                     TrendLayout layout, const Calibration& calibration,
                                     const FitOptions& options) {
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
        const double ridge = calibration.blocks_are_apart()
                                 ? regression.best_ridge(y, index(p))
                                 : std::max(6e-5, 0.05 / real(fitted.held_out.size()));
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
    if (!calibration.blocks_are_apart())
        join_lines(fitted, x, mmhg, layout, folds_of(calibration.examples));
    return fitted;
}

Pressures<cuffless::detail::ErrorBudget<float>> fit_error_budgets(
    HeldOut& held_out, const std::vector<double>& novelties, const Calibration& calibration) {
    const auto& examples = calibration.examples;
    Pressures<cuffless::detail::ErrorBudget<float>> budgets{};
    held_out.sds.resize(examples.size());
    const auto drift_mmhg =
        calibration.blocks_are_apart() ? Pressures<float>{4, 4} : Pressures<float>{7, 4.25};
    for (std::size_t p = 0; p < 2; ++p) {
        std::vector<double> swings;
        cuffless::detail::BeatToBeatVariation<float> variation;
        for (std::size_t i = 0; i < examples.size(); ++i) {
            if (i > 0 && examples[i].trace != examples[i - 1].trace) variation = {};
            swings.push_back(variation.push(static_cast<float>(held_out.values[i][p])));
        }
        const std::vector<double> misses = held_out.misses(calibration, p);
        budgets[p] = fit_error_budget(calibration, novelties, swings, misses, drift_mmhg[p]);
        for (std::size_t i = 0; i < examples.size(); ++i)
            held_out.sds[i][p] =
                budgets[p].sd(static_cast<float>(novelties[i]), static_cast<float>(swings[i]), 0);
        // Like the drift, it is no part of the held-out SDs.
        if (!calibration.blocks_are_apart())
            budgets[p].constant = std::hypot(
                budgets[p].constant, static_cast<float>(unseen_shift_mmhg(calibration, misses, p)));
    }
    return budgets;
}

}  // namespace detail

}  // namespace cuffless::host
