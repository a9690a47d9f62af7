#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <cstdint>

#include "cuffless/host/detail/config.hpp"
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

    CUFFLESS_DECL ResidualLearner(const RegressionTask& task, Rows rows, std::size_t width,
                                  std::size_t blocks, std::uint64_t seed);

    void run_to(std::size_t round, auto& model) {
        train_to(round);
        network_.fold_into(model);
    }

private:
    CUFFLESS_DECL void train_to(std::size_t round);

    CUFFLESS_DECL void train();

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

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/residual_network.ipp"
#endif
