#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "cuffless/host/fit/folds.hpp"
#include "cuffless/host/fit/solvers/adam.hpp"
#include "cuffless/host/fit/solvers/residual_stack.hpp"
#include "cuffless/model/residual_network.hpp"

namespace cuffless::host {
namespace detail {

/// Adam on the squared error of random batches. A round is a fixed number of them, so the time
/// does not grow with the rows.
class ResidualLearner {
public:
    static constexpr std::size_t most_rounds = 100;

    ResidualLearner(const RegressionTask& task, Rows rows, std::size_t width, std::size_t blocks,
                    std::uint64_t seed)
        : task_(&task),
          rows_(std::move(rows)),
          spread_(task.x(thin(rows_, 1000), Eigen::indexing::all)),
          random_(seed),
          network_(task.x.cols(), index(width), blocks, random_),
          adam_(network_.parameters.size()) {
        network_.bias() = task.y(rows_).mean();
    }

    void run_to(std::size_t round, auto& model) {
        train_to(round);
        network_.fold_into(model);
    }

private:
    void train_to(std::size_t round) {
        for (; rounds_ < round; ++rounds_) train();
        network_.forward(spread_);
    }

    void train() {
        constexpr int steps = 40;
        constexpr double learning_rate = 0.001;
        // Loshchilov and Hutter's. Without it the network learns its people within a few rounds.
        constexpr double weight_decay = 3;
        Rows batch(64);
        for (int step = 0; step < steps; ++step) {
            for (Eigen::Index& row : batch) row = rows_[random_.below(rows_.size())];
            const Eigen::VectorXf errors =
                network_.forward(task_->x(batch, Eigen::indexing::all)) - task_->y(batch);
            const Eigen::VectorXf gradient =
                network_.gradient(errors / static_cast<float>(batch.size()));
            network_.decay(static_cast<float>(learning_rate * weight_decay));
            adam_.step(network_.parameters, gradient, learning_rate);
        }
    }

    const RegressionTask* task_;
    Rows rows_;
    Eigen::MatrixXf spread_;  // the rows that give the final normalisation
    Random random_;
    ResidualStack<float> network_;
    Adam adam_;
    std::size_t rounds_ = 0;
};

}  // namespace detail

/// The folds choose how long it trains.
template <std::size_t Width, std::size_t Blocks>
struct Trainer<ResidualNetwork<Width, Blocks>> {
    template <std::size_t Inputs>
    using Model = typename ResidualNetwork<Width, Blocks>::template Model<float, Inputs>;

    template <std::size_t Inputs>
    static Eigen::VectorXf fit(Model<Inputs>& model, const RegressionTask& task,
                               const FitOptions& options) {
        const auto start = [&](const detail::Rows& rows) {
            return detail::ResidualLearner(task, rows, Width, Blocks, options.seed);
        };
        const detail::Stop stop = detail::stop_by_folds<Model<Inputs>, Inputs>(
            task, detail::split_folds(task, Inputs), detail::ResidualLearner::most_rounds, start);
        start(detail::all_rows(task.y.size())).run_to(stop.rounds, model);
        return stop.held_out;
    }
};

}  // namespace cuffless::host
