#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/gaussian_process.hpp"
#include "cuffless/host/fit/selection.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/process_member.hpp"

namespace cuffless::host {
namespace detail {

struct TemperedProcess {
    ProcessPosterior posterior;
    Eigen::MatrixX2d held_out;  ///< The mean and variance of each row, from the other folds.
};

/// Neighbouring beats are near-copies, which a process takes for independent evidence. So each row
/// counts as a fraction of one, by a multiple of its noise that the folds choose.
inline TemperedProcess temper(const ProcessPrior& prior, const Eigen::MatrixXd& x,
                              const Eigen::VectorXd& y, std::span<const Example> examples) {
    const auto solve = [&](const Rows& rows, double copies) {
        // Leaving some copies out bounds the time, and those that stay then count for more.
        const Rows some = thin(rows, 8000);
        ProcessPrior tempered = prior;
        tempered.noise_variance *= std::max(1.0, copies * real(some.size()) / real(rows.size()));
        ProcessPosterior posterior(tempered, x(some, Eigen::all), y(some));
        posterior.prior.noise_variance = prior.noise_variance;
        return posterior;
    };
    double best_copies = 1;
    Eigen::MatrixX2d best = Eigen::MatrixX2d::Constant(y.size(), 2, HUGE_VAL);
    for (const double copies : {4.0, 16.0, 64.0, 256.0}) {
        Eigen::MatrixX2d held_out(y.size(), 2);
        for (std::size_t fold = 0; fold < Calibration::folds; ++fold) {
            const Rows test = fold_rows(examples, fold, true);
            held_out(test, Eigen::all) =
                solve(fold_rows(examples, fold, false), copies).predict(x(test, Eigen::all));
        }
        if ((held_out.col(0) - y).lpNorm<1>() < (best.col(0) - y).lpNorm<1>()) {
            best = held_out;
            best_copies = copies;
        }
    }
    return {solve(all_rows(y.size()), best_copies), best};
}

}  // namespace detail

template <class Features, class Kernel, std::size_t Points, Selection Select>
struct Trainer<ProcessMember<Features, Kernel, Points, Select>> {
    using Policy = ProcessMember<Features, Kernel, Points, Select>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        const Eigen::MatrixXf features = feature_table<Features>(calibration);
        const Eigen::MatrixXd references = detail::references(calibration.examples);
        Fitted<Policy> fitted;
        fitted.held_out.values.resize(calibration.examples.size());
        fitted.held_out.sds.resize(calibration.examples.size());
        detail::run_stage(options, "fitting Gaussian processes", 2, [&](std::size_t p) {
            auto& model = fitted.model->pressures[p];
            const auto [mean, scale, y] = detail::standard_target(references.col(detail::index(p)));
            model.mean_mmhg = static_cast<float>(mean);
            model.scale_mmhg = static_cast<float>(scale);

            Eigen::MatrixXf standard = features;
            detail::standardize(model.standardize, standard);
            keep_best(model.standardize, standard, y.template cast<float>(), calibration, options);
            const Eigen::MatrixXd x = standard.cast<double>();

            const ProcessOptions settings{.inducing_points = Points,
                                          .most_steps = 15,
                                          .search_rows = 1000,
                                          .reach = 4,
                                          .least_noise = 0.1};
            const auto [posterior, held_out] =
                detail::temper(fit_hyperparameters(kernel_functions<Kernel>, x, y, settings), x, y,
                               calibration.examples);
            assign(model.process, posterior);
            model.outlier_variance = static_cast<float>(posterior.predict(x).col(1).maxCoeff());

            std::vector<double> misses;
            for (Eigen::Index i = 0; i < y.size(); ++i) {
                fitted.held_out.values[detail::count(i)][p] = mean + scale * held_out(i, 0);
                misses.push_back(std::abs(held_out(i, 0) - y[i]) / std::sqrt(held_out(i, 1)));
            }
            model.sd_scale_mmhg =
                static_cast<float>(scale * std::max(1.0, detail::covering_sd(misses)));
            for (Eigen::Index i = 0; i < y.size(); ++i) {
                fitted.held_out.sds[detail::count(i)][p] =
                    double{model.sd_scale_mmhg} * std::sqrt(held_out(i, 1));
            }
        });
        return fitted;
    }

private:
    static void keep_best(Standardizer<float, Features::count>& standardizer, Eigen::MatrixXf& x,
                          const Eigen::VectorXf& y, const Calibration& calibration,
                          const FitOptions& options) {
        std::vector<std::size_t> kept;
        if (options.best_features > 0) {
            kept = rank_features(x, y);
            kept.resize(std::min(kept.size(), options.best_features));
        } else if (Select == Selection::weighted) {
            kept = decide_features(x, y, detail::folds_of(calibration.examples), options.threads);
        } else {
            return;
        }
        // The kept features are stretched to the spread of all, which the kernel's start expects.
        const auto stretch =
            static_cast<float>(std::sqrt(Features::count / detail::real(kept.size())));
        for (std::size_t f = 0; f < Features::count; ++f) {
            const float factor =
                std::ranges::find(kept, f) == kept.end() ? 0 : std::min(stretch, 1.5F);
            standardizer.gain[f] *= factor;
            x.col(detail::index(f)) = (x.col(detail::index(f)) * factor)
                                          .cwiseMin(activation_limit)
                                          .cwiseMax(-activation_limit);
        }
    }
};

}  // namespace cuffless::host
