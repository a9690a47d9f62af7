#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <vector>

#include "cuffless/host/fit/ensemble.hpp"
#include "cuffless/host/fit/narx.hpp"
#include "cuffless/model/corrected_narx.hpp"

namespace cuffless::host {

/// Fits the NARX, and then learns the error of its closed loop on the same calibration.
template <class Base, std::size_t Hidden, std::size_t Members>
struct Trainer<CorrectedNarx<Base, Hidden, Members>> {
    static_assert(Members >= Calibration::folds, "each fold needs a member that leaves it out");
    using Policy = CorrectedNarx<Base, Hidden, Members>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        const Fitted<Base> base = detail::train<Base>(calibration, options);
        const detail::NetworkEnsembles errors = learn_errors(*base.model, calibration, options);

        Fitted<Policy> fitted;
        fitted.model->narx = *base.model;
        fitted.held_out = base.held_out;
        // A fold's estimates move as far as the member that left it out moves the final NARX's.
        detail::run_stage(
            options, "checking the correction", Calibration::folds, [&](std::size_t fold) {
                const auto model = std::make_unique<ModelOf<Policy, float>>(*fitted.model);
                errors.store(model->error_mmhg, 0, fold, 1);
                const detail::Rows test = detail::fold_rows(calibration.examples, fold, true);
                auto row = test.begin();
                const auto move = [&](const auto& state, const Example& example, std::size_t tick) {
                    if (tick != example.tick) return;
                    const auto before = model->narx.estimate(state.narx, example.beat);
                    const auto after = model->estimate(state, example.beat);
                    auto& estimate = fitted.held_out.values[detail::count(*row++)];
                    for (std::size_t p = 0; p < 2; ++p) estimate[p] += double{after[p] - before[p]};
                };
                detail::run_closed_loop<Policy>(*model, calibration, test, 0, move);
            });
        errors.store(fitted.model->error_mmhg, 0, 0, Members);
        return fitted;
    }

private:
    /// From one whole cycle of each of some beats.
    static detail::NetworkEnsembles learn_errors(const ModelOf<Base, float>& narx,
                                                 const Calibration& calibration,
                                                 const FitOptions& options) {
        constexpr std::size_t most_beats = 200 * Base::ticks_per_step;  // about 20,000 rows
        constexpr std::size_t longest_cycle = ticks(2);
        std::vector<std::array<float, Base::ppg_count>> inputs;
        std::vector<double> errors;
        std::vector<std::size_t> folds;
        const auto gather = [&](const auto& state, const Example& example, std::size_t tick) {
            const auto sample = narx.waveform(state);
            const std::vector<float>& truth = calibration.traces[example.trace].pressure;
            const double at = detail::real(tick) - detail::wave_age_ticks(calibration, example);
            const double ago_s = detail::real(example.tick - tick) / analysis_rate_hz;
            if (!sample || ago_s >= double{example.beat.interval_s} || at < 0 ||
                at >= detail::real(truth.size()))
                return;
            const float error = sample->mmhg - truth[static_cast<std::size_t>(at)];
            if (std::isnan(error)) return;
            inputs.push_back(Policy::template inputs<float>(state));
            errors.push_back(error);
            folds.push_back(example.fold);
        };
        const detail::Rows all = detail::all_rows(std::ssize(calibration.examples));
        detail::run_closed_loop<Base>(narx, calibration, detail::thin(all, most_beats),
                                      longest_cycle, gather);

        const detail::NetworkRecipe recipe{
            Hidden, 1, {.weight_decay = 1e-3, .most_steps = 10, .curvature_rows = 600}, {}};
        return {detail::tabulate(inputs.size(), [&](std::size_t i) { return inputs[i]; }),
                Eigen::Map<Eigen::VectorXd>(errors.data(), std::ssize(errors)),
                folds,
                recipe,
                Members,
                options,
                "training the correction"};
    }
};

}  // namespace cuffless::host
