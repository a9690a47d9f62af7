#pragma once

#include <LBFGSB.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "cuffless/host/fit/solvers/cholesky.hpp"
#include "cuffless/host/fit/solvers/gaussian_process.hpp"

namespace cuffless::host {

ProcessPrior fit_hyperparameters(KernelFunctions kernel, const Eigen::MatrixXd& x,
                                 const Eigen::VectorXd& y, const ProcessOptions& options) {
    if (x.size() == 0 || x.rows() != y.size())
        throw InputError("a Gaussian process needs rows, and one target for each");
    const detail::Rows rows = detail::thin(detail::all_rows(x.rows()), options.search_rows);
    const Eigen::MatrixXd some_x = x(rows, Eigen::indexing::all);
    const Eigen::VectorXd some_y = y(rows);
    ProcessPrior best{kernel, kernel.initial(x.cols()), std::max(0.3, options.least_noise),
                      options.basis};
    if (options.inducing_points > 0)
        best.inducing_points =
            k_means(some_x.cast<float>(), options.inducing_points).cast<double>();

    const Eigen::Index size = best.parameters.size();
    Eigen::VectorXd logs(size + 1);
    logs << best.parameters.array().log(), std::log(best.noise_variance);
    Eigen::VectorXd lower = logs.array() - std::log(options.reach);
    const Eigen::VectorXd upper = logs.array() + std::log(options.reach);
    lower[size] = std::log(options.least_noise);

    double best_cost = HUGE_VAL;
    auto cost = [&](const Eigen::VectorXd& at, Eigen::VectorXd& slope) {
        ProcessPrior trial = best;
        trial.parameters = at.head(size).array().exp();
        trial.noise_variance = std::exp(at[size]);
        const ProcessPosterior posterior(trial, some_x, some_y);
        slope = -posterior.gradient / detail::real(rows.size());
        const double value = -posterior.log_likelihood / detail::real(rows.size());
        if (value < best_cost) {
            best_cost = value;
            best = trial;
        }
        return value;
    };
    LBFGSpp::LBFGSBParam<double> settings;
    settings.max_iterations = options.most_steps;
    try {
        double least = 0;
        LBFGSpp::LBFGSBSolver<double>(settings).minimize(cost, logs, least, lower, upper);
    } catch (const std::exception&) {
        // The line search throws when it can do no better; the best point so far then stands.
        if (best_cost == HUGE_VAL) throw;
    }
    return best;
}

namespace detail {

Eigen::MatrixXd lower_root(const Eigen::MatrixXd& m) {
    Eigen::MatrixXd reversed = m.reverse();
    reversed.diagonal().array() += 1e-12 * (1 + reversed.trace());
    factor_in_place(reversed);
    return Eigen::MatrixXd(reversed.triangularView<Eigen::Lower>().transpose()).reverse();
}

}  // namespace detail

}  // namespace cuffless::host
