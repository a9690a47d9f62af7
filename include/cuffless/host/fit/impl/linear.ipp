#pragma once

#include <cstddef>
#include <iterator>
#include <span>
#include <vector>

#include "cuffless/host/fit/linear.hpp"
#include "cuffless/host/fit/solvers/cholesky.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host {

namespace detail {

struct LinearFit {
    Eigen::RowVectorXd centre;
    Eigen::RowVectorXd level;
    Eigen::MatrixXd slopes;

    /// `ridge` is added to the columns' variances; any at all gives a constant column no slope.
    LinearFit(const Eigen::MatrixXd& x, const Eigen::MatrixXd& y, double ridge)
        : centre(x.colwise().mean()), level(y.colwise().mean()) {
        const Eigen::MatrixXd centred = x.rowwise() - centre;
        Eigen::MatrixXd gram = transposed_times(centred, centred);
        gram.diagonal().array() += ridge * static_cast<double>(x.rows());
        slopes = solve_definite(gram, transposed_times(centred, y));
    }

    [[nodiscard]] Eigen::MatrixXd operator()(const Eigen::MatrixXd& x) const {
        return times(Eigen::MatrixXd(x.rowwise() - centre), slopes).rowwise() + level;
    }
};

/// Calls `predict(training_rows, test_rows)` for each fold, and gathers its two columns.
std::vector<Pressures<double>> cross_validate(std::span<const Example> examples, auto predict) {
    std::vector<Pressures<double>> held_out(examples.size());
    for (std::size_t fold = 0; fold < Calibration::folds; ++fold) {
        const Rows test = fold_rows(examples, fold, true);
        const Eigen::MatrixXd estimates = predict(fold_rows(examples, fold, false), test);
        for (std::size_t i = 0; i < test.size(); ++i) {
            held_out[count(test[i])] = {estimates(index(i), 0), estimates(index(i), 1)};
        }
    }
    return held_out;
}

Fitted<ConstantMean> fit_constant(const Calibration& calibration) {
    const Eigen::MatrixXd y = references(calibration.examples);
    Fitted<ConstantMean> fitted;
    fitted.model->mean = {static_cast<float>(y.col(0).mean()), static_cast<float>(y.col(1).mean())};
    fitted.held_out.values =
        cross_validate(calibration.examples, [&](const auto& training, const auto& test) {
            return Eigen::MatrixXd(
                y(training, Eigen::indexing::all).colwise().mean().replicate(std::ssize(test), 1));
        });
    return fitted;
}

std::vector<Pressures<double>> fit_lines(const Eigen::MatrixXf& terms,
                                         std::span<const Example> examples, std::span<float> centre,
                                         Pressures<std::span<float>> slopes,
                                         Pressures<float>& level) {
    constexpr double ridge = 1e-6;  // keeps a slope under 500 SDs of pressure, which Q16 holds
    const Eigen::MatrixXd x = terms.cast<double>();
    const Eigen::MatrixXd y = references(examples);
    const LinearFit line(x, y, ridge);
    for (std::size_t p = 0; p < 2; ++p) {
        level[p] = static_cast<float>(line.level[index(p)]);
        for (std::size_t i = 0; i < centre.size(); ++i) {
            centre[i] = static_cast<float>(line.centre[index(i)]);
            slopes[p][i] = static_cast<float>(line.slopes(index(i), index(p)));
        }
    }
    return cross_validate(examples, [&](const auto& training, const auto& test) {
        return LinearFit(x(training, Eigen::indexing::all), y(training, Eigen::indexing::all),
                         ridge)(x(test, Eigen::indexing::all));
    });
}

}  // namespace detail

}  // namespace cuffless::host
