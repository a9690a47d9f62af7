#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/kernel_ridge.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/trend_member.hpp"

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

/// The longest that any one recording was followed.
inline double span_minutes(std::span<const Example> examples) {
    std::size_t longest = ticks(60);
    const Example* first = examples.data();
    for (const Example& example : examples) {
        if (example.trace != first->trace) first = &example;
        longest = std::max(longest, example.tick - first->tick);
    }
    return real(longest) / analysis_rate_hz / 60;
}

}  // namespace detail

template <class Key, class Rest, std::size_t Centres, std::size_t... Spans>
struct Trainer<TrendMember<Key, Rest, Centres, Spans...>> {
    using Policy = TrendMember<Key, Rest, Centres, Spans...>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        Eigen::MatrixXf x = feature_table<typename Policy::Features>(calibration);
        return fit_table(x, calibration, options);
    }

    /// Standardises the table in place.
    static Fitted<Policy> fit_table(Eigen::MatrixXf& table, const Calibration& calibration,
                                    const FitOptions& options) {
        const auto& examples = calibration.examples;
        Fitted<Policy> fitted;
        auto& model = *fitted.model;
        const Eigen::MatrixXf features = table;
        detail::standardize(model.standardize, table);
        std::vector<double> novelties;
        const Eigen::MatrixXf x = detail::tabulate(examples.size(), [&](std::size_t i) {
            const auto inputs = model.inputs(detail::row_of<count>(features, i));
            novelties.push_back(inputs.novelty);
            return inputs.x;
        });
        model.outlier_novelty = static_cast<float>(1.5 * detail::quantile(novelties, 0.999));
        model.span_minutes = static_cast<float>(detail::span_minutes(examples));

        fitted.held_out.values = fit_regression(model.regression, x, calibration, options);
        fitted.held_out.sds.resize(examples.size());
        for (std::size_t p = 0; p < 2; ++p) {
            std::vector<double> swings;
            cuffless::detail::BeatToBeatVariation<float> variation;
            for (std::size_t i = 0; i < examples.size(); ++i) {
                if (i > 0 && examples[i].trace != examples[i - 1].trace) variation = {};
                swings.push_back(variation.push(static_cast<float>(fitted.held_out.values[i][p])));
            }
            model.errors[p] = detail::fit_error_budget(calibration, novelties, swings,
                                                       fitted.held_out.misses(calibration, p));
            for (std::size_t i = 0; i < examples.size(); ++i) {
                fitted.held_out.sds[i][p] = model.errors[p].sd(static_cast<float>(novelties[i]),
                                                               static_cast<float>(swings[i]), 0);
            }
        }
        return fitted;
    }

private:
    static constexpr std::size_t count = Policy::input_count;

    static std::vector<Pressures<double>> fit_regression(
        typename Policy::template Regression<float>& model, const Eigen::MatrixXf& x,
        const Calibration& calibration, const FitOptions& options) {
        const Eigen::MatrixXd mmhg = detail::references(calibration.examples);
        const Pressures<detail::StandardTarget> targets{detail::standard_target(mmhg.col(0)),
                                                        detail::standard_target(mmhg.col(1))};
        Eigen::MatrixXd y(mmhg.rows(), 2);
        y << targets.systolic.y, targets.diastolic.y;
        const detail::KernelRidge regression(x, y, detail::folds_of(calibration.examples), Centres);

        std::vector<Pressures<double>> held_out(calibration.examples.size());
        Eigen::MatrixXf weights(Centres + count + 1, 2);
        detail::run_stage(options, "fitting the regression", 2, [&](std::size_t p) {
            const Eigen::Index column = detail::index(p);
            // One person's blocks are too few to choose a ridge by; a constant does better.
            const double ridge = detail::blocks_are_apart(calibration)
                                     ? regression.best_ridge(y, column)
                                     : std::max(1.2e-4, 0.05 / detail::real(held_out.size()));
            weights.col(column) = regression.solve(ridge).col(column).cast<float>();
            const Eigen::VectorXd estimates = regression.held_out(ridge).col(column);
            for (std::size_t i = 0; i < held_out.size(); ++i)
                held_out[i][p] = targets[p].mean + targets[p].scale * estimates[detail::index(i)];

            model.scale_mmhg[p] = static_cast<float>(targets[p].scale);
            model.linear.bias[p] = weights(Centres + count, column) +
                                   static_cast<float>(targets[p].mean / targets[p].scale);
            for (std::size_t i = 0; i < count; ++i)
                model.linear.weight(i, p) = weights(detail::index(Centres + i), column);
        });
        assign(model.kernel, regression.centres, weights.col(0).head(Centres), regression.gamma);
        std::copy_n(weights.col(1).data(), Centres, model.diastolic_weights.begin());
        return held_out;
    }
};

}  // namespace cuffless::host
