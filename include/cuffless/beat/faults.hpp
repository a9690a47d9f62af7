#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "cuffless/signal/resampler.hpp"

namespace cuffless {

/// Push this in place of a sample that was lost, to keep the clock right.
inline constexpr std::int32_t missing_sample = std::numeric_limits<std::int32_t>::min();

enum class Fault : std::uint8_t { none, clipped, flat, missing };

/// How long a sound signal of some kind may hold one value.
struct FaultLimits {
    std::int32_t flat_ms;
    std::int32_t clipped_ms;     ///< At a crest or a trough...
    std::int32_t clipped_slope;  ///< ...that it ran into at this many amplitudes a second, or more.
};

/// Finds flat, clipped and missing signal in raw counts, before a filter can hide it.
class FaultDetector {
public:
    constexpr FaultDetector(FaultLimits limits, SampleRate rate)
        : flat_run_(samples(limits.flat_ms, rate)),
          clipped_run_(samples(limits.clipped_ms, rate)),
          slope_(limits.clipped_slope),
          rate_hz_(rate.millihertz / 1000) {}

    /// `amplitude` is the usual size of a beat, in counts. Clipping is reported as it ends.
    constexpr Fault push(std::int32_t counts, std::int32_t amplitude) {
        if (counts == missing_sample) {
            last_ = missing_sample;
            return Fault::missing;
        }
        if (counts == last_) {
            run_ = std::min(run_ + 1, flat_run_);
            return run_ == flat_run_ ? Fault::flat : Fault::none;
        }
        const std::int64_t step = last_ == missing_sample ? 0 : std::int64_t{counts} - last_;
        const bool clipped = run_ >= clipped_run_ && turns_sharply(step, amplitude);
        last_ = counts;
        entry_step_ = step;
        run_ = 0;
        return clipped ? Fault::clipped : Fault::none;
    }

private:
    static constexpr std::int32_t samples(std::int32_t ms, SampleRate rate) {
        return std::max<std::int32_t>(2, rate.millihertz / 1000 * ms / 1000);
    }

    [[nodiscard]] constexpr bool turns_sharply(std::int64_t exit_step,
                                               std::int32_t amplitude) const {
        const bool turns = (entry_step_ > 0 && exit_step < 0) || (entry_step_ < 0 && exit_step > 0);
        const std::int64_t steepest = std::max({entry_step_, -entry_step_, exit_step, -exit_step});
        // The longer the run, the less steep its sides need be.
        return turns &&
               steepest * rate_hz_ >= std::int64_t{slope_} * amplitude * clipped_run_ / run_;
    }

    std::int32_t flat_run_;
    std::int32_t clipped_run_;
    std::int32_t slope_;
    std::int32_t rate_hz_;
    std::int32_t last_ = missing_sample;
    std::int32_t run_ = 0;
    std::int64_t entry_step_ = 0;
};

}  // namespace cuffless
