#pragma once

#include <Eigen/Core>
#include <cmath>
#include <numbers>

namespace test {

/// Friedman's first regression problem, on the rows that expected/make.py also builds. The last
/// column does not matter.
struct Friedman {
    Eigen::MatrixXf x{3000, 6};
    Eigen::VectorXf y{3000};

    Friedman() {
        const Eigen::Array<double, 7, 1> roots =
            Eigen::Array<double, 7, 1>(2, 3, 5, 7, 11, 13, 17).sqrt();
        for (int i = 0; i < 3000; ++i) {
            const Eigen::Array<double, 7, 1> u =
                ((i + 1) * (i + 1) * roots).unaryExpr([](double v) { return std::fmod(v, 1); });
            x.row(i) = u.head<6>().cast<float>();
            y[i] = static_cast<float>(10 * std::sin(std::numbers::pi * u[0] * u[1]) +
                                      20 * std::pow(u[2] - 0.5, 2) + 10 * u[3] + 5 * u[4] +
                                      6 * (u[6] - 0.5));
        }
    }
};

}  // namespace test
