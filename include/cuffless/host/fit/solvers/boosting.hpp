#pragma once

// Least-squares boosting of regression trees, grown best split first on binned features.

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/model/trees.hpp"

namespace cuffless::host {

struct BoostingOptions {
    std::size_t trees = 100;
    std::size_t splits = 7;
    double learning_rate = 0.1;
    std::size_t least_leaf_rows = 20;
    std::size_t features_per_split = 0;  ///< Drawn afresh at each node; 0 is all.
    std::uint64_t seed = 1;
};

struct Forest {
    float base = 0;
    std::vector<std::vector<TreeNode<float>>> trees;

    [[nodiscard]] Eigen::VectorXf operator()(const Eigen::MatrixXf& x) const {
        Eigen::VectorXf y = Eigen::VectorXf::Constant(x.rows(), base);
        for (const auto& tree : trees) {
            for (Eigen::Index i = 0; i < x.rows(); ++i)
                y[i] += evaluate_tree<float>(tree, x.row(i));
        }
        return y;
    }
};

namespace detail {

class TreeGrower {
public:
    TreeGrower(const Eigen::MatrixXf& x, const BoostingOptions& options)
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
                if (feature.edges.empty() || edge > feature.edges.back())
                    feature.edges.push_back(edge);
            }
            for (const float value : column) {
                feature.bins.push_back(static_cast<std::uint8_t>(
                    std::ranges::lower_bound(feature.edges, value) - feature.edges.begin()));
            }
        }
    }

    /// Fits one tree to the residuals, and takes its share off them.
    std::vector<TreeNode<float>> grow(Eigen::VectorXf& residuals) {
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

private:
    static constexpr std::size_t bins = 64;

    struct Feature {
        std::vector<float> edges;
        std::vector<std::uint8_t> bins;
    };

    struct Leaf {
        std::size_t node;
        std::span<Eigen::Index> rows;
        double sum = 0;
        double gain = 0;  // in squared error, of its best split
        std::size_t feature = 0;
        std::size_t bin = 0;
    };

    Leaf best_split(std::size_t node, std::span<Eigen::Index> rows,
                    const Eigen::VectorXf& residuals) {
        Leaf leaf{node, rows};
        for (const Eigen::Index row : rows) leaf.sum += double{residuals[row]};
        std::size_t wanted =
            options_.features_per_split == 0 ? features_.size() : options_.features_per_split;
        for (std::size_t f = 0; f < features_.size(); ++f) {
            if (random_.below(features_.size() - f) >= wanted)
                continue;  // draws `wanted` of the rest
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
                if (std::min(low, high) < std::max<std::size_t>(options_.least_leaf_rows, 1))
                    continue;
                const double step = low_sum / real(low) - (leaf.sum - low_sum) / real(high);
                const double gain = step * step * real(low) * real(high) / real(rows.size());
                if (gain > leaf.gain) leaf = {node, rows, leaf.sum, gain, f, bin};
            }
        }
        return leaf;
    }

    BoostingOptions options_;
    Random random_;
    std::vector<Feature> features_;
};

}  // namespace detail

inline Forest fit_boosted_trees(const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                                const BoostingOptions& options = {}) {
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

/// Fills a `BoostedTrees<Trees, Splits>::Model`. Throws if the forest is too large for it.
template <std::size_t Inputs, std::size_t Trees, std::size_t Splits>
void assign(cuffless::detail::TreeSum<float, Inputs, Trees, Splits>& model, const Forest& forest) {
    const auto too_large = [](const auto& tree) { return tree.size() > 2 * Splits + 1; };
    if (forest.trees.size() > Trees || std::ranges::any_of(forest.trees, too_large)) {
        throw InputError("the forest does not fit {} trees of {} splits", Trees, Splits);
    }
    model.base = forest.base;
    model.trees.fill({});
    for (std::size_t i = 0; i < forest.trees.size(); ++i)
        std::ranges::copy(forest.trees[i], model.trees[i].begin());
}

}  // namespace cuffless::host
