#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "cuffless/beat/movement.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/io/channels.hpp"

namespace cuffless::host {

/// An accelerometer's three channels, in any one unit; all empty if there is none.
using AccelerometerSignals = std::array<Signal, 3>;

namespace detail {

/// By the names given, or else by names such as ACC_X, "Accel X (g)" and ax.
CUFFLESS_DECL AccelerometerSignals find_accelerometer(const Recording& recording,
                                                      const ChannelNames& names);

/// From the unit, or else from gravity. 0 for no accelerometer, or one that shows neither.
CUFFLESS_DECL double mg_per_unit(const AccelerometerSignals& axes);

/// Nothing where an axis has no valid sample.
inline std::optional<Acceleration> acceleration_at(const AccelerometerSignals& axes,
                                                   double mg_per_unit, std::size_t i) {
    std::array<std::int32_t, 3> mg{};
    for (std::size_t axis = 0; axis < mg.size(); ++axis) {
        if (mg_per_unit == 0 || i >= axes[axis].samples.size()) return std::nullopt;
        const double x = axes[axis].samples[i] * mg_per_unit;
        if (!(std::abs(x) < 1e9)) return std::nullopt;
        mg[axis] = static_cast<std::int32_t>(std::lround(x));
    }
    return Acceleration{mg[0], mg[1], mg[2]};
}

}  // namespace detail

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/impl/accelerometer.ipp"
#endif
