// Which simulated beats a Monitor refuses, and the reason that it gives.

#include <functional>
#include <string>

#include "cuffless/beat/mountaineer.hpp"
#include "cuffless/monitor/self_ranging.hpp"
#include "cuffless/presets/pat.hpp"
#include "support/simulated.hpp"

namespace reasons_tests {

using namespace cuffless;
using host::Session;
using test::Beats;

namespace {

struct Outcome {
    Beats beats;
    std::string warnings;

    Outcome(const std::string& method, const Session& session) {
        beats = test::estimate(test::fitted(method), session,
                               {.warn = [&](const std::string& line) { warnings += line; }});
    }

    /// Of the beats between two times.
    [[nodiscard]] double share(double from_s, double to_s,
                               const std::function<bool(const Beat<double>&)>& counts) const {
        std::vector<double> hits;
        for (const auto& beat : beats) {
            const double t = test::wide(beat.time_us) / 1e6;
            if (t > from_s && t < to_s) hits.push_back(counts(beat) ? 1 : 0);
        }
        REQUIRE_FALSE(hits.empty());
        return host::detail::mean(hits);
    }
    [[nodiscard]] double share(double from_s, double to_s, Reason reason) const {
        return share(from_s, to_s, [=](const auto& beat) { return beat.reason == reason; });
    }
    [[nodiscard]] double answered(double from_s, double to_s) const {
        return share(from_s, to_s, &Beat<double>::has_pressure);
    }
    [[nodiscard]] bool warns_of(const std::string& words) const {
        return warnings.find(words) != std::string::npos;
    }
};

/// A minute whose PPG is changed between two times, as a function of its value and the time.
Session with_ppg(double from_s, double to_s, const std::function<double(double, double)>& change) {
    static const test::Wear wear(1);
    Session session = wear.session;
    for (std::size_t i = 0; i < session.ppg.samples.size(); ++i) {
        const double t = test::real(i) / session.rate_hz;
        if (t >= from_s && t < to_s) session.ppg.samples[i] = change(session.ppg.samples[i], t);
    }
    return session;
}

}  // namespace

TEST_CASE("each fault of the PPG is given its own name, and a beat with a pressure has none") {
    test::Random random(1);
    const std::vector<std::pair<Reason, std::function<double(double, double)>>> faults{
        {Reason::flat, [](double, double) { return 1.2; }},
        {Reason::clipped, [](double x, double) { return std::min(x, 1.5); }},
        {Reason::lost_samples, [](double, double) { return host::no_value; }},
        {Reason::noise, [&](double x, double) { return x + 3 * random.normal(); }},
        {Reason::no_pulse, [&](double, double t) {
             return 1.2 + 0.02 * test::sine(0.25, t) + 0.002 * random.normal();
         }}};
    for (const auto& fault : faults) {
        INFO(std::string(name(fault.first)));
        const Outcome outcome("pat", with_ppg(20, 40, fault.second));
        CHECK(outcome.share(22, 39, fault.first) > 0.6);
        CHECK(outcome.answered(21, 39) == 0);
        CHECK(outcome.share(5, 18, Reason::none) == 1);
        CHECK(outcome.answered(50, 58) == 1);
    }
}

TEST_CASE("a PPG that does not follow the ECG gives no pressure") {
    for (const double bpm : {50.0, 90.0, 108.0, 160.0}) {
        CAPTURE(bpm);
        const Outcome outcome("ann", with_ppg(0, 60, [=](double, double t) {
                                  return 1.4 + 0.5 * test::sine(bpm / 60, t);
                              }));
        CHECK(outcome.answered(0, 60) == 0);
        CHECK(outcome.warns_of("no beat has a pressure, as"));
    }
}

TEST_CASE("a beat that ejects nothing has no pressure, and costs its neighbours nothing") {
    const test::Wear wear(2, {.ectopic_share = 0.15, .filling_effect = 1});
    const Outcome outcome("auto", wear.session);
    int pulseless = 0;
    for (const auto& beat : outcome.beats) {
        if (beat.time_us < 10'000'000 || beat.time_us > 118'000'000) continue;
        const auto& truth = wear.truth_of(beat);
        CAPTURE(truth.time_s);
        if (truth.systolic - truth.diastolic < 1) {
            ++pulseless;
            CHECK(beat.reason == Reason::no_pulse);
            CHECK(beat.status == Status::bad_signal);
        } else if (!truth.ectopic) {
            CHECK(beat.has_pressure());
        }
    }
    CHECK(pulseless > 8);
}

TEST_CASE("in atrial fibrillation, where pulses vary with their intervals, most beats pass") {
    const test::Wear wear(2, {.heart_rate_bpm = 95, .irregularity = 0.2, .filling_effect = 0.4});
    CHECK(Outcome("auto", wear.session).answered(10, 118) > 0.9);
}

TEST_CASE("a changed gain is never ok, and a warning names it") {
    for (const double gain : {0.5, 2.0}) {
        const Outcome outcome("auto", with_ppg(0, 60, [=](double x, double) { return gain * x; }));
        CHECK(outcome.share(0, 60, [](const auto& beat) { return beat.status == Status::ok; }) ==
              0);
        CHECK(outcome.share(8, 58, Reason::changed_sensor) == 1);
        CHECK(outcome.warns_of("gain"));
    }
    CHECK(Outcome("auto", with_ppg(0, 0, {})).warnings == "");
}

TEST_CASE("a changed delay is never ok nor left settling, and a warning names it") {
    for (const double delay_s : {0.12, 0.3, 0.45}) {
        CAPTURE(delay_s);
        const Outcome outcome("auto", test::Wear(1, {.ppg_delay_s = delay_s}).session);
        CHECK(outcome.share(0, 60, [](const auto& beat) { return beat.status == Status::ok; }) ==
              0);
        CHECK(outcome.share(8, 58, Reason::changed_sensor) > 0.9);
        CHECK(outcome.share(8, 58,
                            [](const auto& beat) { return beat.status == Status::settling; }) == 0);
        CHECK(outcome.warns_of("delay"));
    }
}

TEST_CASE("an accelerometer in any unit withholds the beats of a run, and no others") {
    const test::Wear wear(1.5, {.movement_share = 0.4});
    Session in_counts = wear.session;
    for (host::Signal& axis : in_counts.accelerometer) {
        axis.unit.clear();
        for (double& x : axis.samples) x *= 16'384;
    }
    for (const Session& session : {wear.session, in_counts}) {
        for (const char* method : {"auto", "auto-ppg"}) {
            const Outcome outcome(method, session);
            CHECK(outcome.answered(8, 35) == 1);
            CHECK(outcome.share(37, 59, Reason::movement) == 1);
            CHECK(outcome.answered(68, 88) == 1);
        }
    }
}

TEST_CASE("an image is refused by any front end but its own, whatever the rate") {
    using Standard = EcgPpgFrontEnd<125>;
    const host::Image model = test::fitted("pat");
    const auto load = [&]<class Front>(Front) {
        return PatMonitor<float>::WithFrontEnd<Front>().load(model);
    };
    CHECK(load(EcgPpgFrontEnd<500>{}));
    CHECK(load(Standard::WithPpgBand<EcgBand>{}).error() == Error::wrong_front_end);
    CHECK(load(Standard::WithEcgBand<PpgBand>{}).error() == Error::wrong_front_end);
    CHECK(load(Standard::WithPulseDetector<MountaineerDetector>{}).error() ==
          Error::wrong_front_end);
    CHECK(load(SelfRanging<Standard>{}).error() == Error::wrong_front_end);
}

}  // namespace reasons_tests
