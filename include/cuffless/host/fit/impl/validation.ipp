#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <vector>

#include "cuffless/host/fit/validation.hpp"

namespace cuffless::host::detail {

Validation validate(const Calibration& calibration, const HeldOut& held_out, std::size_t p) {
    const auto& examples = calibration.examples;
    const Eigen::VectorXd y = references(examples).col(index(p));
    double constant = 0;
    for (std::size_t fold = 0; fold < Calibration::folds; ++fold) {
        const double others = y(fold_rows(examples, fold, false)).mean();
        constant += (y(fold_rows(examples, fold, true)).array() - others).abs().sum();
    }
    const std::vector<double> misses = held_out.misses(calibration, p);
    double inside = 0;
    for (std::size_t i = 0; i < misses.size(); ++i)
        inside += misses[i] <= 1.96 * held_out.sds[i][p] ? 1 : 0;
    const std::vector<double> mmhg(y.begin(), y.end());
    return {mean(misses), constant / real(misses.size()), inside / real(misses.size()),
            quantile(mmhg, 0.95) - quantile(mmhg, 0.05)};
}

void warn_of_weak_calibration(const Validation& systolic, const Warn& warn) {
    constexpr double least_range_mmhg = 10;
    if (systolic.range_mmhg < least_range_mmhg) {
        warn(
            fmt::format("systolic pressure spans only {:.0f} mmHg in the calibration, too little "
                        "to learn how it changes",
                        systolic.range_mmhg));
    }
    if (systolic.error_mmhg > 0.95 * systolic.constant_error_mmhg)
        warn("the model shows no skill: on blocks left out it is no better than a constant");
}

}  // namespace cuffless::host::detail
