#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "cuffless/host/fit/residual_network.hpp"

namespace cuffless::host {

namespace detail {

ResidualLearner::ResidualLearner(const RegressionTask& task, Rows rows, std::size_t width,
                                 std::size_t blocks, std::uint64_t seed)
    : task_(&task),
      rows_(std::move(rows)),
      spread_(task.x(thin(rows_, 1000), Eigen::indexing::all)),
      random_(seed),
      network_(task.x.cols(), index(width), blocks, random_),
      adam_(network_.parameters.size()) {
    network_.bias() = task.y(rows_).mean();
}

void ResidualLearner::train_to(std::size_t round) {
    for (; rounds_ < round; ++rounds_) train();
    network_.forward(spread_);
}

void ResidualLearner::train() {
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

}  // namespace detail

}  // namespace cuffless::host
