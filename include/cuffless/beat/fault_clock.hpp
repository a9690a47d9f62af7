#pragma once

#include <cstddef>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/beat/timing.hpp"

namespace cuffless::detail {

/// How long the signals have been free of faults.
class FaultClock {
public:
    constexpr void tick(bool fault) {
        clean_.tick();
        if (!fault) return;
        clean_ = Stopwatch(0);
        seen_fault_ = true;
    }

    [[nodiscard]] constexpr std::size_t clean_ticks() const { return clean_.elapsed(); }

    /// For a beat that reaches this many ticks back.
    [[nodiscard]] constexpr Quality quality(std::size_t reach) const {
        if (clean_ticks() >= reach + settling) return Quality::good;
        return clean_ticks() < reach && seen_fault_ ? Quality::bad : Quality::settling;
    }

private:
    /// The high-pass filters need this long after a start.
    static constexpr std::size_t settling = ticks(0.6);

    Stopwatch clean_{0};
    bool seen_fault_ = false;
};

}  // namespace cuffless::detail
