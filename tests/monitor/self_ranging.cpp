// A HeartRateMonitor on simulated counts, of which it is told nothing but the rate.

#include <functional>
#include <vector>

#include "cuffless/host/simulate/simulate.hpp"
#include "cuffless/monitor/heart_rate_monitor.hpp"
#include "support/numbers.hpp"

namespace self_ranging_tests {

using namespace cuffless;
using test::Near;

namespace {

/// From a value and its time to counts.
using Converter = std::function<double(double, double)>;

Converter counts(double gain, double offset) {
    return [=](double x, double) { return offset + gain * x; };
}

Converter switched(double at_s, const Converter& before, const Converter& after) {
    return [=](double x, double t) { return t < at_s ? before(x, t) : after(x, t); };
}

host::Simulation person(host::SimulationOptions options = {}) {
    options.minutes = 1;
    options.artefacts_per_minute = 0;
    return host::simulate(options);
}

template <class T>
struct Run {
    std::vector<DetectedBeat<T>> beats;
    Sensors sensors;
};

template <class T, class Front = EcgPpgFrontEnd<125>>
Run<T> run(const host::Simulation& simulation, const Converter& ecg, const Converter& ppg) {
    const auto& [name, rate_hz, signals] = simulation.recording;
    HeartRateMonitor<T, Front> monitor{SampleRate(rate_hz)};
    Run<T> result;
    for (std::size_t i = 0; i < signals[0].samples.size(); ++i) {
        const auto read = [&](const Converter& converter, std::size_t channel) {
            return static_cast<std::int32_t>(std::lround(converter(
                signals[channel].samples[i], test::real(i) / simulation.recording.rate_hz)));
        };
        std::optional<DetectedBeat<T>> beat;
        if constexpr (Front::uses_ecg) {
            beat = monitor.push(read(ecg, 0), read(ppg, 1));
        } else {
            beat = monitor.push(read(ppg, 1));
        }
        if (beat) result.beats.push_back(*beat);
    }
    result.sensors = monitor.sensors();
    return result;
}

double time_s(const auto& beat) { return test::wide(beat.time_us) / 1e6; }

/// Every true beat in a span is good, with its own heart rate and, from an ECG, its own times.
template <class T>
void check_follows(const host::Simulation& simulation, const Run<T>& result, double from_s,
                   double to_s, bool timed = true) {
    REQUIRE_FALSE(result.beats.empty());
    for (std::size_t k = 1; k < simulation.beats.size(); ++k) {
        const host::SimulatedBeat& truth = simulation.beats[k];
        if (truth.time_s < from_s || truth.time_s > to_s) continue;
        const auto beat = std::ranges::min(
            result.beats, {}, [&](const auto& b) { return std::abs(time_s(b) - truth.time_s); });
        CAPTURE(truth.time_s);
        REQUIRE(beat.quality == Quality::good);
        CHECK(test::wide(beat.heart_rate_bpm) ==
              Near{60 / (truth.time_s - simulation.beats[k - 1].time_s), 2.5});
        if (!timed) continue;
        CHECK(time_s(beat) == Near{truth.time_s, 0.006});
        CHECK(test::wide(beat.arrival_time_s) == Near{truth.foot_s + 0.055 - truth.time_s, 0.025});
    }
}

}  // namespace

TEST_CASE_TEMPLATE("scale, sign and delay are found within 10 s, on any offset", T, float, Q16) {
    struct Sensor {
        double ecg_gain, ecg_offset, ppg_gain, ppg_offset, delay_s, rate_hz;
    };
    std::uint64_t seed = 0;
    for (const Sensor& sensor : {Sensor{200, 512, 150, 300, 0, 125},
                                 {-21'000, 8e6, -900, 130'000, 0, 100},
                                 {4e6, -1e9, 2e7, 1e9, 0.25, 200},
                                 {-300, 0, 5000, -40'000, 0.9, 125}}) {
        CAPTURE(sensor.ecg_gain);
        const auto simulation =
            person({.seed = ++seed, .rate_hz = sensor.rate_hz, .ppg_delay_s = sensor.delay_s});
        const auto result = run<T>(simulation, counts(sensor.ecg_gain, sensor.ecg_offset),
                                   counts(sensor.ppg_gain, sensor.ppg_offset));
        // A delay of more than a beat takes more beats to tell from a shorter one.
        check_follows(simulation, result, sensor.delay_s > 0.5 ? 14 : 10, 57);
        CHECK(result.sensors.ecg.sign * sensor.ecg_gain > 0);
        CHECK(result.sensors.ppg.sign * sensor.ppg_gain > 0);
        CHECK(result.sensors.ppg.shift == Near{std::log2(std::abs(sensor.ppg_gain)), 1.2});
    }
}

TEST_CASE_TEMPLATE("a PPG alone gives its heart rate within 10 s, either way up", T, float, Q16) {
    for (const double bpm : {50.0, 75.0, 130.0}) {
        for (const double gain : {400.0, -900.0}) {
            INFO(bpm, " a minute, gain ", gain);
            const auto simulation = person({.rate_hz = 50, .heart_rate_bpm = bpm});
            const auto result = run<T, PpgFrontEnd<125>>(simulation, {}, counts(gain, 120'000));
            check_follows(simulation, result, 10, 57, false);
            CHECK(result.sensors.ppg.sign * gain > 0);
        }
    }
}

TEST_CASE_TEMPLATE("a step of the gain control is named, and followed within 10 s", T, float, Q16) {
    const auto simulation = person();
    for (const double step : {0.125, 0.5, 2.0, 8.0}) {
        CAPTURE(step);
        const auto result =
            run<T>(simulation, counts(500, 0),
                   switched(25, counts(-900, 130'000), counts(-900 * step, 130'000 * step)));
        check_follows(simulation, result, 10, 24);
        check_follows(simulation, result, 35, 57);
        CHECK(std::ranges::count(result.beats, Reason::changed_sensor, &DetectedBeat<T>::reason) >
              0);
    }
}

TEST_CASE_TEMPLATE("a sensor that is put on again, with its leads swapped, is found again", T,
                   float, Q16) {
    const auto simulation = person();
    test::Random random(1);
    const Converter off = [&](double, double) { return 900 + 3 * random.normal(); };
    const auto result =
        run<T>(simulation, switched(20, counts(500, 0), switched(30, off, counts(-400, 700))),
               switched(20, counts(-900, 130'000), switched(30, off, counts(-300, 90'000))));
    for (const auto& beat : result.beats) {
        if (time_s(beat) > 20 && time_s(beat) < 30) CHECK(beat.quality != Quality::good);
    }
    check_follows(simulation, result, 40, 57);
    CHECK(result.sensors.ecg.sign == -1);
}

TEST_CASE("noise of any size is never scaled up into beats") {
    test::Random random(2);
    for (const double size : {2.0, 300.0, 1e7}) {
        const Converter noise = [&](double, double) { return size * random.normal(); };
        for (const auto& result :
             {run<float>(person(), noise, noise), run<float>(person(), counts(500, 0), noise),
              run<float, PpgFrontEnd<125>>(person(), {}, noise)})
            CHECK(std::ranges::count(result.beats, Quality::good, &DetectedBeat<float>::quality) ==
                  0);
    }
}

}  // namespace self_ranging_tests
