#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/folds.hpp"
#include "cuffless/host/fit/solvers/boosting.hpp"
#include "cuffless/model/trees.hpp"

namespace cuffless::host {

namespace detail {

/// Boosting on some rows of a task, with Kasbekar's learning rate and features a split.
class Boosting {
public:
    CUFFLESS_DECL Boosting(const RegressionTask& task, const Rows& rows, std::size_t splits,
                           double leaf_share, std::uint64_t seed);

    [[nodiscard]] float base() const { return base_; }
    std::vector<TreeNode<float>> grow() { return grower_.grow(residuals_); }

private:
    float base_;
    Eigen::VectorXf residuals_;
    TreeGrower grower_;
};

}  // namespace detail

/// The folds choose the number of trees, and the
/// least size of a leaf: the paper's two rows suit rows that are minutes apart, but among
/// neighbouring beats such a leaf learns one person.
template <std::size_t Trees, std::size_t Splits>
struct Trainer<BoostedTrees<Trees, Splits>> {
    template <std::size_t Inputs>
    using Model = typename BoostedTrees<Trees, Splits>::template Model<float, Inputs>;

    template <std::size_t Inputs>
    static Eigen::VectorXf fit(Model<Inputs>& model, const RegressionTask& task,
                               const FitOptions& options) {
        const auto folds = detail::split_folds(task, Inputs);
        detail::Stop best;
        double best_share = 0;
        double least = HUGE_VAL;
        for (const double leaf_share : {0.0, 0.01, 0.05}) {
            detail::Stop stop = detail::stop_by_folds<Model<Inputs>, Inputs>(
                task, folds, (Trees + trees_per_round - 1) / trees_per_round,
                [&](const detail::Rows& rows) {
                    return Booster(task, detail::thin(rows, most_rows), leaf_share, options.seed);
                });
            const double error = detail::absolute_error(stop.held_out, task.y);
            if (error >= least) continue;
            least = error;
            best = std::move(stop);
            best_share = leaf_share;
        }
        model = {};
        Booster(task, detail::thin(detail::all_rows(task.y.size()), most_rows), best_share,
                options.seed)
            .run_to(best.rounds, model);
        return best.held_out;
    }

private:
    static constexpr std::size_t most_rows = 12'000;
    static constexpr std::size_t trees_per_round = 1 + Trees / 40;

    class Booster {
    public:
        Booster(const RegressionTask& task, const detail::Rows& rows, double leaf_share,
                std::uint64_t seed)
            : boosting_(task, rows, Splits, leaf_share, seed) {}

        void run_to(std::size_t round, auto& model) {
            model.base = boosting_.base();
            while (grown_ < std::min(round * trees_per_round, Trees))
                std::ranges::copy(boosting_.grow(), model.trees[grown_++].begin());
        }

    private:
        detail::Boosting boosting_;
        std::size_t grown_ = 0;
    };
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/trees.ipp"
#endif
