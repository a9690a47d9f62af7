#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/coordinate_descent.hpp"
#include "cuffless/host/fit/folds.hpp"
#include "cuffless/model/elastic_net.hpp"

namespace cuffless::host {

/// Three quarters lasso, as Kasbekar has it. Of 100 penalties, evenly spaced in log over three
/// decades, it takes the one with the least mean of the folds' squared errors.
template <>
struct Trainer<ElasticNet> {
    template <std::size_t Inputs>
    static Eigen::VectorXf fit(ElasticNet::Model<float, Inputs>& model, const RegressionTask& task,
                               const FitOptions& /*options*/) {
        const auto folds = detail::split_folds(task, Inputs);
        const Path path = best_of_path(task, folds);
        model.bias = static_cast<float>(path.solution.bias);
        std::ranges::copy(path.solution.weights.cast<float>().eval(), model.weights.begin());
        return path.held_out;
    }

private:
    struct Path {
        ElasticNetSolver::Solution solution;
        Eigen::VectorXf held_out;
    };

    static Path best_of_path(const RegressionTask& task, const std::vector<detail::Fold>& folds) {
        constexpr int penalties = 100;
        const Eigen::MatrixXd x = task.x.cast<double>();
        const Eigen::VectorXd y = task.y.cast<double>();
        ElasticNetSolver whole(x, y);
        std::vector<ElasticNetSolver> solvers;
        solvers.reserve(folds.size());
        std::vector<Eigen::MatrixXd> tests;
        tests.reserve(folds.size());
        for (const auto& [training, test] : folds) {
            solvers.emplace_back(x(training, Eigen::all), y(training));
            tests.emplace_back(x(test, Eigen::all));
        }

        Path best;
        double least = HUGE_VAL;
        Eigen::VectorXd held_out(y.size());
        for (int i = 0; i < penalties; ++i) {
            const double penalty = whole.largest_penalty() * std::pow(1e-3, i / (penalties - 1.0));
            double error = 0;
            for (std::size_t k = 0; k < folds.size(); ++k) {
                const auto [weights, bias] = solvers[k].solve(penalty);
                const Eigen::VectorXd estimates = (tests[k] * weights).array() + bias;
                held_out(folds[k].test) = estimates;
                error += (estimates - y(folds[k].test)).array().square().mean();
            }
            if (error < least) {
                least = error;
                best = {whole.solve(penalty), held_out.cast<float>()};
            }
        }
        return best;
    }
};

}  // namespace cuffless::host
