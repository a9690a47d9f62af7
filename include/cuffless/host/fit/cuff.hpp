#pragma once
// Learns how far to trust a model's change after a cuff reading, from held-out estimates.

#include <Eigen/Core>
#include <concepts>
#include <cstddef>
#include <span>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/simulated_readings.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/monitor/cuff.hpp"

namespace cuffless::host {

/// A trigger's `Trainer` only gives its limit, in the units of its `drift`; 0 disables it.
template <class G>
concept TrainableTrigger =
    requires(const FitOptions& options) { static_cast<float>(Trainer<G>::limit(options)); };

/// A cuff policy learns from the fused held-out estimates.
template <class C>
concept TrainableCuff =
    requires(const Calibration& calibration, HeldOut& held_out, const FitOptions& options) {
        {
            Trainer<C>::fit(calibration, held_out, options)
        } -> std::convertible_to<ModelOf<C, float>>;
    };

template <>
struct Trainer<ReadingAge> {
    static double limit(const FitOptions& options) { return options.recalibrate_after_minutes; }
};

template <>
struct Trainer<ArrivalTimeChange> {
    static double limit(const FitOptions& options) { return options.recalibrate_arrival_percent; }
};

template <>
struct Trainer<MeanPpgChange> {
    static double limit(const FitOptions& options) { return options.recalibrate_ppg_percent; }
};

namespace detail {

using Schedule = cuffless::detail::CuffSchedule<float>;

struct AnchorLevels {
    float recent;
    float at_reading;
};

/// `replay_anchor` on one column of values, with its span hidden.
using AnchorReplay = AnchorLevels (*)(std::span<const Example>, const Eigen::MatrixXf&, std::size_t,
                                      std::size_t);

template <std::size_t Span>
AnchorLevels anchor_levels(std::span<const Example> examples, const Eigen::MatrixXf& values,
                           std::size_t at, std::size_t end) {
    const auto anchor = replay_anchor<1, Span>(examples, values, at, end);
    return {anchor.recent()[0], anchor.at_reading()[0]};
}

/// `fixed_weights` is null for a rule whose weights are learnt.
CUFFLESS_DECL Pressures<Schedule> fit_schedules(const Calibration& calibration,
                                                const HeldOut& held_out, AnchorReplay replay,
                                                const double* fixed_weights);

}  // namespace detail

template <class Rule, class... Triggers>
struct Trainer<CuffCalibration<Rule, Triggers...>> {
    using Model = ModelOf<CuffCalibration<Rule, Triggers...>, float>;

    static Model fit(const Calibration& calibration, const HeldOut& held_out,
                     const FitOptions& options) {
        static_assert((TrainableTrigger<Triggers> && ...),
                      "a trigger has no host::Trainer with static double limit(const FitOptions&): "
                      "specialise it");
        const double* fixed_weights = nullptr;
        if constexpr (requires { Rule::weights; }) fixed_weights = Rule::weights.data();
        return {detail::fit_schedules(calibration, held_out,
                                      detail::anchor_levels<Rule::span_beats>, fixed_weights),
                {static_cast<float>(Trainer<Triggers>::limit(options))...}};
    }
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/cuff.ipp"
#endif
