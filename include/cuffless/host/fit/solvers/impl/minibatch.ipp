#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "cuffless/host/fit/solvers/minibatch.hpp"

namespace cuffless::host::detail {

void train_in_minibatches(Network<>& network, const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                          const Validate& validate, const MinibatchOptions& options,
                          Random& random) {
    constexpr int patience = 6;
    // Below this, all the epochs that are left add up to a hundredth of the way already gone.
    const double least_rate = options.learning_rate(0) / 100;

    const Eigen::MatrixXf by_column = x.transpose();  // makes a random row one read from memory
    Rows order = all_rows(x.rows());
    const std::size_t batch_rows = std::min(options.batch_rows, order.size());
    Eigen::MatrixXf batch_x(batch_rows, x.cols());
    Eigen::VectorXf batch_y(batch_rows);
    std::size_t next = 0;
    const auto draw_batch = [&] {
        for (Eigen::Index i = 0; i < batch_x.rows(); ++i, next = (next + 1) % order.size()) {
            std::swap(order[next], order[next + random.below(order.size() - next)]);
            batch_x.row(i) = by_column.col(order[next]);
            batch_y[i] = y[order[next]];
        }
    };

    Network<> current = network;
    Adam adam(current.parameters.size());
    EarlyStopping stopping(network, validate, patience);
    const std::size_t batches = std::min(options.epoch_batches, order.size() / batch_rows);
    for (int epoch = 0; epoch < options.epochs; ++epoch) {
        const double rate = options.learning_rate(epoch);
        if (rate < least_rate) return;
        for (std::size_t batch = 0; batch < batches; ++batch) {
            draw_batch();
            adam.step(current.parameters,
                      current.gradient(batch_x, batch_y) / static_cast<float>(batch_rows), rate);
        }
        if ((epoch + 1) % options.validation_period == 0 && stopping.has_stalled(current)) return;
    }
}

}  // namespace cuffless::host::detail
