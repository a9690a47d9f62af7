#pragma once
// What the blocks that were left out say of a whole Monitor.

#include <array>
#include <cstddef>

#include "cuffless/host/detail/config.hpp"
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
CUFFLESS_DECL Validation validate(const Calibration& calibration, const HeldOut& held_out,
                                  std::size_t p);

CUFFLESS_DECL void warn_of_weak_calibration(const Validation& systolic, const Warn& warn);

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/validation.ipp"
#endif
