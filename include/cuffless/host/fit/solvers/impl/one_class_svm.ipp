#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>

#include "cuffless/host/fit/solvers/one_class_svm.hpp"

namespace cuffless::host {

OneClassSvm solve_one_class(const Eigen::MatrixXf& kernel, double nu, float tolerance) {
    constexpr float far = std::numeric_limits<float>::infinity();
    const Eigen::Index n = kernel.rows();

    // The support vectors are the outer rows, so starting with those leaves few steps to take.
    const Eigen::VectorXf density = kernel.colwise().sum();
    Eigen::VectorX<Eigen::Index> order = Eigen::VectorX<Eigen::Index>::LinSpaced(n, 0, n - 1);
    std::ranges::sort(std::span(order.data(), static_cast<std::size_t>(n)), {},
                      [&](Eigen::Index i) { return std::pair(density[i], i); });
    Eigen::VectorXf alphas(n);
    for (Eigen::Index i = 0; i < n; ++i) {
        alphas[order[i]] = static_cast<float>(
            std::clamp(nu * static_cast<double>(n) - static_cast<double>(i), 0.0, 1.0));
    }

    Eigen::VectorXf scores = detail::times(kernel, alphas);
    for (Eigen::Index step = 0; step < 20 * n; ++step) {
        Eigen::Index up = 0;
        Eigen::Index down = 0;
        const float lowest = (alphas.array() < 1).select(scores, far).minCoeff(&up);
        const float highest = (alphas.array() > 0).select(scores, -far).maxCoeff(&down);
        if (highest - lowest < tolerance) break;
        const float curvature = std::max(2 - 2 * kernel(up, down), 1e-6F);
        const float moved =
            std::min({(highest - lowest) / curvature, 1 - alphas[up], alphas[down]});
        alphas[up] += moved;
        alphas[down] -= moved;
        scores += moved * (kernel.col(up) - kernel.col(down));
    }
    return {alphas, scores};
}

}  // namespace cuffless::host
