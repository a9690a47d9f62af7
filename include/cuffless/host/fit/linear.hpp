#pragma once

// Trainers of the models that least squares solves outright.

#include <Eigen/Cholesky>
#include <cstddef>

#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/constant_mean.hpp"
#include "cuffless/model/pat.hpp"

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
        Eigen::MatrixXd gram = centred.transpose() * centred;
        gram.diagonal().array() += ridge * static_cast<double>(x.rows());
        slopes = gram.llt().solve(centred.transpose() * y);
    }

    [[nodiscard]] Eigen::MatrixXd operator()(const Eigen::MatrixXd& x) const {
        return ((x.rowwise() - centre) * slopes).rowwise() + level;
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

}  // namespace detail

template <>
struct Trainer<ConstantMean> {
    static Fitted<ConstantMean> fit(const Calibration& calibration, const FitOptions& /*options*/) {
        const Eigen::MatrixXd y = detail::references(calibration.examples);
        Fitted<ConstantMean> fitted;
        fitted.model->mean = {static_cast<float>(y.col(0).mean()),
                              static_cast<float>(y.col(1).mean())};
        fitted.held_out.values = detail::cross_validate(
            calibration.examples, [&](const auto& training, const auto& test) {
                return Eigen::MatrixXd(
                    y(training, Eigen::all).colwise().mean().replicate(std::ssize(test), 1));
            });
        return fitted;
    }
};

template <PatLaw Law, ArrivalPoint Point>
struct Trainer<Pat<Law, Point>> {
    using Policy = Pat<Law, Point>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& /*options*/) {
        constexpr double ridge = 1e-6;  // keeps a slope under 500 SDs of pressure, which Q16 holds
        const auto& examples = calibration.examples;
        const Eigen::MatrixXd y = detail::references(examples);
        const Eigen::MatrixXd x = detail::tabulate(examples.size(), [&](std::size_t i) {
                                      return Policy::terms(examples[i].beat);
                                  }).template cast<double>();

        Fitted<Policy> fitted;
        const detail::LinearFit line(x, y, ridge);
        for (std::size_t p = 0; p < 2; ++p) {
            fitted.model->level[p] = static_cast<float>(line.level[detail::index(p)]);
            for (std::size_t i = 0; i < Policy::term_count; ++i) {
                fitted.model->centre[i] = static_cast<float>(line.centre[detail::index(i)]);
                fitted.model->slopes[p][i] =
                    static_cast<float>(line.slopes(detail::index(i), detail::index(p)));
            }
        }
        fitted.held_out.values =
            detail::cross_validate(examples, [&](const auto& training, const auto& test) {
                return detail::LinearFit(x(training, Eigen::all), y(training, Eigen::all),
                                         ridge)(x(test, Eigen::all));
            });
        return fitted;
    }
};

}  // namespace cuffless::host
