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
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/model/standardizer.hpp"

namespace cuffless::host {

/// How a policy is fitted. Specialise it for your own:
///
/// - an estimator or a member has `static Fitted<E> fit(calibration, options)`;
/// - an interval has `static void fit(ModelOf<I, float>&, Residuals, options)`.
template <class Policy>
struct Trainer;

/// For each example, what a model gave whose weights were not fitted to its fold.
struct HeldOut {
    std::vector<Pressures<double>> values;
    std::vector<Pressures<double>> sds;  ///< From a member; an estimator has none.
    /// From a `Personalised` model, for each pair of a simulated reading and a later beat.
    std::vector<Pressures<double>> changes_since_reading;

    /// The size of each error in one pressure.
    [[nodiscard]] std::vector<double> misses(const Calibration& calibration, std::size_t p) const {
        std::vector<double> sizes(values.size());
        for (std::size_t i = 0; i < sizes.size(); ++i)
            sizes[i] = std::abs(values[i][p] - calibration.examples[i].reference[p]);
        return sizes;
    }
};

template <class Policy>
struct Fitted {
    std::unique_ptr<ModelOf<Policy, float>> model = std::make_unique<ModelOf<Policy, float>>();

    HeldOut held_out;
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

/// The SD whose 95% interval holds that share of these absolute errors.
inline double covering_sd(std::vector<double> misses) {
    return quantile(std::move(misses), 0.95) / 1.96;
}

struct StandardTarget {
    double mean;
    double scale;
    Eigen::VectorXd y;
};

inline StandardTarget standard_target(const Eigen::VectorXd& mmhg) {
    const Eigen::VectorXd centred = mmhg.array() - mmhg.mean();
    const double scale = std::max(std::sqrt(centred.array().square().mean()), least_sd_mmhg);
    return {mmhg.mean(), scale, centred / scale};
}

inline std::vector<std::size_t> folds_of(std::span<const Example> examples) {
    std::vector<std::size_t> folds(examples.size());
    std::ranges::transform(examples, folds.begin(), &Example::fold);
    return folds;
}

/// The examples in a fold, or those outside it.
inline Rows fold_rows(std::span<const Example> examples, std::size_t fold, bool inside) {
    Rows rows;
    for (std::size_t i = 0; i < examples.size(); ++i) {
        if ((examples[i].fold == fold) == inside) rows.push_back(index(i));
    }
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
        std::vector<double> known(column.begin(), column.end());
        std::erase(known, missing<double>);
        const double centre = mean(known);
        const auto gain =
            static_cast<float>(1 / std::max(root_mean_square(known, centre), least_sd));
        standardizer.mean[i] = static_cast<float>(centre);
        standardizer.gain[i] = known.empty() ? 0 : gain;
        column = (column == missing<float>)
                     .select(0, (column - standardizer.mean[i]) * gain)
                     .min(activation_limit)
                     .max(-activation_limit);
    }
}

}  // namespace detail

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
