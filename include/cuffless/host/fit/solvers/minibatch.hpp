#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/fit/solvers/adam.hpp"
#include "cuffless/host/fit/solvers/network.hpp"

namespace cuffless::host::detail {

/// The first four are a column of table 6.1 in Landry's thesis. The others bound the work.
struct MinibatchOptions {
    int epochs;
    double drop_factor;
    int drop_period;  ///< In epochs.
    std::size_t batch_rows;

    /// An epoch is at most this many batches, and the next goes on through the rows from there.
    std::size_t epoch_batches;
    int validation_period;  ///< In epochs.

    [[nodiscard]] double learning_rate(int epoch) const {
        const int drops = epoch / drop_period;
        return 0.01 * std::pow(drop_factor, drops);
    }
};

/// Trains by Adam on shuffled batches, and leaves the network where `validate` scored it lowest.
inline void train_in_minibatches(Network<>& network, const Eigen::MatrixXf& x,
                                 const Eigen::VectorXf& y, const Validate& validate,
                                 const MinibatchOptions& options, Random& random) {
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
