#pragma once

// How each protocol divides beats and people, and hides the test side from a fit.

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/eval/trial.hpp"

namespace cuffless::host {

/// A copy in which every channel is invalid outside the ranges, so that not even a scaling is
/// learnt from the rest.
CUFFLESS_DECL Session only_within(Session session, std::span<const TimeRange> ranges);

namespace detail {

CUFFLESS_DECL Trial personal_trial(Protocol protocol, std::span<const TrueBeat> beats,
                                   double seconds, double calibration_s);

/// The reading is the mean of the first 20 s of beats, which are then not scored.
CUFFLESS_DECL Trial cuff_trial(std::span<const TrueBeat> beats);

/// Tests one beat in `folds`, and leaves the rest to learn from.
CUFFLESS_DECL Trial leaky_trial(std::span<const TrueBeat> beats, std::size_t folds, Random random);

/// Hides the trough and the peak of each test beat. Its signals and its neighbours stay: the leak.
CUFFLESS_DECL Session without_test_pressures(Session session, const Trial& trial);

/// The fold of each person. A group is never split: in a random order, each joins the smallest
/// fold.
CUFFLESS_DECL std::vector<std::size_t> deal_groups(std::span<const std::string> groups,
                                                   std::size_t folds, Random random);

}  // namespace detail
}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/splits.ipp"
#endif
