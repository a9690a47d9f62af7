#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <optional>

#include "cuffless/host/detail/config.hpp"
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
    CUFFLESS_DECL Curvature(const Eigen::MatrixXf& jacobian, bool by_rows);

    /// Nothing if the damping is too small for rounding.
    [[nodiscard]] CUFFLESS_DECL std::optional<Eigen::VectorXf> solve(
        const Eigen::VectorXf& gradient, float damping) const;

private:
    float share_;
    Eigen::MatrixXf lower_;
    Eigen::MatrixXf jacobian_;  // only if by rows
};

}  // namespace detail

/// Trains by Levenberg-Marquardt, and leaves the network at the step that `validate` scored lowest.
CUFFLESS_DECL void levenberg_marquardt(Network<>& network, const Eigen::MatrixXf& x,
                                       const Eigen::VectorXf& y, const detail::Validate& validate,
                                       const MarquardtOptions& options, detail::Random& random);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/levenberg_marquardt.ipp"
#endif
