#pragma once

// Trainers of the intervals. They learn from held-out errors, since training errors flatter.

#include <algorithm>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/centres.hpp"
#include "cuffless/host/fit/one_class_svm.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/uncertainty/conformal.hpp"
#include "cuffless/uncertainty/interval.hpp"
#include "cuffless/uncertainty/one_class_bank.hpp"

namespace cuffless::host {
namespace detail {

/// About zero, not about their mean: a bias is an error too.
inline float error_sd(std::span<const double> errors) {
    return static_cast<float>(std::max(root_mean_square(errors), least_sd_mmhg));
}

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
        model.sd = detail::error_sd(residuals.errors);
    }
};

template <std::size_t Vectors>
struct Trainer<OneClassBank<Vectors>> {
    using Bank = OneClassBank<Vectors>;

    static void fit(ModelOf<Bank, float>& model, const Residuals& residuals,
                    const FitOptions& /*options*/) {
        constexpr double nu = 0.5;
        constexpr float gamma = 1.0F / Bank::input_count;
        constexpr std::size_t most_rows = 2000;

        const auto inputs = [&](std::size_t i) {
            return Bank::inputs(residuals.examples[i].beat,
                                static_cast<float>(residuals.estimates[i]));
        };
        Eigen::MatrixXf x = detail::tabulate(residuals.examples.size(), inputs);
        detail::standardize(model.standardize, x);
        const Eigen::MatrixXf some =
            x(detail::thin(detail::all_rows(x.rows()), most_rows), Eigen::all);
        const OneClassSvm svm = solve_one_class(gaussian_kernel(some, some, gamma), nu);
        reduce(model.score, some, svm.scores / svm.scores.maxCoeff(), gamma);

        // The planes come from the reduced set's own scores, so its ranks are the ones that count.
        std::vector<std::pair<float, double>> ranked;
        for (std::size_t i = 0; i < residuals.errors.size(); ++i) {
            ranked.emplace_back(model.score(model.standardize(inputs(i))), residuals.errors[i]);
        }
        std::ranges::sort(ranked);
        std::vector<double> errors(ranked.size());
        std::ranges::transform(ranked, errors.begin(), &std::pair<float, double>::second);

        // A cluster is a tenth of the beats, centred on its plane; a short calibration needs more.
        const std::size_t cluster =
            std::min(std::max<std::size_t>(errors.size() / 10, 50), errors.size());
        for (std::size_t plane = 0; plane < Bank::planes; ++plane) {
            const std::size_t rank = plane * (ranked.size() - 1) / (Bank::planes - 1);
            const std::size_t first =
                std::min(rank - std::min(rank, cluster / 2), errors.size() - cluster);
            model.plane_scores[plane] = ranked[rank].first;
            model.plane_sds[plane] = detail::error_sd(std::span(errors).subspan(first, cluster));
        }
        model.plane_sds[0] = std::ranges::max(model.plane_sds);
    }
};

template <class I>
struct Trainer<Conformal<I>> {
    static void fit(ModelOf<Conformal<I>, float>& model, const Residuals& residuals,
                    const FitOptions& options) {
        Trainer<I>::fit(model.inner, residuals, options);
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
        const Fitted<E> inner = Trainer<E>::fit(calibration, options);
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
            Trainer<I>::fit(fitted.model->intervals[p], residuals, options);
            const auto sds = detail::assessed_sds(fitted.model->intervals[p], residuals);
            for (std::size_t i = 0; i < sds.size(); ++i) fitted.held_out.sds[i][p] = sds[i];
        });
        return fitted;
    }
};

}  // namespace cuffless::host
