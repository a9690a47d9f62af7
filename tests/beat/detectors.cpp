// The detectors against the simulator's own record of its beats.

#include <vector>

#include "cuffless/host/beats.hpp"
#include "cuffless/host/simulate/simulate.hpp"
#include "support/numbers.hpp"

namespace detectors_tests {

using namespace cuffless::host;
using test::Near;

namespace {

Simulation clean(SimulationOptions options) {
    options.minutes = 2;
    options.artefacts_per_minute = 0;
    return simulate(options);
}

/// The distance of each true beat from the nearest that was found.
std::vector<double> offsets(const Simulation& simulation, const std::vector<double>& found,
                            double SimulatedBeat::* time) {
    REQUIRE(found.size() == Near{test::real(simulation.beats.size()), 2});
    std::vector<double> distances;
    for (const SimulatedBeat& beat : simulation.beats)
        distances.push_back(std::abs(found[detail::nearest(found, beat.*time)] - beat.*time));
    return distances;
}

const std::vector<SimulationOptions>& hard_cases() {
    static const std::vector<SimulationOptions> cases{
        {},
        {.rate_hz = 100},
        {.rate_hz = 499.3},
        {.heart_rate_bpm = 30},
        {.heart_rate_bpm = 220},
        {.irregularity = 0.2},
        {.ectopic_share = 0.15},
        {.heart_rate_bpm = 100, .ectopic_share = 0.15},
        {.t_wave_height = 1.5},
        {.dicrotic_height = 0.6},
        {.heart_rate_bpm = 100, .dicrotic_height = 0.9},
        {.rate_hz = 250, .pacing_spike_mv = 10},
        {.rate_hz = 1000, .pacing_spike_mv = -4},
        {.noise = 3}};
    return cases;
}

}  // namespace

TEST_CASE("R peaks and pulses are found at any rate, rhythm and shape") {
    for (std::size_t i = 0; i < hard_cases().size(); ++i) {
        CAPTURE(i);
        const Simulation simulation = clean(hard_cases()[i]);
        const auto& [name, rate_hz, signals] = simulation.recording;
        const auto peaks =
            offsets(simulation, find_r_peaks(signals[0].samples, rate_hz), &SimulatedBeat::time_s);
        CHECK(detail::quantile(peaks, 0.98) < 0.006);

        std::vector<double> feet;
        for (const auto& pulse : find_pulses(signals[1].samples, rate_hz)) {
            CHECK((pulse.foot_s < pulse.half_rise_s && pulse.half_rise_s < pulse.peak_s));
            feet.push_back(pulse.foot_s);
        }
        CHECK(detail::quantile(offsets(simulation, feet, &SimulatedBeat::foot_s), 0.98) < 0.04);
    }
}

TEST_CASE("times fall between samples, whatever the ECG's sign and scale") {
    Simulation simulation = clean({});
    for (double& x : simulation.recording.signals[0].samples) x = std::round(8e6 - 3000 * x);
    const auto errors =
        offsets(simulation, find_r_peaks(simulation.recording.signals[0].samples, 125),
                &SimulatedBeat::time_s);
    CHECK(detail::quantile(errors, 0.95) - detail::quantile(errors, 0.05) <
          0.001);  // a sample is 0.008
}

TEST_CASE("the R mark stays off a deep S wave, in a reversed lead and after a disturbed start") {
    const Simulation simulation = clean({.rate_hz = 250});
    std::vector<double> ecg = simulation.recording.signals[0].samples;
    for (std::size_t i = ecg.size(); i-- > 8;) ecg[i] -= 0.55 * ecg[i - 8];

    std::vector<double> reversed = ecg;
    for (double& x : reversed) x = -x;
    std::vector<double> disturbed = ecg;
    std::copy_n(reversed.begin(), 1000, disturbed.begin());
    for (const auto& lead : {ecg, reversed, disturbed})
        CHECK(detail::quantile(offsets(simulation, find_r_peaks(lead, 250), &SimulatedBeat::time_s),
                               0.85) < 0.005);
}

TEST_CASE("a clip of two seconds gives its beats, either way up") {
    const Simulation simulation = clean({});
    for (std::size_t start = 1000; start < 1100; start += 7) {
        CAPTURE(start);
        const auto clip = [&](std::size_t channel) {
            return std::span(simulation.recording.signals[channel].samples).subspan(start, 250);
        };
        // Every beat that is whole is found, and nothing else. `lag_s` is from the R peak.
        const auto check = [&](const std::vector<double>& found, double lag_s, double margin_s) {
            std::vector<double> truth;
            for (const auto& beat : simulation.beats)
                truth.push_back(beat.time_s + lag_s - test::real(start) / 125);
            REQUIRE_FALSE(found.empty());
            for (const double t : found) CHECK(truth[detail::nearest(truth, t)] == Near{t, 0.07});
            for (const double t : truth) {
                if (t > margin_s && t < 1.8)
                    CHECK(found[detail::nearest(found, t)] == Near{t, 0.07});
            }
        };
        check(find_r_peaks(clip(0), 125), 0, 0.1);

        std::vector<double> ppg(clip(1).begin(), clip(1).end());
        for (double& x : ppg) x = -x;
        std::vector<double> peaks;
        for (const auto& pulse : find_pulses(ppg, 125, polarity(detail::ppg_bias(ppg, 125))))
            peaks.push_back(pulse.peak_s);
        check(peaks, 0.33, 0.2);

        peaks.clear();
        for (const auto& beat :
             find_pressure_beats(std::vector<float>(clip(2).begin(), clip(2).end())))
            peaks.push_back(beat.time_s);
        check(peaks, 0.26, 0.45);
    }
}

TEST_CASE("a pulse that climbs in two steps is one pulse") {
    std::vector<double> ppg(2500);
    for (std::size_t i = 0; i < ppg.size(); ++i) {
        const double t = test::real(i % 100) / 125;
        const auto step = [&](double at_s) { return std::erf((t - at_s) / 0.05); };
        ppg[i] = 0.9 * step(0.12) + step(0.36) - 1.9 * std::erf((t - 0.6) / 0.09);
    }
    CHECK(find_pulses(ppg, 125).size() == Near{25, 1});
}

TEST_CASE("the points of a sine pulse are where calculus puts them") {
    cuffless::PulseDetector<cuffless::Q16> detector;
    int found = 0;
    for (int i = 0; i < 1000; ++i) {
        const auto pulse = detector.push(cuffless::Q16(test::sine(1.7, i / 125.0)));
        if (!pulse || i < 200) continue;
        const auto phase = [&](cuffless::Q16 age) {
            return std::remainder((i - test::wide(age)) / 125 * 1.7, 1);
        };
        CHECK(phase(pulse->foot_age_ticks) == Near{-0.5 / std::numbers::pi, 0.002});
        CHECK(phase(pulse->steepest_age_ticks) == Near{0, 0.002});
        CHECK(phase(pulse->half_rise_age_ticks) == Near{0, 0.002});
        CHECK(phase(pulse->peak_age_ticks) == Near{0.25, 0.002});
        CHECK(pulse->amplitude == Near{2, 0.005});
        ++found;
    }
    CHECK(found == 11);
}

TEST_CASE("pressure beats give the simulated pressures, also from kPa") {
    Simulation simulation = clean({.rate_hz = 250});
    Signal& line = simulation.recording.signals[2];
    line.unit = "kPa";
    for (double& x : line.samples) x *= 0.133322;
    const auto beats = find_pressure_beats(resample_pressure(line, 250));
    CHECK(beats.size() == Near{test::real(simulation.beats.size()), 2});
    for (const auto& beat : beats) {
        const auto truth = std::ranges::lower_bound(simulation.beats, beat.time_s - 0.4, {},
                                                    &SimulatedBeat::time_s);
        CHECK(beat.systolic == Near{truth->systolic, 0.4});
        CHECK(beat.diastolic == Near{truth->diastolic, 0.4});
    }
}

TEST_CASE("a second, higher crest is the beat's peak") {
    std::vector<float> mmhg;
    for (int i = 0; i < 2500; ++i) {
        const double t = i % 100 / 125.0;
        mmhg.push_back(static_cast<float>(70 + 30 * detail::bell(t, 0.2, 0.06) +
                                          40 * detail::bell(t, 0.44, 0.08)));
    }
    const auto beats = find_pressure_beats(mmhg);
    REQUIRE(beats.size() == Near{25, 1});
    CHECK(beats[10].systolic == Near{110, 0.1});
}

TEST_CASE("flat, clipped and missing samples are told apart from a sound signal") {
    using cuffless::Fault;
    const auto worst_fault = [](auto signal) {
        cuffless::FaultDetector detector(cuffless::PpgBand::limits, cuffless::SampleRate(125));
        Fault worst = Fault::none;
        for (int i = 0; i < 500; ++i)
            worst = std::max(
                worst,
                detector.push(signal(i, static_cast<int>(200 * test::sine(1, i / 125.0))), 400));
        return worst;
    };
    CHECK(worst_fault([](int, int x) { return x; }) == Fault::none);
    CHECK(worst_fault([](int, int x) { return std::min(x, 150); }) == Fault::clipped);
    CHECK(worst_fault([](int i, int) { return std::min(20 * std::abs(i % 60 - 30), 550); }) ==
          Fault::clipped);  // for only 40 ms, but at one value each time
    CHECK(worst_fault([](int i, int x) { return i < 300 ? x : 7; }) == Fault::flat);
    CHECK(worst_fault([](int i, int x) { return i == 300 ? cuffless::missing_sample : x; }) ==
          Fault::missing);
}

}  // namespace detectors_tests
