#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "cuffless/host/fit/solvers/boosting.hpp"

namespace cuffless::host {

Eigen::VectorXf Forest::operator()(const Eigen::MatrixXf& x) const {
    Eigen::VectorXf y = Eigen::VectorXf::Constant(x.rows(), base);
    for (const auto& tree : trees) {
        for (Eigen::Index i = 0; i < x.rows(); ++i) y[i] += evaluate_tree<float>(tree, x.row(i));
    }
    return y;
}

namespace detail {

TreeGrower::TreeGrower(const Eigen::MatrixXf& x, const BoostingOptions& options)
    : options_(options), random_(options.seed) {
    for (const auto& column : x.colwise()) {
        Feature& feature = features_.emplace_back();
        std::vector<float> sorted(column.begin(), column.end());
        std::ranges::sort(sorted);
        // Edges lie halfway between distinct values, so rounding an input seldom crosses one.
        for (std::size_t k = 1; k < bins; ++k) {
            const auto above =
                std::ranges::upper_bound(sorted, sorted[(k * sorted.size() - 1) / bins]);
            if (above == sorted.end()) break;
            const float edge = std::midpoint(*(above - 1), *above);
            if (feature.edges.empty() || edge > feature.edges.back()) feature.edges.push_back(edge);
        }
        for (const float value : column) {
            feature.bins.push_back(static_cast<std::uint8_t>(
                std::ranges::lower_bound(feature.edges, value) - feature.edges.begin()));
        }
    }
}

std::vector<TreeNode<float>> TreeGrower::grow(Eigen::VectorXf& residuals) {
    Rows rows = all_rows(residuals.size());
    std::vector<TreeNode<float>> nodes(1);
    std::vector<Leaf> leaves{best_split(0, rows, residuals)};
    for (std::size_t split = 0; split < options_.splits; ++split) {
        Leaf& slot = *std::ranges::max_element(leaves, {}, &Leaf::gain);
        const Leaf leaf = slot;
        if (leaf.gain <= 0) break;
        const Feature& feature = features_[leaf.feature];
        const auto high = std::ranges::partition(
            leaf.rows, [&](Eigen::Index row) { return feature.bins[count(row)] <= leaf.bin; });
        const std::size_t children = nodes.size();
        nodes[leaf.node] = {feature.edges[leaf.bin], static_cast<std::uint16_t>(leaf.feature),
                            static_cast<std::uint16_t>(children)};
        nodes.resize(children + 2);
        slot = best_split(children, leaf.rows.first(leaf.rows.size() - high.size()), residuals);
        leaves.push_back(best_split(children + 1, leaf.rows.last(high.size()), residuals));
    }
    for (const Leaf& leaf : leaves) {
        nodes[leaf.node].value =
            static_cast<float>(options_.learning_rate * leaf.sum / real(leaf.rows.size()));
        for (const Eigen::Index row : leaf.rows) residuals[row] -= nodes[leaf.node].value;
    }
    return nodes;
}

TreeGrower::Leaf TreeGrower::best_split(std::size_t node, std::span<Eigen::Index> rows,
                                        const Eigen::VectorXf& residuals) {
    Leaf leaf{node, rows};
    for (const Eigen::Index row : rows) leaf.sum += double{residuals[row]};
    std::size_t wanted =
        options_.features_per_split == 0 ? features_.size() : options_.features_per_split;
    for (std::size_t f = 0; f < features_.size(); ++f) {
        if (random_.below(features_.size() - f) >= wanted) continue;  // draws `wanted` of the rest
        --wanted;
        std::array<float, bins> sums{};
        std::array<std::uint32_t, bins> counts{};
        for (const Eigen::Index row : rows) {
            const std::uint8_t bin = features_[f].bins[count(row)];
            sums[bin] += residuals[row];
            ++counts[bin];
        }
        double low_sum = 0;
        std::size_t low = 0;
        for (std::size_t bin = 0; bin < features_[f].edges.size(); ++bin) {
            low_sum += double{sums[bin]};
            low += counts[bin];
            const std::size_t high = rows.size() - low;
            if (std::min(low, high) < std::max<std::size_t>(options_.least_leaf_rows, 1)) continue;
            const double step = low_sum / real(low) - (leaf.sum - low_sum) / real(high);
            const double gain = step * step * real(low) * real(high) / real(rows.size());
            if (gain > leaf.gain) leaf = {node, rows, leaf.sum, gain, f, bin};
        }
    }
    return leaf;
}

}  // namespace detail

Forest fit_boosted_trees(const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                         const BoostingOptions& options) {
    if (x.rows() == 0 || x.rows() != y.size())
        throw InputError("boosting needs rows, and one target for each");
    if (!x.allFinite() || !y.allFinite())
        throw InputError("boosting cannot take missing values; fill them first");
    Forest forest{y.mean(), {}};
    Eigen::VectorXf residuals = y.array() - forest.base;
    detail::TreeGrower grower(x, options);
    for (std::size_t i = 0; i < options.trees; ++i) forest.trees.push_back(grower.grow(residuals));
    return forest;
}

}  // namespace cuffless::host
