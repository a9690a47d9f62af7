#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/features/mrmr.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/parallel.hpp"
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/host/fit/solvers/boosting.hpp"

namespace cuffless::host {

/// The columns' numbers, best first.
template <class Criterion = MrmrQuotient>
std::vector<std::size_t> rank_features(const Eigen::MatrixXf& x, const Eigen::VectorXf& y) {
    std::vector<std::size_t> ranking(detail::count(x.cols()));
    std::vector<float> workspace(mrmr_workspace(detail::count(x.rows()), ranking.size()));
    value_or_throw(rank_by_mrmr<Criterion, float>({x.data(), detail::count(x.size())},
                                                  {y.data(), detail::count(y.size())}, ranking,
                                                  workspace));
    return ranking;
}

/// Lee's weighted feature decision: ranks by MRMR, and keeps as many of the best as give boosted
/// trees their least error over the folds. `folds` numbers each row's fold from 0.
///
/// Sizes rise by about a quarter at a time, and at most 4,000 rows judge them.
CUFFLESS_DECL std::vector<std::size_t> decide_features(const Eigen::MatrixXf& x,
                                                       const Eigen::VectorXf& y,
                                                       std::span<const std::size_t> folds,
                                                       std::size_t threads = 0);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/selection.ipp"
#endif
