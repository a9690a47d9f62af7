#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "cuffless/beat/timing.hpp"
#include "cuffless/core/math.hpp"
#include "cuffless/signal/running.hpp"

namespace cuffless::detail {

/// From an R peak to its pulse's half rise, as both are filtered.
template <Scalar T>
struct PulseDelay {
    T delay_ticks;
    T jitter_ticks;  ///< Its mean change from beat to beat.
};

/// How the recent pulses follow the R peaks, given one's delay; nothing with under four of them.
template <Scalar T, std::size_t Peaks, std::size_t Pulses>
constexpr std::optional<PulseDelay<T>> follow_delay(const std::array<T, Peaks>& peak_ages,
                                                    const std::array<T, Pulses>& pulse_ages,
                                                    T guess) {
    RunningMedian<T, Pulses> delays;
    T last{};
    T jitter{};
    for (const T pulse : pulse_ages) {
        const T wanted = pulse + guess;
        if (wanted > std::min(peak_ages.back() + T(ticks(0.1)), T(ticks(12)))) break;
        std::size_t nearest = 0;
        while (nearest + 1 < Peaks && peak_ages[nearest] < wanted) ++nearest;
        if (nearest > 0 && wanted - peak_ages[nearest - 1] <= peak_ages[nearest] - wanted)
            --nearest;
        const T delay = peak_ages[nearest] - pulse;
        if (delays.count() > 0) jitter += std::min(abs(delay - last), T(ticks(0.08)));
        delays.push(delay);
        last = delay;
    }
    if (delays.count() < 4) return std::nullopt;
    return PulseDelay<T>{delays.median(), jitter / T(delays.count() - 1)};
}

/// The delay of the recent pulses, from ages in ticks with the newest first.
///
/// A monitor's delay can exceed a beat, so several fit. The true one varies least, as the others
/// take on the changes of the interval. A near tie goes to the one nearer `likely`, unless no pulse
/// could come that soon.
template <Scalar T, std::size_t Peaks, std::size_t Pulses>
constexpr std::optional<PulseDelay<T>> find_delay(const std::array<T, Peaks>& peak_ages,
                                                  const std::array<T, Pulses>& pulse_ages, T likely,
                                                  T longest) {
    std::optional<PulseDelay<T>> best;
    T least{};
    for (const T peak : peak_ages) {
        const T guess = peak - pulse_ages[0];
        if (guess < T{} || guess > longest) continue;
        const auto delay = follow_delay(peak_ages, pulse_ages, guess);
        if (!delay) continue;
        const T cost = (delay->jitter_ticks + literal<T>(0.25)) *
                       ((delay->delay_ticks < T(ticks(0.12)) ? T(2) : T(1)) +
                        ticks_to_seconds(abs(delay->delay_ticks - likely)));
        if (best && cost >= least) continue;
        best = delay;
        least = cost;
    }
    return best;
}

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
