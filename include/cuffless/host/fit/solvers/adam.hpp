#pragma once

#include <Eigen/Core>

#include "cuffless/host/detail/config.hpp"

namespace cuffless::host::detail {

/// Kingma and Ba's optimiser, with their constants, on one flat vector of parameters.
class Adam {
public:
    CUFFLESS_DECL explicit Adam(Eigen::Index size);

    CUFFLESS_DECL void step(Eigen::VectorXf& parameters, const Eigen::VectorXf& gradient,
                            double learning_rate);

private:
    Eigen::ArrayXf mean_;
    Eigen::ArrayXf square_;
    double steps_ = 0;
};

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/adam.ipp"
#endif
