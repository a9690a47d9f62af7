// One simulated recording, as different sensors would have logged it.

#include <functional>
#include <string>
#include <utility>

#include "cuffless/host/export.hpp"
#include "support/simulated.hpp"

using namespace cuffless;
using host::Session;

namespace {

const Session& clean() {
    static const test::Wear wear(4);
    return wear.session;
}

host::Image fit(const std::string& method, const Session& session) {
    return methods::named(method).fit({&session, 1}, {});
}

/// Each maps a value and its time to a new value.
Session changed(auto ecg, auto ppg, Session session = clean()) {
    for (std::size_t i = 0; i < session.ppg.samples.size(); ++i) {
        const double t = test::real(i) / session.rate_hz;
        session.ecg.samples[i] = ecg(session.ecg.samples[i], t);
        session.ppg.samples[i] = ppg(session.ppg.samples[i], t);
    }
    return session;
}

auto times(double gain) {
    return [=](double x, double) { return gain * x; };
}
auto counts(double gain, double offset) {
    return [=](double x, double) { return std::round(offset + gain * x); };
}
auto plus_sine(double size, double hz) {
    return [=](double x, double t) { return x + size * test::sine(hz, t + 0.001); };
}

/// By Lanczos's kernel, which shares nothing with the library's resampler, and with no anti-alias
/// filter, as a converter has none.
std::vector<double> resampled(const std::vector<double>& x, double from_hz, double to_hz) {
    constexpr int lobes = 4;
    const auto sinc = [](double u) {
        return u == 0 ? 1 : test::sine(0.5, u) / (std::numbers::pi * u);
    };
    std::vector<double> y(static_cast<std::size_t>(test::real(x.size()) * to_hz / from_hz));
    for (std::size_t i = 0; i < y.size(); ++i) {
        const double at = test::real(i) * from_hz / to_hz;
        double weights = 0;
        for (int k = 1 - lobes; k <= lobes; ++k) {
            const double j = std::floor(at) + k;
            const double weight = sinc(at - j) * sinc((at - j) / lobes);
            y[i] +=
                weight * x[static_cast<std::size_t>(std::clamp(j, 0.0, test::real(x.size() - 1)))];
            weights += weight;
        }
        y[i] /= weights;
    }
    return y;
}

Session at_rate(double rate_hz) {
    Session session = clean();
    for (auto* signal : {&session.ecg, &session.ppg, &session.abp})
        signal->samples = resampled(signal->samples, session.rate_hz, rate_hz);
    session.rate_hz = rate_hz;
    return session;
}

/// The mean distance from the clean recording's estimates. Nearly every beat must have one.
double distance_mmhg(const std::string& method, const Session& fitted_on, const Session& run_on) {
    static const auto by_pat = test::estimate(fit("pat", clean()), clean());
    static const auto by_ann = test::estimate(fit("ann", clean()), clean());
    std::string warnings;
    const auto beats = test::estimate(fit(method, fitted_on), run_on,
                                      {.warn = [&](const std::string& line) { warnings += line; }});
    const auto agreement = host::compare_beats(method == "pat" ? by_pat : by_ann, beats);
    CHECK(warnings == "");
    CHECK(agreement.beats > 280);
    CHECK(agreement.unmatched <= 3);
    return agreement.mean_mmhg;
}

void check_same(const std::string& form, const Session& fitted_on, const Session& run_on,
                double within_mmhg = 1) {
    for (const std::string method : {"pat", "ann"}) {
        INFO(form, ", by ", method);
        CHECK(distance_mmhg(method, fitted_on, run_on) < within_mmhg);
    }
}

void check_same(const std::string& form, const Session& session, double within_mmhg = 1) {
    check_same(form, session, session, within_mmhg);
}

}  // namespace

TEST_CASE("any scale, offset and sign give the clean recording's estimates") {
    check_same("volts", changed(times(1e-3), times(1e-6)));
    check_same("24-bit counts", changed(counts(-21'000, 8e6), counts(-300, 130'000)));
    check_same("a mean of counts on a huge offset",
               changed(times(1), [](double x, double) { return 4e9 + 900 * x; }));

    Session in_kpa = changed(times(-1), times(-1));
    in_kpa.abp.unit = "kPa";
    for (double& x : in_kpa.abp.samples) x *= 0.133322;
    check_same("upside down, in kPa", in_kpa, 0.05);
}

TEST_CASE("fit stores each channel's sign, and estimate names the channel that has changed") {
    const auto model = fit("pat", changed(times(-1), times(1)));
    CHECK(host::find_sensors(model).ecg.sign == -1);
    CHECK(host::find_sensors(model).ppg.sign == 1);

    const auto only_warning = [&](double ecg_gain, double ppg_gain) {
        std::vector<std::string> lines;
        test::estimate(model, changed(times(ecg_gain), times(ppg_gain)),
                       {.warn = [&](const std::string& line) { lines.push_back(line); }});
        REQUIRE(lines.size() == 1);
        return doctest::String(lines[0].c_str());
    };
    CHECK(only_warning(1, 1) == doctest::Contains("'ECG' looks upside down"));
    CHECK(only_warning(-1, -1) == doctest::Contains("'PPG' looks upside down"));
    CHECK(only_warning(-1e-3, 1) == doctest::Contains("beats in 'ECG' are"));
    CHECK(only_warning(-1, 10) == doctest::Contains("beats in 'PPG' are"));
}

TEST_CASE("any rate gives the clean recording's estimates, also if the fit was at another") {
    const Session slowest = at_rate(100);
    const Session fastest = at_rate(2000);
    check_same("100 Hz", slowest);
    check_same("499.3 Hz", at_rate(499.3));
    check_same("2 kHz, then 100 Hz", fastest, slowest);
    check_same("100 Hz, then 2 kHz", slowest, fastest);
}

TEST_CASE("a PPG at 25 or 50 Hz gives nearly the same estimates") {
    for (const double rate_hz : {25.0, 50.0}) {
        Session session = clean();
        session.ppg.samples = resampled(resampled(session.ppg.samples, 125, rate_hz), rate_hz, 125);
        check_same(std::to_string(rate_hz), session);
    }
}

TEST_CASE("mains and a wandering baseline leave the estimates as they were") {
    check_same("50 Hz", changed(plus_sine(0.5, 50), plus_sine(0.5, 50)));
    check_same("60 Hz", changed(plus_sine(0.5, 60), plus_sine(0.5, 60), at_rate(250)));
    check_same("60 Hz, aliased", changed(plus_sine(0.2, 60), plus_sine(0.2, 60), at_rate(100)));
    check_same("drift", changed(plus_sine(2, 0.05), plus_sine(2, 0.04)));
    check_same("breathing", changed(plus_sine(0.5, 0.3), plus_sine(0.2, 0.2)));
}
