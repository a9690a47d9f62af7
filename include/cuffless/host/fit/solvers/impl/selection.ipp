#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <span>
#include <vector>

#include "cuffless/host/fit/solvers/selection.hpp"

namespace cuffless::host {

std::vector<std::size_t> decide_features(const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                                         std::span<const std::size_t> folds, std::size_t threads) {
    std::vector<std::size_t> ranking = rank_features(x, y);
    if (std::ssize(folds) != x.rows())
        throw InputError("feature selection needs a fold for each row");
    std::vector<std::size_t> sizes;
    for (std::size_t size = 1; size < ranking.size(); size += 1 + size / 4) sizes.push_back(size);
    sizes.push_back(ranking.size());

    const detail::Rows rows = detail::thin(detail::all_rows(x.rows()), 4000);
    std::vector<std::size_t> row_folds(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) row_folds[i] = folds[detail::count(rows[i])];
    const Eigen::MatrixXf some_x = x(rows, Eigen::indexing::all);
    const Eigen::VectorXf some_y = y(rows);
    const BoostingOptions boosting{.trees = 50, .splits = 5, .least_leaf_rows = rows.size() / 50};
    std::vector<double> errors(sizes.size());
    detail::parallel_for(sizes.size(), threads, [&](std::size_t i) {
        const detail::Rows columns(ranking.begin(), ranking.begin() + detail::index(sizes[i]));
        for (std::size_t fold = 0; fold <= std::ranges::max(folds); ++fold) {
            const detail::Rows training = detail::fold_rows(row_folds, fold, false);
            const detail::Rows test = detail::fold_rows(row_folds, fold, true);
            const Forest forest =
                fit_boosted_trees(some_x(training, columns), some_y(training), boosting);
            errors[i] += double{(forest(some_x(test, columns)) - some_y(test)).squaredNorm()};
        }
    });
    ranking.resize(
        sizes[static_cast<std::size_t>(std::ranges::min_element(errors) - errors.begin())]);
    return ranking;
}

}  // namespace cuffless::host
