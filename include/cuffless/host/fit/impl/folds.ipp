#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "cuffless/host/fit/folds.hpp"

namespace cuffless::host::detail {

std::vector<Fold> split_folds(const RegressionTask& task, std::size_t inputs) {
    if (count(task.x.cols()) != inputs || task.x.rows() != task.y.size() ||
        count(task.x.rows()) != task.folds.size())
        throw InputError("a regression needs {} inputs, a target and a fold for each row", inputs);
    if (!task.x.allFinite() || !task.y.allFinite())
        throw InputError("a regression cannot take missing values; fill them first");
    std::vector<Fold> folds;
    std::size_t tested = 0;
    for (std::size_t fold = 0; fold < Calibration::folds; ++fold) {
        Fold rows{task.rows(fold, false), task.rows(fold, true)};
        tested += rows.test.size();
        if (!rows.test.empty()) folds.push_back(std::move(rows));
    }
    if (tested != task.folds.size() || folds.size() < 2)
        throw InputError(
            "a regression needs rows in two or more of the folds 0 to {}, and no others",
            Calibration::folds - 1);
    return folds;
}

double absolute_error(const Eigen::VectorXf& estimates, const Eigen::VectorXf& y) {
    return (estimates - y).cast<double>().cwiseAbs().mean();
}

double total_error(const Eigen::VectorXf& estimates, const Eigen::VectorXf& y, const Rows& rows) {
    return real(rows.size()) * absolute_error(estimates, y(rows));
}

}  // namespace cuffless::host::detail
