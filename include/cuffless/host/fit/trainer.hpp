#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "cuffless/features/feature_set.hpp"
#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/options.hpp"
#include "cuffless/model/mlp.hpp"

namespace cuffless::host {

/// How a policy is fitted. Specialise it for your own:
///
/// - an estimator has `static Fitted<E> fit(calibration, options)`;
/// - an interval has `static void fit(ModelOf<I, float>&, Residuals, options)`.
template <class Policy>
struct Trainer;

template <class Policy>
struct Fitted {
    std::unique_ptr<ModelOf<Policy, float>> model = std::make_unique<ModelOf<Policy, float>>();

    /// For each example, the estimate of a model whose weights were not fitted to its fold.
    std::vector<Pressures<double>> held_out;
};

/// What an interval learns from, for one of the two pressures.
struct Residuals {
    std::span<const Example> examples;
    std::vector<double> estimates;  ///< Of the final model.
    std::vector<double> errors;     ///< Of the held-out estimates.
};

namespace detail {

/// No interval is narrower than this SD, which is about what a pressure transducer promises.
inline constexpr double least_sd_mmhg = 1;

using Rows = std::vector<Eigen::Index>;

constexpr Eigen::Index index(std::size_t i) { return static_cast<Eigen::Index>(i); }
constexpr std::size_t count(Eigen::Index i) { return static_cast<std::size_t>(i); }

/// The examples in a fold, or those outside it. No example is in fold `Calibration::folds`.
inline Rows fold_rows(std::span<const Example> examples, std::size_t fold, bool inside) {
    Rows rows;
    for (std::size_t i = 0; i < examples.size(); ++i) {
        if ((examples[i].fold == fold) == inside) rows.push_back(index(i));
    }
    return rows;
}

/// At most `most` of the rows, evenly spread.
inline Rows thin(Rows rows, std::size_t most) {
    if (rows.size() <= most) return rows;
    for (std::size_t i = 0; i < most; ++i) rows[i] = rows[i * rows.size() / most];
    rows.resize(most);
    return rows;
}

/// One column for each pressure.
inline Eigen::MatrixXd references(std::span<const Example> examples) {
    Eigen::MatrixXd y(examples.size(), 2);
    for (std::size_t i = 0; i < examples.size(); ++i) {
        y.row(index(i)) << examples[i].reference.systolic, examples[i].reference.diastolic;
    }
    return y;
}

/// A matrix whose row i is the array `row(i)`.
Eigen::MatrixXf tabulate(std::size_t rows, auto row) {
    constexpr std::size_t columns = std::tuple_size_v<decltype(row(0))>;
    Eigen::MatrixXf x(rows, columns);
    for (std::size_t i = 0; i < rows; ++i) {
        const auto values = row(i);
        x.row(index(i)) = Eigen::Map<const Eigen::RowVectorXf>(values.data(), columns);
    }
    return x;
}

/// Fits the standardizer to the columns, and applies it to them.
template <std::size_t N>
void standardize(Standardizer<float, N>& standardizer, Eigen::MatrixXf& x) {
    // A near-constant column must not have its rounding magnified, least of all in fixed point.
    constexpr double least_sd = 0.002;
    for (std::size_t i = 0; i < N; ++i) {
        auto column = x.col(index(i)).array();
        const double centre = column.template cast<double>().mean();
        const double sd = std::sqrt((column.template cast<double>() - centre).square().mean());
        standardizer.mean[i] = static_cast<float>(centre);
        standardizer.gain[i] = static_cast<float>(1 / std::max(sd, least_sd));
        column = ((column - standardizer.mean[i]) * standardizer.gain[i])
                     .min(activation_limit)
                     .max(-activation_limit);
    }
}

}  // namespace detail

/// Streams the calibration through a policy's state as a Monitor would, and calls
/// `visit(state, beat)` at every good beat. Gives the results of the beats that are examples.
template <class State>
auto replay(const Calibration& calibration, auto step, auto visit) {
    std::vector<decltype(visit(std::declval<State&>(), Heartbeat<float>{}))> results;
    for (const Trace& trace : calibration.traces) {
        const auto state = std::make_unique<State>();
        std::size_t next = 0;
        for (const auto& [beat, tick, reference] : trace.beats) {
            // No state remembers frames for longer than this, so a long gap can be skipped.
            for (next = std::max(next, tick - std::min(tick, ticks(12))); next <= tick; ++next) {
                step(*state, trace.frames[next]);
            }
            const auto result = visit(*state, beat);
            if (reference) results.push_back(result);
        }
    }
    return results;
}

/// A row of features for each example.
template <FeatureSet<float> Features>
Eigen::MatrixXf feature_table(const Calibration& calibration) {
    const auto rows = replay<StateOf<Features, float>>(
        calibration, [](auto& state, const auto& frame) { cuffless::detail::feed(state, frame); },
        [](auto& state, const auto& beat) { return state.measure(beat); });
    return detail::tabulate(rows.size(), [&](std::size_t i) { return rows[i]; });
}

/// A fitted model's estimate of every example.
template <class Policy>
auto estimate_examples(const ModelOf<Policy, float>& model, const Calibration& calibration) {
    return replay<StateOf<Policy, float>>(
        calibration,
        [&](auto& state, const auto& frame) { cuffless::detail::step(model, state, frame); },
        [&](auto& state, const auto& beat) {
            return cuffless::detail::estimate(model, state, beat);
        });
}

}  // namespace cuffless::host
