#pragma once

#include <LBFGSB.h>

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cstddef>
#include <stdexcept>

#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/host/fit/solvers/centres.hpp"
#include "cuffless/host/fit/solvers/process_posterior.hpp"
#include "cuffless/model/gaussian_process.hpp"

namespace cuffless::host {

struct ProcessOptions {
    Basis basis = Basis::constant;
    Eigen::Index inducing_points = 0;  ///< Placed by k-means; 0 is an exact process.
    int most_steps = 30;

    /// The search for hyperparameters uses at most this many rows, evenly spread.
    std::size_t search_rows = 2000;

    /// How far each parameter may move from its start, as a factor; and the least noise variance.
    double reach = 1000;
    double least_noise = 1e-4;
};

/// Maximises the marginal likelihood by bounded L-BFGS, for inputs and a target scaled to about 1.
inline ProcessPrior fit_hyperparameters(KernelFunctions kernel, const Eigen::MatrixXd& x,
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

template <class Kernel>
ProcessPosterior fit_process(const Eigen::MatrixXd& x, const Eigen::VectorXd& y,
                             const ProcessOptions& options = {}) {
    return {fit_hyperparameters(kernel_functions<Kernel>, x, y, options), x, y};
}

namespace detail {

/// A lower-triangular R with R'R = m: a Cholesky factorisation with the order reversed.
inline Eigen::MatrixXd lower_root(const Eigen::MatrixXd& m) {
    Eigen::MatrixXd reversed = m.reverse();
    reversed.diagonal().array() += 1e-12 * (1 + reversed.trace());
    return Eigen::MatrixXd(reversed.llt().matrixU()).reverse();
}

}  // namespace detail

/// Stores a posterior for the device. It has at most `Points` points, and the same kernel.
template <std::floating_point T, class Kernel, std::size_t Inputs, std::size_t Points>
void assign(GaussianProcess<T, Kernel, Inputs, Points>& process,
            const ProcessPosterior& posterior) {
    const Eigen::Index size = posterior.points.rows();
    if (detail::count(size) > Points || posterior.points.cols() != Inputs ||
        posterior.prior.parameters.size() != std::ssize(process.parameters)) {
        throw InputError("a process of {} points and {} inputs does not fit one of {} and {}", size,
                         posterior.points.cols(), Points, Inputs);
    }
    const auto copy = [](const Eigen::VectorXd& from, T* to) {
        for (Eigen::Index i = 0; i < from.size(); ++i) to[i] = static_cast<T>(from[i]);
    };
    process = {};
    process.noise_variance = static_cast<T>(posterior.prior.noise_variance);
    copy(posterior.prior.parameters, process.parameters.data());
    copy(posterior.basis, process.basis.data());
    copy(posterior.weights, process.weights.data());

    const Eigen::MatrixXd root = detail::lower_root(posterior.explained);
    auto explained = process.explained.begin();
    for (Eigen::Index i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < Inputs; ++j)
            process.points[detail::count(i)][j] =
                static_cast<T>(posterior.points(i, detail::index(j)));
        for (Eigen::Index j = 0; j <= i; ++j) *explained++ = static_cast<T>(root(i, j));
    }
}

}  // namespace cuffless::host
