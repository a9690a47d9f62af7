#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "cuffless/host/fit/trees.hpp"

namespace cuffless::host {

namespace detail {

Boosting::Boosting(const RegressionTask& task, const Rows& rows, std::size_t splits,
                   double leaf_share, std::uint64_t seed)
    : base_(task.y(rows).mean()),
      residuals_(task.y(rows).array() - base_),
      grower_(task.x(rows, Eigen::indexing::all),
              {.splits = splits,
               .learning_rate = 0.22,
               .least_leaf_rows = std::max<std::size_t>(
                   2, static_cast<std::size_t>(leaf_share * real(rows.size()))),
               .features_per_split = 5,
               .seed = seed}) {}

}  // namespace detail

}  // namespace cuffless::host
