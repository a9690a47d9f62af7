#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/limits.hpp"

namespace cuffless::host {

/// A channel as a file holds it. A frame has `per_frame` of its samples.
struct StoredChannel {
    std::string name;
    std::string unit;
    std::size_t per_frame = 1;
    bool wanted = true;  ///< The reader clears it for a channel that need not be decoded.
    std::vector<std::string> aliases = {};  ///< Other names that choose it.
    double filled_share = 1;  ///< Under 1 where the source itself fills in between rarer samples.
};

/// Some samples of each channel.
using SampleBlock = std::vector<std::vector<double>>;

/// Takes a cuff reading that stands among a recording's rows, as the reading of it gets there.
using OnCuffLine = std::function<void(double systolic, double diastolic)>;

/// A file of one format, read from start to end, with each channel at its own rate.
class Source {
public:
    Source() = default;
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    virtual ~Source() = default;

    /// Appends up to about `count` frames of the wanted channels, in their units and with NaN where
    /// a sample is invalid or lost. One channel may run behind another. False if these are the
    /// last.
    virtual bool read(std::size_t count, SampleBlock& block) = 0;

    [[nodiscard]] std::size_t largest_per_frame() const {
        std::size_t largest = 1;
        for (const StoredChannel& channel : channels)
            largest = std::max(largest, channel.per_frame);
        return largest;
    }

    std::vector<StoredChannel> channels;
    double frame_rate_hz = 0;  ///< 0 if the file does not say.
    double frames = 0;         ///< With those that are lost; 0 if not known before reading.
    bool waiting = false;      ///< Set by `read` when the next one would wait for live input.
};

namespace detail {

/// A shorter vector or line is taken to hold something else.
inline constexpr std::size_t shortest_channel = 32;

/// By more than the rounding of a stated rate explains.
inline bool rates_differ(double a_hz, double b_hz) { return std::abs(a_hz / b_hz - 1) > 2e-4; }

inline void check_channel_count(std::size_t count) {
    if (count > most_channels) throw InputError("has more than {} channels", most_channels);
}

inline void check_held_samples(double count) {
    if (count <= most_held_samples) return;
    throw InputError("has more than the {:g} samples that are held at once; split it",
                     most_held_samples);
}

}  // namespace detail

}  // namespace cuffless::host
