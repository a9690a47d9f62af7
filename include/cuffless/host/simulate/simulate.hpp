#pragma once

// A simulated person, for demonstrations and tests. It shows that the code works, and says nothing
// of accuracy on people.

#include <cmath>
#include <cstdint>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/io/recording.hpp"

namespace cuffless::host {

struct SimulationOptions {
    double minutes = 20;
    std::uint64_t seed = 1;  ///< Chooses the person and their day, whatever the rate.
    double rate_hz = 125;
    double heart_rate_bpm = 75;
    double irregularity = 0.02;  ///< SD of the log of an interval; 0.2 is like atrial fibrillation.
    double ectopic_share = 0;
    double t_wave_height = 0.25;        ///< As a share of the R wave.
    double dicrotic_height = 0.3;       ///< As a share of the pulse.
    double ppg_delay_s = 0;             ///< A monitor's own, on top of the arrival time.
    double noise = 1;                   ///< 1 is about 1% of a beat.
    double artefacts_per_minute = 0.2;  ///< Movement, a saturated PPG or lost samples.
    /// How far a pulse's size follows the interval before it. At 1, an ectopic beat ejects nothing.
    double filling_effect = 0;
    double pacing_spike_mv = 0;  ///< The height of a 2 ms spike, 0.18 s before each R peak.
    /// The last part of each minute, spent running. Above 0 it adds ACC_X, ACC_Y and ACC_Z, in g.
    double movement_share = 0;
};

struct SimulatedBeat {
    double time_s;  ///< Of the R peak.
    double systolic;
    double diastolic;
    double foot_s;  ///< Where the PPG starts to rise.
    bool ectopic;
};

struct Simulation {
    Recording recording;  ///< ECG, PPG and ABP.
    std::vector<SimulatedBeat> beats;
};

namespace detail {

inline double bell(double t, double centre, double width) {
    return std::exp(-0.5 * std::pow((t - centre) / width, 2));
}

/// P, Q, R, S and T, in mV. `pace` squeezes the slow waves of a fast heart.
CUFFLESS_DECL double ecg_wave(double t, const SimulatedBeat& beat, double pace, double t_height);

/// A pulse from its foot. The reflected wave comes sooner and higher as pressure rises.
CUFFLESS_DECL double ppg_wave(double t, const SimulatedBeat& beat, double dicrotic_height);

}  // namespace detail

CUFFLESS_DECL Simulation simulate(const SimulationOptions& options = {});

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/simulate/impl/simulate.ipp"
#endif
