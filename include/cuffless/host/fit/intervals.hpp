#pragma once

// Trainers of the intervals. They learn from held-out errors, since training errors flatter.

#include <algorithm>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/svm_bank.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/uncertainty/conformal.hpp"
#include "cuffless/uncertainty/interval.hpp"
#include "cuffless/uncertainty/one_class_bank.hpp"

namespace cuffless::host {
namespace detail {

std::vector<double> assessed_sds(const auto& interval, const Residuals& residuals) {
    std::vector<double> sds(residuals.estimates.size());
    for (std::size_t i = 0; i < sds.size(); ++i) {
        sds[i] =
            interval.assess(residuals.examples[i].beat, static_cast<float>(residuals.estimates[i]))
                .sd;
    }
    return sds;
}

/// From each error in units of its SD. No calibration is good enough to halve an interval.
inline double conformal_stretch(std::vector<double> misses) {
    return std::max(covering_sd(std::move(misses)), 0.5);
}

}  // namespace detail

template <>
struct Trainer<ConstantInterval> {
    static void fit(ModelOf<ConstantInterval, float>& model, const Residuals& residuals,
                    const FitOptions& /*options*/) {
        model.sd = detail::error_sd(residuals.errors, detail::least_sd_mmhg);
    }
};

template <std::size_t Vectors>
struct Trainer<OneClassBank<Vectors>> {
    using Bank = OneClassBank<Vectors>;

    static void fit(ModelOf<Bank, float>& model, const Residuals& residuals,
                    const FitOptions& /*options*/) {
        const auto inputs = [&](std::size_t i) {
            return Bank::inputs(residuals.examples[i].beat,
                                static_cast<float>(residuals.estimates[i]));
        };
        fit_svm_bank(model, detail::tabulate(residuals.examples.size(), inputs), residuals.errors,
                     detail::least_sd_mmhg);
    }
};

template <class I>
struct Trainer<Conformal<I>> {
    static void fit(ModelOf<Conformal<I>, float>& model, const Residuals& residuals,
                    const FitOptions& options) {
        detail::train_interval<I>(model.inner, residuals, options);
        std::vector<double> misses = detail::assessed_sds(model.inner, residuals);
        for (std::size_t i = 0; i < misses.size(); ++i)
            misses[i] = std::abs(residuals.errors[i]) / misses[i];
        model.stretch = static_cast<float>(detail::conformal_stretch(std::move(misses)));
    }
};

template <class E, class I>
struct Trainer<WithInterval<E, I>> {
    static Fitted<WithInterval<E, I>> fit(const Calibration& calibration,
                                          const FitOptions& options) {
        const Fitted<E> inner = detail::train<E>(calibration, options);
        const auto estimates = estimate_examples<E>(*inner.model, calibration);

        Fitted<WithInterval<E, I>> fitted;
        fitted.model->estimator = *inner.model;
        fitted.held_out = inner.held_out;
        fitted.held_out.sds.resize(estimates.size());
        detail::run_stage(options, "fitting intervals", 2, [&](std::size_t p) {
            Residuals residuals{calibration.examples, {}, {}};
            for (std::size_t i = 0; i < estimates.size(); ++i) {
                residuals.estimates.push_back(estimates[i][p]);
                residuals.errors.push_back(inner.held_out.values[i][p] -
                                           calibration.examples[i].reference[p]);
            }
            detail::train_interval<I>(fitted.model->intervals[p], residuals, options);
            const auto sds = detail::assessed_sds(fitted.model->intervals[p], residuals);
            for (std::size_t i = 0; i < sds.size(); ++i) fitted.held_out.sds[i][p] = sds[i];
        });
        return fitted;
    }
};

}  // namespace cuffless::host
