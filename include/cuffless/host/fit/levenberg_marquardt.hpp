#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <cmath>
#include <cstddef>
#include <functional>

#include "cuffless/host/fit/network.hpp"
#include "cuffless/host/numbers.hpp"

namespace cuffless::host {

struct MarquardtOptions {
    double weight_decay =
        0;  ///< The cost is the mean squared error plus this times the squared parameters.
    int most_steps = 30;
    int patience = 6;  ///< Steps without a better validation error, as in Landry's thesis.

    /// Neighbouring rows are near-copies, so each step takes its curvature from this many, drawn
    /// afresh. The gradient, which is cheap, and the cost come from all of them.
    std::size_t curvature_rows = 1000;
};

/// Trains by Levenberg-Marquardt, and leaves the network at the step that `validate` scored lowest.
inline void levenberg_marquardt(Network<>& network, const Eigen::MatrixXf& x,
                                const Eigen::VectorXf& y,
                                const std::function<double(const Network<>&)>& validate,
                                const MarquardtOptions& options, detail::Random& random) {
    const auto decay = static_cast<float>(options.weight_decay);
    const auto rows = static_cast<float>(x.rows());
    const auto cost = [&](const Network<>& candidate) {
        return (candidate(x) - y).squaredNorm() / rows + decay * candidate.parameters.squaredNorm();
    };
    const auto curvature_at = [&](const Network<>& at) {
        detail::Rows drawn(std::min(options.curvature_rows, detail::count(x.rows())));
        const std::size_t stride = detail::count(x.rows()) / drawn.size();
        for (std::size_t i = 0; i < drawn.size(); ++i) {
            drawn[i] =
                detail::index(i * detail::count(x.rows()) / drawn.size() + random.below(stride));
        }
        Eigen::MatrixXf lower = Eigen::MatrixXf::Zero(at.parameters.size(), at.parameters.size());
        lower.selfadjointView<Eigen::Lower>().rankUpdate(
            at.jacobian(x(drawn, Eigen::all)).transpose(), 1 / static_cast<float>(drawn.size()));
        return lower;
    };

    Network<> current = network;
    float current_cost = cost(current);
    float damping = 0.3F;
    double best = HUGE_VAL;
    for (int step = 0, stale = 0; step < options.most_steps && stale < options.patience; ++step) {
        const Eigen::VectorXf gradient = current.gradient(x, y) / rows + decay * current.parameters;
        const Eigen::MatrixXf curvature = curvature_at(current);
        for (;; damping *= 4) {
            if (damping > 1e4F) return;  // no step helps: a minimum
            Eigen::MatrixXf damped = curvature;
            damped.diagonal().array() += decay + damping;
            const Eigen::LLT<Eigen::Ref<Eigen::MatrixXf>> cholesky(damped);
            Network<> trial = current;
            trial.parameters -= cholesky.solve(gradient);
            const float trial_cost = cost(trial);
            if (cholesky.info() != Eigen::Success || !(trial_cost < current_cost)) continue;
            current = trial;
            current_cost = trial_cost;
            break;
        }
        damping /= 2.5F;

        const double error = validate(current);
        ++stale;
        if (error < best) {
            best = error;
            network = current;
            stale = 0;
        }
    }
}

}  // namespace cuffless::host
