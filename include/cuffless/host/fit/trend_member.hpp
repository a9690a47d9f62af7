#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/solvers/centres.hpp"
#include "cuffless/host/fit/solvers/kernel_ridge.hpp"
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

struct TrendRegression {
    Eigen::MatrixXf centres;
    float gamma;
    Pressures<Eigen::VectorXf> centre_weights;
    Pressures<Eigen::VectorXf> slopes;
    Pressures<float> intercept;
    Pressures<float> scale_mmhg;
    std::vector<Pressures<double>> held_out;
};

inline TrendRegression fit_trend_regression(const Eigen::MatrixXf& x, std::size_t centre_count,
                                            const Calibration& calibration,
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

/// Fits each pressure's budget to the held-out values, and fills in their SDs.
inline Pressures<cuffless::detail::ErrorBudget<float>> fit_error_budgets(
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

        const auto regression = detail::fit_trend_regression(x, Centres, calibration, options);
        store(model.regression, regression);
        fitted.held_out.values = regression.held_out;
        model.errors = detail::fit_error_budgets(fitted.held_out, novelties, calibration);
        return fitted;
    }

private:
    static constexpr std::size_t count = Policy::input_count;

    static void store(typename Policy::template Regression<float>& model,
                      const detail::TrendRegression& fitted) {
        assign(model.kernel, fitted.centres, fitted.centre_weights.systolic, fitted.gamma);
        std::copy_n(fitted.centre_weights.diastolic.data(), Centres,
                    model.diastolic_weights.begin());
        model.scale_mmhg = fitted.scale_mmhg;
        for (std::size_t p = 0; p < 2; ++p) {
            model.linear.bias[p] = fitted.intercept[p];
            for (std::size_t i = 0; i < count; ++i)
                model.linear.weight(i, p) = fitted.slopes[p][detail::index(i)];
        }
    }
};

}  // namespace cuffless::host
