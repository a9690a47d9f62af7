#pragma once

#include <cstddef>
#include <span>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/solvers/gaussian_process.hpp"
#include "cuffless/host/fit/solvers/selection.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/process_member.hpp"

namespace cuffless::host {
namespace detail {

/// A `ProcessMember`'s template arguments, as values.
struct ProcessRecipe {
    KernelFunctions kernel;
    std::size_t points;
    Selection selection;
};

struct PressureProcess {
    ProcessPosterior posterior;
    float mean_mmhg;
    float scale_mmhg;
    float sd_scale_mmhg;
    float outlier_variance;
};

/// Fits pressure `p`, with its standardizer's `means` and `gains`, and fills its part of
/// `held_out`.
CUFFLESS_DECL PressureProcess fit_pressure_process(const ProcessRecipe& recipe,
                                                   Eigen::MatrixXf features, std::span<float> means,
                                                   std::span<float> gains, std::size_t p,
                                                   HeldOut& held_out,
                                                   const Calibration& calibration,
                                                   const FitOptions& options);

}  // namespace detail

template <class Features, class Kernel, std::size_t Points, Selection Select>
struct Trainer<ProcessMember<Features, Kernel, Points, Select>> {
    using Policy = ProcessMember<Features, Kernel, Points, Select>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        const Eigen::MatrixXf features = feature_table<Features>(calibration);
        Fitted<Policy> fitted;
        fitted.held_out.values.resize(calibration.examples.size());
        fitted.held_out.sds.resize(calibration.examples.size());

        detail::run_stage(options, "fitting Gaussian processes", 2, [&](std::size_t p) {
            auto& model = fitted.model->pressures[p];
            const detail::PressureProcess process = detail::fit_pressure_process(
                {kernel_functions<Kernel>, Points, Select}, features, model.standardize.mean,
                model.standardize.gain, p, fitted.held_out, calibration, options);
            assign(model.process, process.posterior);
            model.mean_mmhg = process.mean_mmhg;
            model.scale_mmhg = process.scale_mmhg;
            model.sd_scale_mmhg = process.sd_scale_mmhg;
            model.outlier_variance = process.outlier_variance;
        });
        return fitted;
    }
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/process_member.ipp"
#endif
