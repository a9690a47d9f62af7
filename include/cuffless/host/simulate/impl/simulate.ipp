#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>
#include <vector>

#include "cuffless/host/simulate/impl/disturbances.ipp"
#include "cuffless/host/simulate/simulate.hpp"

namespace cuffless::host {

namespace detail {

/// A smooth wandering of about unit SD, over half a minute to a quarter of an hour.
class Wander {
public:
    explicit Wander(Random& random) {
        for (double& start : starts_) start = random.uniform(0, 1000);
    }
    double operator()(double t) const {
        return 0.4 * cycle(t + starts_[0], 37) + 0.7 * cycle(t + starts_[1], 113) +
               0.9 * cycle(t + starts_[2], 290) + 0.7 * cycle(t + starts_[3], 830);
    }

private:
    std::array<double, 4> starts_{};
};

/// A pulse's size beside its usual one, after an interval that is this share of the usual.
inline double filling(double interval_share, double effect) {
    return std::max(1 + effect * (interval_share - 1) * (interval_share < 1 ? 4 : 0.5), 0.0);
}

/// Arrival time shortens as systolic pressure rises, and also wanders for reasons of its own.
inline std::vector<SimulatedBeat> simulate_beats(const SimulationOptions& options) {
    Random random(options.seed);
    const double level = random.uniform(105, 140);
    const double pulse_share = random.uniform(0.36, 0.42);
    const double arrival_s = random.uniform(0.17, 0.21);
    const Wander tone(random);
    const Wander stroke(random);
    const Wander ejection(random);

    std::vector<SimulatedBeat> beats;
    for (double t = 0.4; t < 60 * options.minutes + 3;) {
        const bool ectopic =
            random.uniform() < options.ectopic_share && !beats.empty() && !beats.back().ectopic;
        const double usual = 60 / options.heart_rate_bpm;
        const double interval =
            usual *
            std::exp(options.irregularity * (random.normal() + cycle(t, 4)) - 0.03 * tone(t));
        const double time_s = t - (ectopic ? 0.3 * usual : 0);
        const double diastolic =
            level * (1 - pulse_share) + 6 * tone(t) + cycle(t, 4) + 0.7 * random.normal();
        const double pulse = (level * pulse_share + 3 * tone(t) + 3 * stroke(t) + random.normal()) *
                             (ectopic ? 0.6 : 1) *
                             filling(beats.empty() ? 1 : (time_s - beats.back().time_s) / usual,
                                     options.filling_effect);
        const double arrival =
            arrival_s * std::exp(-0.006 * (diastolic + pulse - level) + 0.015 * ejection(t));
        beats.push_back({time_s, diastolic + pulse, diastolic,
                         time_s + arrival + options.ppg_delay_s, ectopic});
        t += interval;
    }
    return beats;
}

double ecg_wave(double t, const SimulatedBeat& beat, double pace, double t_height) {
    if (beat.ectopic) return -1.3 * bell(t, 0, 0.025) + 0.4 * bell(t, 0.26 * pace, 0.06 * pace);
    return 0.12 * bell(t, -0.16 * pace, 0.022 * pace) - 0.1 * bell(t, -0.028, 0.009) +
           bell(t, 0, 0.011) - 0.2 * bell(t, 0.03, 0.01) +
           t_height * bell(t, 0.27 * pace, 0.05 * pace);
}

double ppg_wave(double t, const SimulatedBeat& beat, double dicrotic_height) {
    if (t <= 0) return 0;
    const double stiffness = (beat.diastolic - 75) / 50;
    const double forward = std::pow(t / 0.14, 3) * std::exp(3 - 3 * t / 0.14);
    const double run_off = 0.25 * (1 - std::exp(-std::pow(t / 0.25, 3))) * std::exp(-t / 0.5);
    const double reflected =
        dicrotic_height * (1 + 0.5 * stiffness) * bell(t, 0.4 - 0.06 * stiffness, 0.07);
    return (beat.systolic - beat.diastolic) / 48 * (forward + run_off + reflected);
}

/// From one diastolic pressure up to the systolic, and down to the next; `phase` runs from 0 to 1.
inline double pressure_wave(double phase, double length_s, const SimulatedBeat& beat,
                            const SimulatedBeat& next) {
    const double crest = std::min(0.11 / length_s, 0.3);
    if (phase < crest)
        return std::lerp(beat.diastolic, beat.systolic,
                         0.5 - 0.5 * std::cos(std::numbers::pi * phase / crest));
    const double fall = (phase - crest) / (1 - crest);
    const double height =
        (1 - fall) * (0.6 * bell(fall, 0, 0.15) + 0.4 + 0.12 * bell(fall, 0.42, 0.07));
    return std::lerp(next.diastolic, beat.systolic, height);
}

}  // namespace detail

Simulation simulate(const SimulationOptions& options) {
    constexpr double pressure_delay_s = 0.15;
    auto beats = detail::simulate_beats(options);
    const auto length = static_cast<std::size_t>(60 * options.minutes * options.rate_hz);
    const double pace = std::sqrt(75 / options.heart_rate_bpm);
    const double pulse_pace = std::min(1.0, std::pow(pace, 1.5));
    detail::Random random(options.seed, 1);

    Recording recording{
        "simulation", options.rate_hz, {{"ECG", "mV", {}}, {"PPG", "NU", {}}, {"ABP", "mmHg", {}}}};
    std::size_t current = 0;
    for (std::size_t i = 0; i < length; ++i) {
        const double t = detail::real(i) / options.rate_hz;
        while (current + 2 < beats.size() && beats[current + 1].time_s + pressure_delay_s <= t)
            ++current;
        double ecg = options.noise * (0.01 * random.normal() + 0.05 * detail::cycle(t, 4));
        double ppg = 1 + options.noise * (0.005 * random.normal() + 0.04 * detail::cycle(t + 1, 4));
        for (std::size_t k = std::min(current + 3, beats.size()); k-- > 0;) {
            if (t - beats[k].foot_s >= 3) break;
            if (t - beats[k].time_s < 1)
                ecg += detail::ecg_wave(t - beats[k].time_s, beats[k], pace, options.t_wave_height);
            ppg += detail::ppg_wave((t - beats[k].foot_s) / pulse_pace, beats[k],
                                    options.dicrotic_height);
        }
        const double length_s = beats[current + 1].time_s - beats[current].time_s;
        const double phase =
            std::clamp((t - pressure_delay_s - beats[current].time_s) / length_s, 0.0, 1.0);
        recording.signals[0].samples.push_back(ecg);
        recording.signals[1].samples.push_back(ppg);
        recording.signals[2].samples.push_back(
            detail::pressure_wave(phase, length_s, beats[current], beats[current + 1]) +
            0.05 * options.noise * random.normal());
    }
    detail::add_pacing(recording, beats, options);
    detail::add_movement(recording, options);
    detail::add_artefacts(recording, options);
    std::erase_if(beats,
                  [&](const SimulatedBeat& beat) { return beat.time_s >= recording.seconds(); });
    return {std::move(recording), std::move(beats)};
}

}  // namespace cuffless::host
