#pragma once

// Trainers of the models that least squares solves outright.

#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/constant_mean.hpp"
#include "cuffless/model/pat.hpp"

namespace cuffless::host {
namespace detail {

CUFFLESS_DECL Fitted<ConstantMean> fit_constant(const Calibration& calibration);

/// Fits both pressures to a row of terms for each example, and gives the held-out estimates.
CUFFLESS_DECL std::vector<Pressures<double>> fit_lines(const Eigen::MatrixXf& terms,
                                                       std::span<const Example> examples,
                                                       std::span<float> centre,
                                                       Pressures<std::span<float>> slopes,
                                                       Pressures<float>& level);

}  // namespace detail

template <>
struct Trainer<ConstantMean> {
    static Fitted<ConstantMean> fit(const Calibration& calibration, const FitOptions& /*options*/) {
        return detail::fit_constant(calibration);
    }
};

template <PatLaw Law, ArrivalPoint Point>
struct Trainer<Pat<Law, Point>> {
    using Policy = Pat<Law, Point>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& /*options*/) {
        const auto& examples = calibration.examples;
        const auto terms = [&](std::size_t i) { return Policy::terms(examples[i].beat); };
        Fitted<Policy> fitted;
        auto& [centre, slopes, level] = *fitted.model;
        fitted.held_out.values =
            detail::fit_lines(detail::tabulate(examples.size(), terms), examples, centre,
                              {slopes.systolic, slopes.diastolic}, level);
        return fitted;
    }
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/linear.ipp"
#endif
