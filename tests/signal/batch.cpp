// The algorithms that work on a whole signal, against SciPy and PyWavelets.

#include "cuffless/signal/denoise.hpp"
#include "cuffless/signal/spline.hpp"
#include "support/expected.hpp"

namespace batch_tests {

using namespace cuffless;
using test::expected;
using test::Near;
using test::rounding;
using test::worst_difference;

namespace {

template <class T, class W>
void check_transform(const std::string& name) {
    const auto x = expected<T>("signals", "x");
    std::vector<T> workspace(wavelet_workspace(x.size(), 4));
    REQUIRE(Modwt<T, W>::of(x, 4, workspace));
    CHECK(worst_difference(std::span(workspace).first(5 * x.size()), expected("signals", name)) <
          rounding<T>);

    // Any length inverts, even one shorter than the filter.
    for (const std::size_t length : {1U, 7U, 95U}) {
        std::vector<T> again(length);
        Modwt<T, W>::of(std::span(x).first(length), 4, workspace)->invert(again);
        CHECK(worst_difference(again, std::span(x).first(length)) < rounding<T>);
    }
    CHECK(Modwt<T, W>::of(x, 5, workspace).error() == Error::small_workspace);
}

template <class T>
std::vector<T> sampled(auto signal) {
    std::vector<T> x(2500);
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = T(signal(test::real(i) / 125));
    return x;
}

template <class T>
double distance(const std::vector<T>& x, auto signal) {
    std::vector<double> errors;
    for (std::size_t i = 250; i + 250 < x.size(); ++i)
        errors.push_back(test::wide(x[i]) - signal(test::real(i) / 125));
    return host::detail::root_mean_square(errors);
}

}  // namespace

TEST_CASE_TEMPLATE("zero-phase filtering matches sosfiltfilt", T, double, float, Q16) {
    const auto band =
        quantise<T>(in_series(butterworth_high_pass<2>(2, 125), butterworth_low_pass<4>(7, 125)));
    auto x = expected<T>("signals", "x");
    std::array<T, zero_phase_workspace(3)> workspace{};
    REQUIRE(filter_zero_phase<T>(band, x, workspace));
    CHECK(worst_difference(x, expected("signals", "zero_phase")) < rounding<T>);
    CHECK(filter_zero_phase<T>(band, std::span(x).first(21), workspace).error() ==
          Error::too_short);
}

TEST_CASE_TEMPLATE("the spline baseline and the moments match SciPy's", T, double, float, Q16) {
    auto x = expected<T>("signals", "x");
    const auto [skewness, kurtosis] = shape_of<T>(x);
    CHECK(worst_difference(std::array{skewness, kurtosis}, expected("signals", "shape")) <
          rounding<T>);

    auto knots = expected<std::size_t>("signals", "knots");
    std::vector<T> workspace(spline_workspace(knots.size()));
    REQUIRE(remove_spline_baseline<T>(x, knots, workspace));
    CHECK(worst_difference(x, expected("signals", "spline")) < rounding<T>);
    knots[1] = knots[0];
    CHECK(remove_spline_baseline<T>(x, knots, workspace).error() == Error::bad_argument);
}

TEST_CASE_TEMPLATE("the wavelet transform matches PyWavelets, and inverts", T, double, float, Q16) {
    check_transform<T, Daubechies8>("db8");
    check_transform<T, Symlet4>("sym4");
}

TEST_CASE_TEMPLATE("shrinkage matches the posterior mean found by integration", T, double, Q16) {
    auto z = expected<T>("signals", "z");
    detail::shrink_level<T>(z, T(1));
    CHECK(worst_difference(z, expected("signals", "shrunk")) < 3e-3);
}

TEST_CASE_TEMPLATE("denoising and Lee's stages keep their band and drop the rest", T, float, Q16) {
    test::Random random(1);
    std::vector<T> workspace(wavelet_workspace(2500, 7));
    const auto pulse = [](double t) { return test::sine(1.5, t) + 0.4 * test::sine(3, t); };
    auto x = sampled<T>([&](double t) { return pulse(t) + 0.2 * random.normal(); });
    REQUIRE(denoise<Symlet4, T>(x, 5, workspace));
    CHECK(distance(x, pulse) < 0.08);

    x = sampled<T>(
        [&](double t) { return pulse(t) + 3 + 2 * test::sine(0.1, t) + 0.2 * random.normal(); });
    REQUIRE(lee_clean<T>(x, workspace));
    CHECK(distance(x, pulse) < 0.1);

    const auto slow = [](double t) { return test::sine(0.8, t); };
    for (const std::size_t levels : {6U, 7U}) {
        x = sampled<T>(slow);
        REQUIRE(lee_clean<T>(x, workspace, levels));
        CHECK((distance(x, slow) < 0.05) == (levels == 7));  // the paper's six lose a slow pulse
    }

    const auto qrs = [](double t) { return test::sine(16, t); };
    x = sampled<T>([&](double t) { return qrs(t) + test::sine(2, t) + test::sine(55, t); });
    REQUIRE(lee_emphasise_qrs<T>(x, workspace));
    CHECK(distance(x, qrs) < 0.02);
}

}  // namespace batch_tests
