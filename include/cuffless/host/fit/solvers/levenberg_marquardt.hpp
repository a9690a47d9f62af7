#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <optional>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/fit/solvers/network.hpp"

namespace cuffless::host {

struct MarquardtOptions {
    /// The cost is the mean squared error plus this times the squared parameters.
    double weight_decay = 0;
    int most_steps = 30;
    int patience = 6;  ///< Steps without a better validation error, as in Landry's thesis.

    /// Neighbouring rows are near-copies, so each step takes its curvature from this many, drawn
    /// afresh. The gradient, which is cheap, and the cost come from all of them.
    std::size_t curvature_rows = 1000;
};

namespace detail {

/// Solves (J'J / rows + damping) step = gradient, for one Jacobian J and any damping.
///
/// With `by_rows` it factors JJ' instead (Woodbury's identity), which is less work for a network
/// with far more parameters than J has rows.
class Curvature {
public:
    Curvature(const Eigen::MatrixXf& jacobian, bool by_rows)
        : share_(1 / static_cast<float>(jacobian.rows())) {
        const Eigen::Index size = by_rows ? jacobian.rows() : jacobian.cols();
        lower_.setZero(size, size);
        if (by_rows) {
            jacobian_ = jacobian;
            lower_.selfadjointView<Eigen::Lower>().rankUpdate(jacobian, share_);
        } else {
            lower_.selfadjointView<Eigen::Lower>().rankUpdate(jacobian.transpose(), share_);
        }
    }

    /// Nothing if the damping is too small for rounding.
    [[nodiscard]] std::optional<Eigen::VectorXf> solve(const Eigen::VectorXf& gradient,
                                                       float damping) const {
        Eigen::MatrixXf damped = lower_;
        damped.diagonal().array() += damping;
        const Eigen::LLT<Eigen::Ref<Eigen::MatrixXf>> cholesky(damped);
        if (cholesky.info() != Eigen::Success) return std::nullopt;
        if (jacobian_.size() == 0) return cholesky.solve(gradient);
        const Eigen::VectorXf by_row = jacobian_ * gradient;
        const Eigen::VectorXf weights = cholesky.solve(by_row);
        const Eigen::VectorXf explained = jacobian_.transpose() * weights;
        return (gradient - share_ * explained) / damping;
    }

private:
    float share_;
    Eigen::MatrixXf lower_;
    Eigen::MatrixXf jacobian_;  // only if by rows
};

}  // namespace detail

/// Trains by Levenberg-Marquardt, and leaves the network at the step that `validate` scored lowest.
inline void levenberg_marquardt(Network<>& network, const Eigen::MatrixXf& x,
                                const Eigen::VectorXf& y, const detail::Validate& validate,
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
        const bool wide = 2 * detail::count(at.parameters.size()) > 3 * options.curvature_rows;
        return detail::Curvature(at.jacobian(x(drawn, Eigen::indexing::all)), wide);
    };

    Network<> current = network;
    float current_cost = cost(current);
    float damping = 0.3F;
    detail::EarlyStopping stopping(network, validate, options.patience);
    for (int step = 0; step < options.most_steps; ++step) {
        const Eigen::VectorXf gradient = current.gradient(x, y) / rows + decay * current.parameters;
        const detail::Curvature curvature = curvature_at(current);
        const auto try_step = [&] {
            const auto change = curvature.solve(gradient, decay + damping);
            if (!change) return false;
            Network<> trial = current;
            trial.parameters -= *change;
            const float trial_cost = cost(trial);
            if (!(trial_cost < current_cost)) return false;
            current = trial;
            current_cost = trial_cost;
            return true;
        };
        while (!try_step()) {
            damping *= 4;
            if (damping > 1e4F) return;  // no step helps: a minimum
        }
        damping /= 2.5F;
        if (stopping.has_stalled(current)) return;
    }
}

}  // namespace cuffless::host
