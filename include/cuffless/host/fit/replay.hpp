#pragma once

// Runs a policy's state over a calibration, as a Monitor would.

#include <Eigen/Core>
#include <cstddef>
#include <utility>
#include <vector>

#include "cuffless/features/feature_set.hpp"
#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/tables.hpp"

namespace cuffless::host {

/// Replays every trace, and gives `visit(state, heartbeat)` of the beats that are examples.
template <class State>
auto replay_examples(const Calibration& calibration, auto step, auto visit) {
    std::vector<decltype(visit(std::declval<State&>(), Heartbeat<float>{}))> results;
    for (const Trace& trace : calibration.traces) {
        replay<State>(trace, step, [&](State& state, const TracedBeat& traced) {
            const auto result = visit(state, traced.beat);
            if (traced.reference) results.push_back(result);
        });
    }
    return results;
}

/// A row of features for each example.
template <FeatureSet<float> Features>
Eigen::MatrixXf feature_table(const Calibration& calibration) {
    const auto rows = replay_examples<StateOf<Features, float>>(
        calibration, [](auto& state, const auto& frame) { cuffless::detail::feed(state, frame); },
        [](auto& state, const auto& beat) { return state.measure(beat); });
    return detail::tabulate(rows.size(), [&](std::size_t i) { return rows[i]; });
}

/// A fitted model's estimate of every example.
template <class Policy>
auto estimate_examples(const ModelOf<Policy, float>& model, const Calibration& calibration) {
    return replay_examples<StateOf<Policy, float>>(
        calibration,
        [&](auto& state, const auto& frame) { cuffless::detail::step(model, state, frame); },
        [&](auto& state, const auto& beat) {
            return cuffless::detail::estimate(model, state, beat);
        });
}

}  // namespace cuffless::host
