#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace cuffless::host::detail {

/// A choice of a matrix's rows.
using Rows = std::vector<Eigen::Index>;

constexpr Eigen::Index index(std::size_t i) { return static_cast<Eigen::Index>(i); }
constexpr std::size_t count(Eigen::Index i) { return static_cast<std::size_t>(i); }

inline Rows all_rows(Eigen::Index size) {
    Rows rows(count(size));
    std::iota(rows.begin(), rows.end(), 0);
    return rows;
}

template <std::size_t N>
std::array<float, N> row_of(const Eigen::MatrixXf& x, std::size_t row) {
    std::array<float, N> values{};
    for (std::size_t i = 0; i < N; ++i) values[i] = x(index(row), index(i));
    return values;
}

/// The rows in a fold, or those outside it. `folds` numbers each row's fold.
inline Rows fold_rows(std::span<const std::size_t> folds, std::size_t fold, bool inside) {
    Rows rows;
    for (std::size_t i = 0; i < folds.size(); ++i) {
        if ((folds[i] == fold) == inside) rows.push_back(index(i));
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

}  // namespace cuffless::host::detail
