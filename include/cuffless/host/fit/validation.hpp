#pragma once
// What the blocks that were left out say of a whole Monitor.

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/host/provenance.hpp"
#include "cuffless/monitor/verdict.hpp"

namespace cuffless::host::detail {

/// Fuses the members' held-out estimates as the Monitor will.
template <class Fuser, std::size_t Count>
HeldOut fuse_held_out(const std::array<HeldOut, Count>& members) {
    HeldOut fused = members[0];
    for (const HeldOut& member : members) {
        if (fused.changes_since_reading.empty())
            fused.changes_since_reading = member.changes_since_reading;
    }
    for (std::size_t i = 0; i < fused.values.size(); ++i) {
        std::array<Pressures<Estimate<double>>, Count> estimates{};
        for (std::size_t m = 0; m < Count; ++m) {
            for (std::size_t p = 0; p < 2; ++p)
                estimates[m][p] = {members[m].values[i][p], members[m].sds.at(i)[p], false};
        }
        const auto both = value_or_throw(cuffless::detail::fuse<Fuser>(estimates));
        fused.values[i] = {both.systolic.value, both.diastolic.value};
        fused.sds[i] = {both.systolic.sd, both.diastolic.sd};
    }
    return fused;
}

/// The constant baseline is held out too: each fold gets the mean of the others.
inline Validation validate(const Calibration& calibration, const HeldOut& held_out, std::size_t p) {
    const auto& examples = calibration.examples;
    const Eigen::VectorXd y = references(examples).col(index(p));
    double constant = 0;
    for (std::size_t fold = 0; fold < Calibration::folds; ++fold) {
        const double others = y(fold_rows(examples, fold, false)).mean();
        constant += (y(fold_rows(examples, fold, true)).array() - others).abs().sum();
    }
    const std::vector<double> misses = held_out.misses(calibration, p);
    double inside = 0;
    for (std::size_t i = 0; i < misses.size(); ++i)
        inside += misses[i] <= 1.96 * held_out.sds[i][p] ? 1 : 0;
    const std::vector<double> mmhg(y.begin(), y.end());
    return {mean(misses), constant / real(misses.size()), inside / real(misses.size()),
            quantile(mmhg, 0.95) - quantile(mmhg, 0.05)};
}

inline void warn_of_weak_calibration(const Validation& systolic, const Warn& warn) {
    constexpr double least_range_mmhg = 10;
    if (systolic.range_mmhg < least_range_mmhg) {
        warn(
            fmt::format("systolic pressure spans only {:.0f} mmHg in the calibration, too little "
                        "to learn how it changes",
                        systolic.range_mmhg));
    }
    if (systolic.error_mmhg > 0.95 * systolic.constant_error_mmhg)
        warn("the model shows no skill: on blocks left out it is no better than a constant");
}

}  // namespace cuffless::host::detail
