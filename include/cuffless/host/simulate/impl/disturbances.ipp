#pragma once

// What spoils a simulated recording, whose first channels are its ECG and its PPG.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>

#include "cuffless/host/simulate/simulate.hpp"

namespace cuffless::host::detail {

inline double cycle(double t, double period_s) {
    return std::sin(2 * std::numbers::pi * t / period_s);
}

/// Each sample takes the part of a spike that falls within it.
inline void add_pacing(Recording& recording, std::span<const SimulatedBeat> beats,
                       const SimulationOptions& options) {
    if (options.pacing_spike_mv == 0) return;
    auto& ecg = recording.signals[0].samples;
    for (const SimulatedBeat& beat : beats) {
        const double start = std::max(beat.time_s - 0.18, 0.0) * options.rate_hz;
        const double end = start + 0.002 * options.rate_hz;
        for (auto i = static_cast<std::size_t>(start); real(i) < end && i < ecg.size(); ++i)
            ecg[i] +=
                options.pacing_spike_mv * (std::min(end, real(i + 1)) - std::max(start, real(i)));
    }
}

/// Each step shakes the sensor, and sways the PPG by more than a pulse does.
inline void add_movement(Recording& recording, const SimulationOptions& options) {
    if (options.movement_share == 0) return;
    Random random(options.seed, 3);
    const double step_s = random.uniform(0.36, 0.5);
    std::array<Signal, 3> axes{{{"ACC_X", "g", {}}, {"ACC_Y", "g", {}}, {"ACC_Z", "g", {}}}};
    auto& ppg = recording.signals[1].samples;
    for (std::size_t i = 0; i < ppg.size(); ++i) {
        const double t = real(i) / options.rate_hz;
        const double second = std::fmod(t, 60);
        const double effort = std::clamp(
            2 * std::min(second - 60 * (1 - options.movement_share), 60 - second), 0.0, 1.0);
        const double bounce = effort * cycle(t, step_s);
        ppg[i] += 2 * bounce + 0.5 * effort * cycle(t + 0.03, step_s / 2);
        axes[0].samples.push_back(0.5 * effort * cycle(t, 2 * step_s) + 0.005 * random.normal());
        axes[1].samples.push_back(0.6 + 0.8 * bounce + 0.005 * random.normal());
        axes[2].samples.push_back(0.8 + 0.3 * bounce + 0.005 * random.normal());
    }
    recording.signals.insert(recording.signals.end(), axes.begin(), axes.end());
}

inline void add_artefacts(Recording& recording, const SimulationOptions& options) {
    Random random(options.seed, 2);
    auto& ecg = recording.signals[0].samples;
    auto& ppg = recording.signals[1].samples;
    for (int k = 0; k + 1 <= options.artefacts_per_minute * options.minutes; ++k) {
        const double start_s = random.uniform(0, recording.seconds());
        const double end_s = std::min(start_s + random.uniform(1.5, 4), recording.seconds());
        for (auto i = static_cast<std::size_t>(start_s * options.rate_hz);
             real(i + 1) < end_s * options.rate_hz; ++i) {
            const double t = real(i) / options.rate_hz - start_s;
            if (k % 3 == 0)
                ppg[i] += 2 * cycle(t, 2 * (end_s - start_s)) * (cycle(t, 0.43) + cycle(t, 0.71));
            if (k % 3 == 1) ppg[i] = 4;
            if (k % 3 == 2) ecg[i] = ppg[i] = no_value;
        }
    }
}

}  // namespace cuffless::host::detail
