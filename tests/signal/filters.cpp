#include <complex>

#include "cuffless/beat/channel.hpp"
#include "cuffless/signal/design.hpp"
#include "cuffless/signal/resampler.hpp"
#include "support/numbers.hpp"

namespace filters_tests {

using namespace cuffless;
using test::Near;
using test::wide;

namespace {

constexpr double rate = 125;

/// The gain of the running filter on a sine, once that has settled.
template <class T, std::size_t N>
double measured_gain(const Cascade<double, N>& design, double hz) {
    const auto cascade = quantise<T>(design);
    BiquadFilter<T, N> filter;
    std::complex<double> sum;
    constexpr int length = 2500;
    for (int i = -2 * length; i < length; ++i) {
        const double y = wide(filter.push(cascade, T(test::sine(hz, i / rate))));
        if (i >= 0) sum += std::polar(1.0, 2 * std::numbers::pi * hz * i / rate) * y;
    }
    return 2 * std::abs(sum) / length;
}

double warped(double hz) { return std::tan(std::numbers::pi * hz / rate); }
double butterworth_gain(double ratio, int order) {
    return 1 / std::sqrt(1 + std::pow(ratio, 2 * order));
}

}  // namespace

TEST_CASE_TEMPLATE("filters match their closed-form response", T, double, float, Q16) {
    for (const double hz : {0.1, 0.5, 2.0, 10.0, 25.0, 49.0, 50.0, 60.0}) {
        CAPTURE(hz);
        const double low = warped(hz) / warped(10);
        const double high = warped(0.5) / warped(hz);
        CHECK(measured_gain<T>(butterworth_low_pass<1>(10, rate), hz) ==
              Near{butterworth_gain(low, 1), 1e-4});
        CHECK(measured_gain<T>(butterworth_low_pass<5>(10, rate), hz) ==
              Near{butterworth_gain(low, 5), 1e-4});
        CHECK(measured_gain<T>(butterworth_high_pass<3>(0.5, rate), hz) ==
              Near{butterworth_gain(high, 3), 3e-4});
        CHECK(measured_gain<T>(
                  in_series(butterworth_high_pass<2>(0.5, rate), butterworth_low_pass<4>(10, rate)),
                  hz) == Near{butterworth_gain(low, 4) * butterworth_gain(high, 2), 3e-4});

        const double angle = 2 * std::numbers::pi * hz / rate;
        const double distance = std::cos(angle) - std::cos(2 * std::numbers::pi * 50 / rate);
        CHECK(measured_gain<T>(notch(50, 2, rate), hz) ==
              Near{std::abs(distance) / std::hypot(distance, warped(2) * std::sin(angle)), 1e-4});
    }
}

TEST_CASE("a low cut-off in fixed point has no limit cycle, offset or noise to speak of") {
    const auto design = butterworth_high_pass<2>(0.05, rate);
    const auto cascade = quantise<Q16>(design);
    BiquadFilter<Q16, 1> fixed;
    BiquadFilter<double, 1> exact;
    test::Random random(1);
    double worst = 0;
    for (int i = 0; i < 20'000; ++i) {
        const Q16 x(random.normal());
        worst =
            std::max(worst, std::abs(wide(fixed.push(cascade, x)) - exact.push(design, wide(x))));
    }
    CHECK(worst < 1e-4);

    for (const Q16 offset : {Q16(1234.567), Q16{}, Q16::lowest()}) {
        int moving = 0;
        for (int i = 0; i < 60'000; ++i)
            moving += fixed.push(cascade, offset) != Q16{} && i > 30'000 ? 1 : 0;
        CHECK(moving == 0);
    }
}

TEST_CASE_TEMPLATE("resampling keeps the time and size of what passes, from any rate", T, float,
                   Q16) {
    for (const double from : {62.5, 100.0, 125.0, 128.0, 360.0, 499.3, 2000.0}) {
        CAPTURE(from);
        Resampler<T> resampler{SampleRate(from), SampleRate(rate)};
        int outputs = 0;
        double worst = 0;
        for (int i = 0; i < 100 * from; ++i) {
            const double alias = from > 300 ? 0.5 * test::sine(120, i / from) : 0;
            resampler.push(T(test::sine(3, i / from) + alias));
            for (; resampler.ready(); ++outputs) {
                const double error =
                    std::abs(wide(resampler.pop()) - test::sine(3, outputs / rate));
                if (outputs > rate) worst = std::max(worst, error);
            }
        }
        CHECK(worst < 0.003);
        CHECK(outputs == Near{100 * rate - 2, 2});
    }
}

TEST_CASE_TEMPLATE("a slow sensor's band is that of the analysis rate", T, float, Q16) {
    const auto compare = []<class B>(B /*band*/, double from) {
        CAPTURE(from);
        detail::BandFilter<T, B> band{SampleRate(from)};
        Resampler<double> resampler{SampleRate(from), SampleRate(rate)};
        const auto design = in_series(B::high_pass, B::low_pass);
        BiquadFilter<double, design.size()> exact;
        double worst = 0;
        for (int i = 0; i < 60 * from; ++i) {
            const double t = i / from;
            const double x = t + test::sine(0.25, t) + test::sine(1.2, t) + 0.2 * test::sine(7, t);
            band.push(T(x));
            for (resampler.push(x); resampler.ready();) {
                const double error = wide(band.pop()) - exact.push(design, resampler.pop());
                if (t > 5) worst = std::max(worst, std::abs(error));
            }
            REQUIRE(!band.ready());
        }
        CHECK(worst < 5e-4 + 8 / (from * from));  // rounding, and the warping of the high-pass
    };
    for (const double from : {25.0, 29.97, 62.5, 100.0}) {
        compare(PpgBand{}, from);
        compare(EcgBand{}, from);
    }
}

}  // namespace filters_tests
