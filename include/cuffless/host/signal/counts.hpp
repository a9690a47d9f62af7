#pragma once

// From a file's units to the counts that the device half takes.

#include <cmath>
#include <cstdint>
#include <span>

#include "cuffless/beat/channel.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/io/recording.hpp"

namespace cuffless::host {

/// The usual size of a beat: the median range of two-second blocks, less any pacing spikes. 0 if
/// the signal never moves.
CUFFLESS_DECL double beat_amplitude(std::span<const double> samples, double rate_hz);

/// A value that does not fit in 32 bits counts as missing.
CUFFLESS_DECL std::int32_t to_counts(double value, double counts_per_unit);

struct Scaling {
    double counts_per_unit = 1;
    ChannelScale channel;

    /// The size of a beat that this scaling expects, in the file's units.
    [[nodiscard]] double amplitude() const {
        return std::ldexp(1 / counts_per_unit, channel.shift);
    }
};

/// Whole numbers are taken to be a converter's counts and are kept, so that a device can push what
/// it logged. Others are multiplied by the power of ten that gives a beat at least 2,000 counts, or
/// as many as leave room for the offset.
CUFFLESS_DECL Scaling choose_scaling(std::span<const double> samples, double amplitude);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/signal/impl/counts.ipp"
#endif
