#pragma once

// Figures that vary with something: the size of a change, a stated cover, a threshold.

#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/metrics.hpp"

namespace cuffless::host {

/// The beats whose reference lies about so far from the person's mean.
struct ChangeBin {
    static constexpr double width_mmhg = 5;
    static constexpr std::size_t fewest_beats = 5;  ///< For a person to count in a bin.

    double centre_mmhg;
    std::vector<double> errors;  ///< Each person's mean absolute error of the change.
    std::vector<double> constant_errors;
};

/// Landry's MAE of ΔP, in rising order of change. The estimate's change is from its own mean, so a
/// bias does not count.
CUFFLESS_DECL std::vector<ChangeBin> error_by_change(const MethodOutcomes& outcomes, Target target);

struct CoverPoint {
    double stated;
    double actual;
};

/// What normal intervals of 10% to 99%, made from each beat's SD, really hold.
CUFFLESS_DECL std::vector<CoverPoint> cover_curve(std::span<const PairedBeat> pairs);

/// What is left when beats with an SD over a threshold are dropped.
struct KeptBeats {
    double share;
    double mae;
    double error_sd;
    double constant_mae;  ///< On the same beats, which may simply be the easy ones.
};

CUFFLESS_DECL KeptBeats keep_within(std::span<const PairedBeat> pairs, double sd_threshold_mmhg);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/curves.ipp"
#endif
