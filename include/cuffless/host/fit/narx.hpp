#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <span>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/bootstrap.hpp"
#include "cuffless/host/fit/ensemble.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/narx.hpp"

namespace cuffless::host {
namespace detail {

/// How far the pressure that a frame should predict lies before that frame's tick.
CUFFLESS_DECL double wave_age_ticks(const Calibration& calibration, const Example& example);

/// Runs a NARX up to each of some examples, from far enough back that its loop has settled. Calls
/// `visit(state, example, tick)` after every frame, of which the last is the example's own.
template <class Policy>
void run_closed_loop(const ModelOf<Policy, float>& model, const Calibration& calibration,
                     const Rows& rows, std::size_t lead_ticks, auto visit) {
    StateOf<Policy, float> state;
    const Example* last = nullptr;
    for (const Eigen::Index row : rows) {
        const Example& example = calibration.examples[count(row)];
        std::size_t tick = example.tick - std::min(example.tick, lead_ticks + ticks(1.6));
        if (last != nullptr && last->trace == example.trace) tick = std::max(tick, last->tick + 1);
        for (; tick <= example.tick; ++tick) {
            model.step(state, calibration.traces[example.trace].frames[tick]);
            visit(state, example, tick);
        }
        last = &example;
    }
}

/// Landry's thesis has one schedule for a person and another for a population.
constexpr NetworkRecipe narx_recipe(std::size_t units, std::size_t layers, bool one_person) {
    constexpr MinibatchOptions person{.epochs = 500,
                                      .drop_factor = 0.95,
                                      .drop_period = 1,
                                      .batch_rows = 640,
                                      .epoch_batches = 25,
                                      .validation_period = 6};
    constexpr MinibatchOptions population{.epochs = 100,
                                          .drop_factor = 0.9,
                                          .drop_period = 1,
                                          .batch_rows = 640,
                                          .epoch_batches = 50,
                                          .validation_period = 4};
    return {units,
            layers,
            {.weight_decay = 1e-5, .most_steps = 16, .curvature_rows = 600},
            one_person ? person : population};
}

/// The units of a NARX's waveform: about the middle of the pulse, and in pulse pressures.
struct WaveUnits {
    double mean_mmhg;
    double scale_mmhg;
};

CUFFLESS_DECL WaveUnits wave_units(std::span<const Example> examples);

CUFFLESS_DECL std::int32_t usual_wave_age_ticks(const Calibration& calibration);

/// A network's estimates of some examples, in closed loop.
using ClosedLoop = std::function<std::vector<Pressures<double>>(const Network<>&, const Rows&)>;

/// Trains one step ahead on the rows whose target is not NaN, and stops by the error on a fold.
CUFFLESS_DECL Network<> train_narx(const NetworkRecipe& recipe, const Eigen::MatrixXf& x,
                                   std::span<const float> targets,
                                   std::span<const Example> examples, std::size_t fold,
                                   const ClosedLoop& closed_loop, Random& random);

}  // namespace detail

/// Trains each member one step ahead, and judges and stops it in closed loop, as it will be used.
template <std::size_t Delays, std::size_t Hidden, std::size_t Members, NarxInputs Inputs,
          std::size_t Layers>
struct Trainer<Narx<Delays, Hidden, Members, Inputs, Layers>> {
    static_assert(Members >= Calibration::folds, "each fold needs a member that leaves it out");
    using Policy = Narx<Delays, Hidden, Members, Inputs, Layers>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        if (calibration.from_cuff)
            throw InputError(
                "the NARX learns a waveform, so it needs a pressure channel, not cuff readings");
        const auto [mean_mmhg, scale_mmhg] = detail::wave_units(calibration.examples);
        const Task task{calibration, mean_mmhg, scale_mmhg};
        Fitted<Policy> fitted;
        fitted.held_out.values.resize(calibration.examples.size());
        std::vector<std::unique_ptr<const Network<>>> networks(Members);
        detail::run_stage(options, "training the NARX", Members, [&](std::size_t member) {
            detail::Random random(options.seed, 100 + member);
            networks[member] =
                std::make_unique<Network<>>(task.train(member % Calibration::folds, random));
            const detail::Rows test = detail::fold_rows(calibration.examples, member, true);
            const auto estimates = task.closed_loop(*networks[member], test);
            for (std::size_t i = 0; i < test.size(); ++i)
                fitted.held_out.values[detail::count(test[i])] = estimates[i];
        });

        auto& model = *fitted.model;
        model.mean_mmhg = static_cast<float>(task.mean_mmhg);
        model.scale_mmhg = static_cast<float>(task.scale_mmhg);
        model.wave_age_ticks = detail::usual_wave_age_ticks(calibration);
        for (std::size_t i = 0; i < Members; ++i)
            networks[i]->add_to(model.network, i * Hidden, 1.0 / Members);
        return fitted;
    }

private:
    using Single = Narx<Delays, Hidden, 1, Inputs, Layers>;
    using State = StateOf<Single, float>;
    static constexpr std::size_t step = Policy::ticks_per_step;
    static constexpr std::size_t most_rows = Layers == 1 ? 16'000 : 64'000;

    // Noise on the fed-back taps. Landry adds the second. The first is the slow error that a closed
    // loop really has, and teaches the network to take its level from the signals.
    static constexpr double shared_noise_mmhg = 8;
    static constexpr double own_noise_mmhg = 1;

    struct Task {
        const Calibration& calibration;
        double mean_mmhg;
        double scale_mmhg;

        /// The inputs at a random moment of an example's beat, and the pressure to predict from
        /// them. The pressure is NaN if any is invalid.
        float draw(const Example& example, detail::Random& random,
                   std::array<float, Policy::input_count>& x) const {
            const Trace& trace = calibration.traces[example.trace];
            const auto interval =
                static_cast<std::size_t>(example.beat.interval_s * analysis_rate_hz);
            const auto tick =
                static_cast<std::ptrdiff_t>(example.tick - ticks(0.2) - random.below(interval + 1));
            const auto sensor_tick =
                tick - static_cast<std::ptrdiff_t>(detail::wave_age_ticks(calibration, example));
            constexpr auto reach = static_cast<std::ptrdiff_t>(Delays * step);
            if (std::min(tick, sensor_tick) < reach || sensor_tick >= std::ssize(trace.pressure))
                return NAN;
            const auto wave = [&](std::size_t steps_ago) {
                return (double{trace.pressure[detail::count(sensor_tick) - steps_ago * step]} -
                        mean_mmhg) /
                       scale_mmhg;
            };

            const double drift = shared_noise_mmhg * random.normal();
            State state;
            for (std::size_t ago = Policy::feedback_count; ago > 0; --ago) {
                if (std::isnan(wave(ago))) return NAN;
                state.wave.push(static_cast<float>(
                    wave(ago) + (drift + own_noise_mmhg * random.normal()) / scale_mmhg));
            }
            for (std::size_t at = detail::count(tick - reach) + 1; at <= detail::count(tick); ++at)
                state.take(trace.frames[at]);
            x = state.inputs();
            return static_cast<float>(wave(0));
        }

        [[nodiscard]] std::vector<Pressures<double>> closed_loop(const Network<>& network,
                                                                 const detail::Rows& rows) const {
            const auto model = std::make_unique<ModelOf<Single, float>>();
            model->mean_mmhg = static_cast<float>(mean_mmhg);
            model->scale_mmhg = static_cast<float>(scale_mmhg);
            network.add_to(model->network, 0, 1);

            std::vector<Pressures<double>> estimates;
            detail::run_closed_loop<Single>(
                *model, calibration, rows, 0,
                [&](const State& state, const Example& example, std::size_t tick) {
                    if (tick != example.tick) return;
                    const auto mmhg = model->estimate(state, example.beat);
                    estimates.push_back({mmhg.systolic, mmhg.diastolic});
                });
            return estimates;
        }

        Network<> train(std::size_t fold, detail::Random& random) const {
            const auto& examples = calibration.examples;
            const detail::Rows training =
                detail::bootstrap(detail::fold_rows(examples, fold, false), random);
            const auto rows = std::min(most_rows, 50 * training.size());
            std::vector<float> targets;
            const Eigen::MatrixXf x = detail::tabulate(rows, [&](std::size_t i) {
                std::array<float, Policy::input_count> inputs{};
                targets.push_back(draw(
                    examples[detail::count(training[i * training.size() / rows])], random, inputs));
                return inputs;
            });
            return detail::train_narx(detail::narx_recipe(Hidden, Layers, calibration.one_person),
                                      x, targets, examples, fold,
                                      std::bind_front(&Task::closed_loop, this), random);
        }
    };
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/narx.ipp"
#endif
