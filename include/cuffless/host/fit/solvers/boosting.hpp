#pragma once

// Least-squares boosting of regression trees, grown best split first on binned features.

#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cuffless/host/detail/config.hpp"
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

    [[nodiscard]] CUFFLESS_DECL Eigen::VectorXf operator()(const Eigen::MatrixXf& x) const;
};

namespace detail {

class TreeGrower {
public:
    CUFFLESS_DECL TreeGrower(const Eigen::MatrixXf& x, const BoostingOptions& options);

    /// Fits one tree to the residuals, and takes its share off them.
    CUFFLESS_DECL std::vector<TreeNode<float>> grow(Eigen::VectorXf& residuals);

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

    CUFFLESS_DECL Leaf best_split(std::size_t node, std::span<Eigen::Index> rows,
                                  const Eigen::VectorXf& residuals);

    BoostingOptions options_;
    Random random_;
    std::vector<Feature> features_;
};

}  // namespace detail

CUFFLESS_DECL Forest fit_boosted_trees(const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                                       const BoostingOptions& options = {});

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

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/boosting.ipp"
#endif
