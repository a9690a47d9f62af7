#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/features/catch22_set.hpp"
#include "support/allocations.hpp"
#include "support/expected.hpp"

namespace catch22_tests {

using namespace cuffless;
using test::Near;
using test::real;

namespace {

constexpr double pi = std::numbers::pi;

template <class T>
Result<std::array<T, 22>> run(const std::vector<double>& series) {
    const std::vector<T> values(series.begin(), series.end());
    std::vector<T> workspace(catch22_workspace(values.size()));
    return catch22<T>(values, workspace);
}

std::vector<double> tabulate(std::size_t length, auto value) {
    std::vector<double> series(length);
    for (std::size_t i = 0; i < length; ++i) series[i] = value(real(i));
    return series;
}

/// Looks features up by name.
template <class T>
auto features_of(const std::vector<double>& series) {
    const auto result = run<T>(series);
    REQUIRE(result);
    return [values = *result](std::string_view name) {
        const auto index =
            std::ranges::find(catch22_names, name, &FeatureName::name) - catch22_names.begin();
        return test::wide(values.at(static_cast<std::size_t>(index)));
    };
}

/// The names of Lubba et al., in the order of `catch22_names`.
constexpr std::array<std::string_view, 22> long_names{"DN_HistogramMode_5",
                                                      "DN_HistogramMode_10",
                                                      "DN_OutlierInclude_p_001_mdrmd",
                                                      "DN_OutlierInclude_n_001_mdrmd",
                                                      "CO_f1ecac",
                                                      "CO_FirstMin_ac",
                                                      "SP_Summaries_welch_rect_area_5_1",
                                                      "SP_Summaries_welch_rect_centroid",
                                                      "FC_LocalSimple_mean3_stderr",
                                                      "FC_LocalSimple_mean1_tauresrat",
                                                      "MD_hrv_classic_pnn40",
                                                      "SB_BinaryStats_mean_longstretch1",
                                                      "SB_BinaryStats_diff_longstretch0",
                                                      "SB_MotifThree_quantile_hh",
                                                      "CO_HistogramAMI_even_2_5",
                                                      "CO_trev_1_num",
                                                      "IN_AutoMutualInfoStats_40_gaussian_fmmi",
                                                      "SB_TransitionMatrix_3ac_sumdiagcov",
                                                      "PD_PeriodicityWang_th0_01",
                                                      "CO_Embed2_Dist_tau_d_expfit_meandiff",
                                                      "SC_FluctAnal_2_rsrangefit_50_1_logi_prop_r1",
                                                      "SC_FluctAnal_2_dfa_50_1_2_logi_prop_r1"};

/// Lines of a value, a name and a time, with commas between.
std::array<double, 22> read_reference(const std::filesystem::path& path) {
    std::array<double, 22> values{};
    values.fill(NAN);
    std::ifstream lines(path);
    for (std::string line; std::getline(lines, line);) {
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (line.find(long_names[i]) != std::string::npos) values[i] = std::stod(line);
        }
    }
    return values;
}

/// Rises for 0.2 s and falls for 0.6 s, with a height of 2.
template <class T>
void feed_pulses(Catch22Features::State<T>& state, std::size_t frames) {
    for (std::size_t i = 1; i <= frames; ++i) {
        const double phase = real((i + 100 - frames % 100 + 92) % 100);
        state.step({T{}, T(phase < 25 ? phase / 12.5 : (100 - phase) / 37.5), true});
    }
}

}  // namespace

TEST_CASE("catch22 matches the reference values" *
          doctest::skip(std::getenv("CUFFLESS_DATA") == nullptr)) {
    const char* data = std::getenv("CUFFLESS_DATA");
    if (data == nullptr) return;
    std::size_t inputs = 0;
    for (const auto& file :
         std::filesystem::directory_iterator(std::filesystem::path(data) / "catch22")) {
        const std::string path = file.path().string();
        if (!path.ends_with("_output.txt")) continue;
        std::ifstream numbers(path.substr(0, path.rfind('_')) + ".txt");
        const auto ours = run<double>({std::istream_iterator<double>(numbers), {}});
        REQUIRE(ours);
        const auto theirs = read_reference(path);
        for (std::size_t i = 0; i < theirs.size(); ++i) {
            INFO(path, " ", long_names[i]);
            // They are printed to 14 decimals.
            CHECK((*ours)[i] == Near{theirs[i], 1e-6 * std::abs(theirs[i]) + 1e-14});
        }
        ++inputs;
    }
    CHECK(inputs > 0);
}

TEST_CASE_TEMPLATE("catch22 of a sine", T, double, float, Q16) {
    constexpr double step = 2 * pi / 32;
    const auto f =
        features_of<T>(tabulate(1024, [](double i) { return std::sin(step * i + 0.3); }));
    CHECK(f("acf_timescale") == Near{std::acos(std::exp(-1)) / step, 0.03});
    CHECK(f("acf_first_min") == 16);
    CHECK(f("ami_timescale") == 8 - 1);
    CHECK(f("periodicity") == 32 - 1);
    CHECK(f("centroid_freq") == Near{step, 1e-4});
    CHECK(f("low_freq_power") == Near{1023.0 / 1024, 2e-4});
    CHECK(f("stretch_high") == 16 + 1);
    CHECK(f("stretch_decreasing") == 16 + 1);
    CHECK(f("trev") == Near{0, 1e-4});
    // The forecast is the sine two steps late, shrunk by the mean.
    const double gain = (1 + 2 * std::cos(step)) / 3;
    CHECK(f("forecast_error") ==
          Near{std::sqrt(1 + gain * gain - 2 * gain * std::cos(2 * step)), 1e-3});
}

TEST_CASE_TEMPLATE("catch22 of a ramp", T, double, float, Q16) {
    const auto f = features_of<T>(tabulate(300, [](double i) { return i; }));
    const double step = 1 / std::sqrt(300.0 * 301 / 12);
    CHECK(f("mode_5") == Near{0, 1e-3});  // every bin ties
    CHECK(f("outlier_timing_pos") == Near{0.75, 0.02});
    CHECK(f("outlier_timing_neg") == Near{-0.75, 0.02});
    CHECK(f("high_fluctuation") == 0);
    CHECK(f("stretch_high") == 149);
    CHECK(f("trev") == Near{std::pow(step, 3), test::rounding<T>});
    CHECK(f("entropy_pairs") ==
          Near{(3 * 99 * std::log(299.0 / 99) + 2 * std::log(299)) / 299, test::rounding<T>});
    CHECK(f("periodicity") == 0);
    CHECK(f("embedding_dist") == 0);
}

TEST_CASE_TEMPLATE("catch22 of a cycle of three values", T, double, float, Q16) {
    const auto f = features_of<T>(tabulate(300, [](double i) { return std::fmod(i, 3); }));
    const double sd = std::sqrt(200.0 / 299);
    CHECK(f("high_fluctuation") == 1);
    CHECK(f("whiten_timescale") == 1);
    CHECK(f("trev") == Near{(200 - 99 * 8) / 299.0 / std::pow(sd, 3), 1e-3});
    CHECK(f("ami2") == Near{std::log(3), 1e-3});
    CHECK(f("transition_variance") == Near{3 / 27.0, 1e-3});
    // The steps are sqrt(2) a third of the time, and otherwise sqrt(5), in two of the bins.
    const double low = std::numbers::sqrt2 / sd;
    const double high = std::sqrt(5) / sd;
    const double scale = (100 * low + 198 * high) / 298;
    const std::array shares{100 / 298.0, 0.0, 0.0, 0.0, 198 / 298.0};
    double misfit = 0;
    for (std::size_t bin = 0; bin < shares.size(); ++bin) {
        const double centre = std::lerp(low, high, (real(bin) + 0.5) / 5);
        misfit += std::abs(shares[bin] - std::exp(-centre / scale) / scale) / 5;
    }
    CHECK(f("embedding_dist") == Near{misfit, test::rounding<T>});
}

TEST_CASE_TEMPLATE("the scaling of a sine breaks near its period", T, double, float, Q16) {
    // The widths run from 5 to 1,000, and the detrended analysis takes every other value.
    const auto f = features_of<T>(tabulate(2000, [](double i) { return test::sine(1 / 90.0, i); }));
    CHECK(f("rs_range") == Near{std::log(90.0 / 5) / std::log(200), 0.06});
    CHECK(f("dfa") == Near{std::log(45.0 / 5) / std::log(200), 0.06});
}

TEST_CASE_TEMPLATE("the Hartley transform matches its definition", T, double, Q16) {
    test::Random random(1);
    const auto x = tabulate(64, [&](double) { return test::wide(T(random.normal())); });
    const auto wanted = tabulate(64, [&](double k) {
        double sum = 0;
        for (std::size_t i = 0; i < x.size(); ++i)
            sum += x[i] * std::numbers::sqrt2 * std::sin(2 * pi * k * real(i) / 64 + pi / 4);
        return sum;
    });
    std::vector<T> h(x.begin(), x.end());
    detail::series::hartley_transform<T>(h);
    CHECK(test::worst_difference(h, wanted) < test::rounding<T>);
}

TEST_CASE_TEMPLATE("catch22 refuses what has no features", T, double, float, Q16) {
    auto series = tabulate(20, [](double i) { return i; });
    CHECK(run<T>({}).error() == Error::too_short);
    CHECK(run<T>({series.begin(), series.begin() + 9}).error() == Error::too_short);
    CHECK(run<T>(std::vector(20, 0.1)).error() == Error::bad_argument);
    std::vector<T> workspace(catch22_workspace(20) - 1);
    CHECK(catch22<T>(std::vector<T>(20), workspace).error() == Error::small_workspace);
    if constexpr (std::floating_point<T>) {
        for (const double bad : {double{NAN}, HUGE_VAL, -HUGE_VAL}) {
            series[7] = bad;
            CHECK(run<T>(series).error() == Error::bad_argument);
        }
    } else {
        CHECK(run<T>(tabulate(16'384, [](double i) { return i; })).error() == Error::bad_argument);
    }
}

TEST_CASE_TEMPLATE("awkward series have finite features, and units do not matter", T, float, Q16) {
    const double tiny = std::floating_point<T> ? 0x1p-120 : 0x1p-16;
    const double huge = std::floating_point<T> ? 0x1p126 : 0x1p14;
    test::Random random(1);
    for (std::size_t trial = 0; trial < 240; ++trial) {
        // From one spike or one step to noise of three levels, at every short length.
        const std::size_t length = 10 + trial / 3;
        const double at = real(1 + random.below(length - 1));
        const auto series = tabulate(length, [&](double i) {
            if (trial % 3 == 0) return i == at ? -1.0 : 0.0;
            if (trial % 3 == 1) return i < at ? -1.0 : 1.0;
            return real(random.below(3)) - 1;
        });
        const auto in_units = [&](double unit) {
            return run<T>(tabulate(
                length, [&](double i) { return unit * series[static_cast<std::size_t>(i)]; }));
        };
        for (const double unit : {tiny, huge}) {
            const auto values = in_units(unit);
            REQUIRE(values);
            CHECK(std::ranges::all_of(*values, [](T x) { return abs(x) <= T(100); }));
            CHECK((*values)[8] == Near{test::wide((*in_units(1))[8]), 1e-3});
        }
    }
}

TEST_CASE_TEMPLATE("Kasbekar's features follow the latest sound stretch", T, float, Q16) {
    using F = Catch22Features;
    static_assert(FeatureSet<F, T> && sizeof(F::State<T>) < 2400);
    Heartbeat<T> beat{};
    beat.pulse_age_ticks = T(80);
    beat.interval_s = T(0.8);
    beat.foot_arrival_time_s = T(0.25);
    beat.ppg_level = T(7);

    F::State<T> state;
    feed_pulses(state, 1500);
    const std::size_t allocations = test::allocations();
    auto x = state.measure(beat);
    CHECK(test::allocations() == allocations);
    CHECK(x[18] == T(25 - 1));                             // the period at 31.25 Hz
    CHECK(x[F::ppg_sd] == Near{2 / std::sqrt(12), 0.02});  // the stretch is not whole pulses
    CHECK(x[F::ppg_mean] == T(7));
    CHECK(x[F::arrival_foot] == T(0.25));
    CHECK(x[F::heart_rate] == Near{75, 0.01});
    CHECK(x[F::rise_time] == Near{0.2, 0.01});
    CHECK(x[F::fall_time] == Near{0.6, 0.01});
    CHECK(x[F::amplitude] == Near{2, 0.02});
    CHECK(x[F::rise_slope] == Near{10, 0.3});
    CHECK(x[F::age] == missing<T>);
    CHECK(x[F::male] == missing<T>);

    // After a fault, nothing from before it counts.
    beat.person = {61, Sex::female};
    state.step({T{}, T(9), false});
    feed_pulses(state, ticks(4) - 1);
    x = state.measure(beat);
    CHECK(std::ranges::count(x, missing<T>) == 23);
    CHECK(x[F::age] == T(61));
    CHECK(x[F::male] == T{});

    F::State<T> fresh;
    feed_pulses(fresh, ticks(4) - 1);
    feed_pulses(fresh, 100);
    feed_pulses(state, 100);
    CHECK(state.measure(beat) == fresh.measure(beat));
    CHECK(std::ranges::count(state.measure(beat), missing<T>) == 0);
}

TEST_CASE("the stretch stays in order as its ring turns") {
    detail::CleanSegment<double> stretch;
    for (std::size_t i = 1; i <= 3000; ++i) {
        stretch.step({0, real(i), true});
        if (i % 500 != 0) continue;
        const auto kept = stretch.in_order();
        const auto wanted = tabulate(std::min<std::size_t>(i / 4, 160), [&](double k) {
            return real(i) - 1.5 - 4 * (real(kept.size()) - 1 - k);
        });
        CHECK(test::worst_difference(kept, wanted) == 0);
    }
}

}  // namespace catch22_tests
