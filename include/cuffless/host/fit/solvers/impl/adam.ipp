#pragma once

#include <cmath>

#include "cuffless/host/fit/solvers/adam.hpp"

namespace cuffless::host::detail {

Adam::Adam(Eigen::Index size)
    : mean_(Eigen::ArrayXf::Zero(size)), square_(Eigen::ArrayXf::Zero(size)) {}

void Adam::step(Eigen::VectorXf& parameters, const Eigen::VectorXf& gradient,
                double learning_rate) {
    ++steps_;
    mean_ += 0.1F * (gradient.array() - mean_);
    square_ += 0.001F * (gradient.array().square() - square_);
    const double unbiased = std::sqrt(1 - std::pow(0.999, steps_)) / (1 - std::pow(0.9, steps_));
    parameters.array() -=
        static_cast<float>(learning_rate * unbiased) * mean_ / (square_.sqrt() + 1e-8F);
}

}  // namespace cuffless::host::detail
