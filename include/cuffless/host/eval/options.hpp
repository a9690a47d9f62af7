#pragma once

#include <cstddef>

#include "cuffless/host/eval/protocol.hpp"
#include "cuffless/host/method.hpp"

namespace cuffless::host {

struct EvaluationOptions {
    Protocol protocol = Protocol::ends;
    /// Of each stretch of `ends` and `start`, up to a quarter of the recording.
    double calibration_s = 480;
    /// Of `folds` and `cuff`; `leaky_beats` tests one beat in so many.
    std::size_t folds = 5;
    /// Of `parts` jobs that share the people or the folds, this is number `part`, from 0.
    std::size_t part = 0;
    std::size_t parts = 1;
    /// Its seed, threads, progress and warnings serve the whole evaluation.
    FitOptions fit = {};

    // For `track` and `spots`, whose methods are trackers.
    /// Between the readings that are made for a session with none of its own, or between the checks
    /// of `spots`.
    double reading_every_s = 300;
    /// If empty, the method's own.
    Image prior = {};
    /// Each person gets a prior that is fitted on all the others.
    bool fit_prior = false;
    /// What a tracker is told after each sleep of `spots`.
    Placement placement = Placement::unknown;

    /// A fit learns from each session's `cuff_readings`, and the arterial line only judges it.
    bool fit_on_readings = false;
};

}  // namespace cuffless::host
