// Fiducial points and features, on pulses whose answers calculus gives.

#include <map>
#include <string>

#include "cuffless/beat/channel.hpp"
#include "cuffless/features/pulse_shape.hpp"
#include "cuffless/features/pulse_timing.hpp"
#include "cuffless/features/smoothing.hpp"
#include "cuffless/host/simulate/simulate.hpp"
#include "support/numbers.hpp"

namespace pulse_tests {

using namespace cuffless;
using host::detail::bell;
using test::Near;
using test::wide;

namespace {

template <class T>
WholePulse<T> one_second_of(auto wave) {
    WholePulse<T> pulse{{}, 126, T(2)};
    for (std::size_t i = 0; i < pulse.length; ++i) pulse.storage[i] = T(wave(wide(i) / 125));
    return pulse;
}

/// Where a function is highest between two times, in ticks, by a fine search.
double highest(auto function, double from_s, double to_s) {
    double best = from_s;
    for (int i = 0; i < 2000; ++i) {
        const double t = std::lerp(from_s, to_s, i / 2000.0);
        if (function(t) > function(best)) best = t;
    }
    return best * 125;
}

double three_waves(double t) {
    return 0.9 * bell(t, 0.15, 0.045) + 0.65 * bell(t, 0.27, 0.05) + 0.35 * bell(t, 0.52, 0.07);
}
double raised_cosine(double t) { return 0.5 - 0.5 * test::sine(1, t + 0.25); }

template <class Set, class T>
std::map<std::string, double> by_name(const std::array<T, Set::count>& values) {
    std::map<std::string, double> named;
    for (std::size_t i = 0; i < Set::count; ++i) named[Set::names[i].name] = wide(values[i]);
    REQUIRE(named.size() == Set::count);
    return named;
}

struct Amplitude {
    [[maybe_unused]] static constexpr SectionId id{"TEST"};
    static constexpr std::size_t count = 1;
    template <Scalar T>
    struct State {
        static std::array<T, 1> measure(const Heartbeat<T>& beat) { return {beat.amplitude}; }
    };
};

}  // namespace

TEST_CASE_TEMPLATE("the points of three bell-shaped waves are where their derivatives put them", T,
                   float, Q16) {
    const auto pulse = one_second_of<T>(three_waves);
    const auto points = find_fiducials(pulse.samples());
    const auto bend = [](double t) {
        return three_waves(t - 1e-4) - 2 * three_waves(t) + three_waves(t + 1e-4);
    };
    const auto dip = [&](double t) { return -bend(t); };
    const auto time = [](const auto& point) {
        return point.value_or(Fiducial<T>{T(-99), T{}}).time_ticks;
    };
    CHECK(time(points.a) == Near{highest(bend, 0, 0.12), 0.3});
    CHECK(time(points.b) == Near{highest(dip, 0.1, 0.2), 0.3});
    CHECK(time(points.c) == Near{highest(bend, 0.18, 0.26), 0.3});
    CHECK(time(points.d) == Near{highest(dip, 0.24, 0.33), 0.3});
    CHECK(time(points.e) == Near{highest(bend, 0.3, 0.45), 0.3});
    CHECK(time(points.early_systolic) == Near{highest(three_waves, 0.1, 0.2), 0.1});
    CHECK(time(points.notch) ==
          Near{highest([](double t) { return -three_waves(t); }, 0.3, 0.5), 0.1});
    CHECK(time(points.diastolic) == Near{highest(three_waves, 0.45, 0.7), 0.1});

    const auto at = [](auto function, T ticks) { return function(wide(ticks) / 125); };
    auto features = by_name<PulseShape>(PulseShape::of(pulse));
    CHECK(features["duration"] == 1);
    CHECK(features["p3"] == Near{2 * 0.35, 0.005});
    CHECK(features["reflection_index"] ==
          Near{0.35 / at(three_waves, time(points.early_systolic)), 0.005});
    CHECK(features["b_over_a"] == Near{at(bend, time(points.b)) / at(bend, time(points.a)), 0.03});
    CHECK(features["diastolic_area"] == Near{0.35 * 0.07 * std::sqrt(2 * std::numbers::pi), 0.003});
    for (const auto& [name, value] : features) CHECK_MESSAGE(value != missing<double>, name);
}

TEST_CASE_TEMPLATE("what a pulse lacks is missing, and the rest is still given", T, float, Q16) {
    auto features = by_name<PulseShape>(
        PulseShape::of(one_second_of<T>([](double t) { return bell(t, 0.2, 0.06); })));
    CHECK(features["b_over_a"] == Near{-std::exp(1.5) / 2, 0.02});
    CHECK(features["c_over_a"] == missing<double>);
    CHECK(features["p3"] == missing<double>);
    CHECK(PulseShape::of(WholePulse<T>{})[PulseShape::duration] == missing<T>);
}

TEST_CASE_TEMPLATE("Lee's features of a raised cosine", T, float, Q16) {
    Heartbeat<T> beat{};
    beat.interval_s = T(0.75);
    auto features = by_name<PulseTiming>(PulseTiming::of(beat, one_second_of<T>(raised_cosine)));
    CHECK(features["heart_rate"] == Near{80, 1e-3});
    CHECK(features["rise_time"] == Near{0.5, 1e-3});
    CHECK(features["k_value"] == Near{0.5, 1e-3});
    CHECK(features["rise_width_25"] == Near{1.0 / 3, 1e-3});
    CHECK(features["width_75"] == Near{1.0 / 3, 1e-3});
    CHECK(features["width_ratio_10"] == Near{1, 3e-3});
    CHECK(features["steepest_fall"] == Near{std::numbers::pi, 0.01});
    CHECK(features["kurtosis"] == Near{1.5, 0.01});
    CHECK(features["harmonic_2"] == Near{0, 1e-3});

    const auto squared = one_second_of<T>([](double t) { return std::pow(raised_cosine(t), 2); });
    CHECK(by_name<PulseTiming>(PulseTiming::of(beat, squared))["harmonic_2"] == Near{0.25, 2e-3});
    CHECK(by_name<PulseTiming>(PulseTiming::of(beat, WholePulse<T>{}))["entropy"] ==
          missing<double>);
}

TEST_CASE("the last pulse is cut from trough to trough, without its baseline") {
    LastPulse<float> history;
    for (int i = 0; i <= 400; ++i)
        history.step({0, static_cast<float>(3 * raised_cosine(i / 100.0) + 0.0005 * i), true});
    Heartbeat<float> beat{};
    beat.pulse_age_ticks = 75;
    beat.interval_s = 0.8F;
    const auto pulse = history.cut(beat);
    CHECK(pulse.length == 101);
    CHECK(pulse.amplitude == Near{3, 0.01});
    CHECK(pulse.storage[25] == Near{0.5, 0.01});
}

TEST_CASE_TEMPLATE("undoing the high-pass gives back the pulse that went into it", T, float, Q16) {
    const auto wave = [](double t) { return raised_cosine(t) * std::exp(2 - 5 * t); };
    BiquadFilter<double, 1> filter;
    std::vector<double> filtered;
    for (int i = 0; i <= 20 * 125; ++i)
        filtered.push_back(filter.push(PpgBand::high_pass, wave(i % 125 / 125.0)));
    auto pulse = one_second_of<T>([&](double t) {
        return filtered[static_cast<std::size_t>(std::lround((19 + t) * 125))] - filtered.back();
    });
    REQUIRE(wide(pulse.storage[90]) < -0.15);

    detail::undo_high_pass(pulse);
    for (std::size_t i = 0; i < pulse.length; ++i)
        CHECK(wide(pulse.storage[i] * pulse.amplitude) / 2 == Near{wave(wide(i) / 125), 2e-3});
}

TEST_CASE("nearest fill and the centred median") {
    constexpr float gap = missing<float>;
    std::vector<float> series{gap, 1, gap, gap, gap, 9, 2, gap};
    fill_nearest<float>(series);
    CHECK(series == std::vector<float>{1, 1, 1, 1, 9, 9, 2, 2});
    std::vector<float> medians(8);
    std::array<float, 3> workspace{};
    REQUIRE(centred_median<float>(std::vector<float>{0, 1, 2, 3, 4, 9, 10, 11}, series, 2, medians,
                                  workspace));
    CHECK(medians == std::vector<float>{1, 1, 1, 1, 5, 5.5, 2, 2});
}

TEST_CASE_TEMPLATE(
    "the causal median holds missing values and spans its seconds; the trend its beats", T, float,
    Q16) {
    WithMedian<Amplitude, 20>::State<T> median;
    WithTrend<Amplitude, 4>::State<T> trend;
    Heartbeat<T> beat{};
    beat.interval_s = T(0.5);
    const auto next = [&](auto& state, T value) {
        beat.amplitude = value;
        return state.measure(beat);
    };
    CHECK(next(median, missing<T>)[1] == missing<T>);
    for (int i = 0; i < 100; ++i) next(median, T(i));
    const auto last = next(median, missing<T>);
    CHECK(last[0] == T(99));
    CHECK(last[1] == Near{80, 1.5});  // 10 s ago

    for (const int value : {1, 2, 3}) next(trend, T(value));
    CHECK(next(trend, T(6))[1] == Near{3, 1e-3});
    CHECK(next(trend, T(7))[1] == Near{4, 1e-3});
}

}  // namespace pulse_tests
