#include "cuffless/beat/quality.hpp"

#include "cuffless/beat/mountaineer.hpp"
#include "cuffless/host/beats.hpp"
#include "cuffless/host/simulate/simulate.hpp"
#include "support/numbers.hpp"

namespace quality_tests {

using namespace cuffless;
using test::Near;

TEST_CASE_TEMPLATE("each of the three rules finds its own fault", T, float, Q16) {
    const auto last = [](std::initializer_list<double> intervals) {
        RhythmRules<T, 40, 180> rules;
        Rhythm rhythm{};
        for (const double seconds : intervals) rhythm = rules.push(T(seconds));
        return std::array{rhythm.plausible_rate, rhythm.unbroken, rhythm.regular};
    };
    CHECK(last({0.8, 0.8, 1.7}) == std::array{true, true, true});
    CHECK(last({0.8, 0.8, 1.8}) == std::array{true, true, false});
    CHECK(last({1.6, 1.6}) == std::array{false, true, true});
    CHECK(last({0.3, 0.3}) == std::array{false, true, true});
    CHECK_FALSE(last({0.8, 3.1})[1]);
    CHECK(last({0.8, 3.1, 0.8}) == std::array{true, true, true});
}

TEST_CASE_TEMPLATE("the template match is Pearson's correlation", T, float, Q16) {
    const auto wave = [](double size, double shift) {
        std::array<T, 16> x{};
        for (std::size_t i = 0; i < x.size(); ++i)
            x[i] = T(2 + size * test::sine(1, test::real(i) / 16 + shift));
        return x;
    };
    TemplateMatcher<T, 16> matcher;
    for (int i = 0; i < 3; ++i) matcher.match(wave(1, 0));
    CHECK(matcher.primed());
    CHECK(matcher.match(wave(0.1, 0)) == Near{1, 1e-3});
    CHECK(matcher.match(wave(1, 1.0 / 6)) == Near{0.5, 1e-3});  // the cosine of 60 degrees
}

TEST_CASE("the mountaineer finds pulses through a tenfold drop in size") {
    for (const double bpm : {45.0, 75.0, 120.0}) {
        CAPTURE(bpm);
        auto simulation = host::simulate({.minutes = 2,
                                          .heart_rate_bpm = bpm,
                                          .dicrotic_height = 0.15,
                                          .artefacts_per_minute = 0});
        auto& ppg = simulation.recording.signals[1].samples;
        for (std::size_t i = ppg.size() / 2; i < ppg.size(); ++i) ppg[i] = 1 + (ppg[i] - 1) / 10;
        std::vector<double> feet;
        for (const auto& pulse : host::find_pulses<MountaineerDetector<float>>(ppg, 125))
            feet.push_back(pulse.foot_s);
        const auto hits = std::ranges::count_if(simulation.beats, [&](const auto& beat) {
            return std::abs(feet[host::detail::nearest(feet, beat.foot_s)] - beat.foot_s) < 0.05;
        });
        CHECK(2 * test::wide(hits) / test::real(feet.size() + simulation.beats.size()) > 0.97);
    }
}

TEST_CASE("tied samples do not end the mountaineer's climb") {
    MountaineerDetector<Q16> detector;
    int found = 0;
    for (int i = 0; i < 1250; ++i)
        found += detector.push(Q16(std::round(12 * test::sine(1, i / 125.0)))) ? 1 : 0;
    CHECK(found == 10);
}

}  // namespace quality_tests
