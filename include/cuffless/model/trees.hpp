#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "cuffless/core/image.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless {

/// A split or a leaf. A split's two children stand side by side, later in their tree.
template <Scalar T>
struct TreeNode {
    T value;  ///< A split sends inputs over this to its second child; a leaf adds this to the sum.
    std::uint16_t feature;
    std::uint16_t children;  ///< 0 in a leaf.
};

/// The value of the leaf that an input reaches.
template <Scalar T>
constexpr T evaluate_tree(std::span<const TreeNode<T>> nodes, const auto& x, std::size_t root = 0) {
    const TreeNode<T>* node = &nodes[root];
    while (node->children != 0)
        node = &nodes[node->children + (x[node->feature] > node->value ? 1U : 0U)];
    return node->value;
}

namespace detail {

/// Children come later than their parent, so every walk ends, and in bounds.
template <Scalar T>
constexpr bool walks_end(std::span<const TreeNode<T>> nodes, std::size_t inputs) {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const std::size_t children = nodes[i].children;
        if (children != 0 &&
            (children <= i || children + 1 >= nodes.size() || nodes[i].feature >= inputs))
            return false;
    }
    return true;
}

template <Scalar T, std::size_t Inputs, std::size_t Trees, std::size_t Splits>
struct TreeSum {
    using Tree = std::array<TreeNode<T>, 2 * Splits + 1>;

    T base;
    std::array<Tree, Trees> trees;

    constexpr T operator()(const std::array<T, Inputs>& x) const {
        T sum = base;
        for (const Tree& tree : trees) sum += evaluate_tree<T>(tree, x);
        return sum;
    }

    [[nodiscard]] constexpr bool valid() const {
        return std::ranges::all_of(trees,
                                   [](const Tree& tree) { return walks_end<T>(tree, Inputs); });
    }
};

}  // namespace detail

/// A `Regressor`: the sum of up to `Trees` regression trees, of at most `Splits` splits each.
template <std::size_t Trees, std::size_t Splits>
    requires(Trees > 0 && Splits > 0 && Splits < 32768)
struct BoostedTrees {
    static constexpr SectionId id{"TREE", Trees, Splits};
    static constexpr std::string_view name = "trees";

    template <Scalar T, std::size_t Inputs>
    using Model = detail::TreeSum<T, Inputs, Trees, Splits>;
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
