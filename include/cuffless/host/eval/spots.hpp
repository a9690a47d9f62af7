#pragma once

// Use at home: three cuff readings at first, and then short checks with sleep between them.

#include <span>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/eval/trial.hpp"

namespace cuffless::host::detail {

inline constexpr double check_s = 30;

/// The readings are the session's first three, or are made a minute apart. A check begins at each
/// later multiple of `every_s` that has 15 true beats. Its test "beat" is their mean, at its
/// middle.
CUFFLESS_DECL Trial spots_trial(const Session& session, std::span<const TrueBeat> beats,
                                double every_s, Random random);

/// The tracker senses the calibration and the checks, and skips the rest. Each check's estimate is
/// its summary, or for a method with `predict` the mean of its beats.
CUFFLESS_DECL Outcome run_spots(const Method& method, ImageBytes prior, const Session& session,
                                const Trial& trial, Placement placement);

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/spots.ipp"
#endif
