#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstddef>

#include "cuffless/host/detail/config.hpp"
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
CUFFLESS_DECL void train_in_minibatches(Network<>& network, const Eigen::MatrixXf& x,
                                        const Eigen::VectorXf& y, const Validate& validate,
                                        const MinibatchOptions& options, Random& random);

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/minibatch.ipp"
#endif
