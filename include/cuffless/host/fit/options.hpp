#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/parallel.hpp"
#include "cuffless/host/io/recording.hpp"

namespace cuffless::host {
namespace detail {
struct TraceCache;
}

struct FitOptions {
    /// One seed gives one model, on any number of threads.
    std::uint64_t seed = 1;
    std::size_t threads = 0;  ///< 0 is one a core.
    bool same_person = false;

    /// A beat with an SD over this is `uncertain`. Landry takes 8, the AAMI limit.
    double sd_threshold_mmhg = 8;

    /// A Gaussian process takes only this many features, the best by MRMR; 0 is its own choice.
    std::size_t best_features = 0;
    /// Names the regressor that a `BestOf` keeps; if empty, the one that validates best.
    std::string regressor = {};
    /// Stretches the final interval until it holds 95% of the errors on the blocks left out.
    bool conformal = false;
    // When another cuff reading is due; 0 disables a trigger.
    double recalibrate_after_minutes = 240;
    double recalibrate_arrival_percent = 15;
    double recalibrate_ppg_percent = 0;

    /// Called, by one thread at a time, with a stage and the share of it that is done.
    std::function<void(std::string_view, double)> progress = [](std::string_view, double) {};
    Warn warn = ignore_warning;
    /// Set by `evaluate`, whose folds fit on the same recordings. It changes no model.
    std::shared_ptr<detail::TraceCache> cache = nullptr;
};

namespace detail {

/// Runs the jobs of one stage of a fit in parallel, and reports progress.
CUFFLESS_DECL void run_stage(const FitOptions& options, std::string_view stage, std::size_t count,
                             const std::function<void(std::size_t)>& job);

}  // namespace detail
}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/options.ipp"
#endif
