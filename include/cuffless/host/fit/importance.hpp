#pragma once

// Breiman's permutation importance: how much worse a model does, on rows that it was not fitted to,
// once one input is shuffled among them.

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/fit/folds.hpp"

namespace cuffless::host {
namespace detail {

/// Each column's rise in the mean absolute error, over several shuffles.
template <std::size_t Inputs>
Eigen::VectorXd shuffle_columns(const auto& model, Eigen::MatrixXf x, const Eigen::VectorXf& y,
                                Random random) {
    constexpr int shuffles = 5;
    const Rows rows = all_rows(x.rows());
    const auto error = [&] { return absolute_error(estimate_rows<Inputs>(model, x, rows), y); };
    const double intact = error();
    Eigen::VectorXd rises = Eigen::VectorXd::Zero(x.cols());
    for (Eigen::Index j = 0; j < x.cols(); ++j) {
        const Eigen::VectorXf original = x.col(j);
        for (int shuffle = 0; shuffle < shuffles; ++shuffle) {
            for (Eigen::Index i = 1; i < x.rows(); ++i)
                std::swap(x(i, j), x(index(random.below(count(i) + 1)), j));
            rises[j] += (error() - intact) / shuffles;
        }
        x.col(j) = original;
    }
    return rises;
}

}  // namespace detail

/// For each column, the rise in held-out mean absolute error, in the target's units. The regressor
/// is fitted afresh without each fold, so the task needs three folds or more.
///
/// Columns that are near-copies cover for each other, and a useless one can come out below 0.
template <Regressor<float> R, std::size_t Inputs>
Eigen::VectorXd permutation_importances(const RegressionTask& task,
                                        const FitOptions& options = {}) {
    constexpr std::size_t most_test_rows = 2000;
    const auto folds = detail::split_folds(task, Inputs);
    if (folds.size() < 3) throw InputError("importances need rows in three or more folds");
    Eigen::MatrixXd rises(Inputs, folds.size());
    detail::run_stage(options, "shuffling features", folds.size(), [&](std::size_t k) {
        const auto& [training, test] = folds[k];
        RegressionTask others{task.x(training, Eigen::indexing::all), task.y(training), {}};
        for (const Eigen::Index row : training)
            others.folds.push_back(task.folds[detail::count(row)]);
        const auto model = std::make_unique<typename R::template Model<float, Inputs>>();
        detail::train_regressor<R, Inputs>(*model, others, options);

        const detail::Rows rows = detail::thin(test, most_test_rows);
        rises.col(detail::index(k)) =
            detail::shuffle_columns<Inputs>(*model, task.x(rows, Eigen::indexing::all),
                                            task.y(rows), detail::Random(options.seed, k)) *
            (detail::real(test.size()) / detail::real(task.folds.size()));
    });
    return rises.rowwise().sum();
}

struct Importance {
    FeatureName feature;
    double rise_mmhg;  ///< In the mean absolute error.
};

/// The features of a set with `names`, for each pressure, the most important first.
template <FeatureSet<float> Features, Regressor<float> R>
Pressures<std::vector<Importance>> feature_importances(const Calibration& calibration,
                                                       const FitOptions& options = {}) {
    RegressionTask task{
        feature_table<Features>(calibration), {}, detail::folds_of(calibration.examples)};
    Standardizer<float, Features::count> standardizer{};
    detail::standardize(standardizer, task.x);
    const Eigen::MatrixXd mmhg = detail::references(calibration.examples);

    Pressures<std::vector<Importance>> ranked;
    for (std::size_t p = 0; p < 2; ++p) {
        const detail::StandardTarget target = detail::standard_target(mmhg.col(detail::index(p)));
        task.y = target.y.cast<float>();
        const Eigen::VectorXd rises = permutation_importances<R, Features::count>(task, options);
        for (std::size_t i = 0; i < Features::count; ++i)
            ranked[p].push_back({Features::names[i], target.scale * rises[detail::index(i)]});
        std::ranges::sort(ranked[p], std::greater{}, &Importance::rise_mmhg);
    }
    return ranked;
}

}  // namespace cuffless::host
