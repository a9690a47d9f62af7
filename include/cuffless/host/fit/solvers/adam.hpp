#pragma once

#include <Eigen/Core>
#include <cmath>

namespace cuffless::host::detail {

/// Kingma and Ba's optimiser, with their constants, on one flat vector of parameters.
class Adam {
public:
    explicit Adam(Eigen::Index size)
        : mean_(Eigen::ArrayXf::Zero(size)), square_(Eigen::ArrayXf::Zero(size)) {}

    void step(Eigen::VectorXf& parameters, const Eigen::VectorXf& gradient, double learning_rate) {
        ++steps_;
        mean_ += 0.1F * (gradient.array() - mean_);
        square_ += 0.001F * (gradient.array().square() - square_);
        const double unbiased =
            std::sqrt(1 - std::pow(0.999, steps_)) / (1 - std::pow(0.9, steps_));
        parameters.array() -=
            static_cast<float>(learning_rate * unbiased) * mean_ / (square_.sqrt() + 1e-8F);
    }

private:
    Eigen::ArrayXf mean_;
    Eigen::ArrayXf square_;
    double steps_ = 0;
};

}  // namespace cuffless::host::detail
