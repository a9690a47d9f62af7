#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/elastic_net.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host {

namespace detail {

FittedLine fit_elastic_net(const RegressionTask& task, std::size_t inputs) {
    const auto folds = split_folds(task, inputs);
    constexpr int penalties = 100;
    const Eigen::MatrixXd x = task.x.cast<double>();
    const Eigen::VectorXd y = task.y.cast<double>();
    ElasticNetSolver whole(x, y);
    std::vector<ElasticNetSolver> solvers;
    solvers.reserve(folds.size());
    std::vector<Eigen::MatrixXd> tests;
    tests.reserve(folds.size());
    for (const auto& [training, test] : folds) {
        solvers.emplace_back(x(training, Eigen::indexing::all), y(training));
        tests.emplace_back(x(test, Eigen::indexing::all));
    }

    FittedLine best{};
    double least = HUGE_VAL;
    Eigen::VectorXd held_out(y.size());
    for (int i = 0; i < penalties; ++i) {
        const double penalty = whole.largest_penalty() * std::pow(1e-3, i / (penalties - 1.0));
        double error = 0;
        for (std::size_t k = 0; k < folds.size(); ++k) {
            const auto [weights, bias] = solvers[k].solve(penalty);
            const Eigen::VectorXd estimates = times(tests[k], weights).array() + bias;
            held_out(folds[k].test) = estimates;
            error += (estimates - y(folds[k].test)).array().square().mean();
        }
        if (error < least) {
            least = error;
            const auto [weights, bias] = whole.solve(penalty);
            best = {weights.cast<float>(), static_cast<float>(bias), held_out.cast<float>()};
        }
    }
    return best;
}

}  // namespace detail

}  // namespace cuffless::host
