// One simulated recording, as different sensors would have logged it.

#include <map>
#include <string>

#include "cuffless/host/export.hpp"
#include "support/simulated.hpp"

namespace sensors_tests {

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

/// Fits on one form of the recording and runs on another, where nearly every beat must have the
/// clean recording's estimate.
void check_same(const std::string& method, const Session& fitted_on, const Session& run_on,
                double within_mmhg = 1) {
    static std::map<std::string, test::Beats> expected;
    if (!expected.contains(method))
        expected[method] = test::estimate(fit(method, clean()), clean());
    std::string warnings;
    const auto beats = test::estimate(fit(method, fitted_on), run_on,
                                      {.warn = [&](const std::string& line) { warnings += line; }});
    const auto agreement = host::compare_beats(expected[method], beats);
    CAPTURE(method);
    CHECK(warnings == "");
    CHECK(agreement.beats > 280);
    CHECK(agreement.unmatched <= 3);
    CHECK(agreement.mean_mmhg < within_mmhg);
}

/// The network is slow to fit, so it takes only the first form.
void check_forms(const std::vector<Session>& forms) {
    for (std::size_t i = 0; i < forms.size(); ++i) {
        CAPTURE(i);
        check_same("pat", forms[i], forms[i]);
        if (i == 0) check_same("ann", forms[i], forms[i]);
    }
}

}  // namespace

TEST_CASE("any scale, offset and sign give the clean recording's estimates") {
    check_forms({changed(counts(-21'000, 8e6), counts(-300, 130'000)),
                 changed(times(1e-3), times(1e-6)),
                 changed(times(1), [](double x, double) { return 4e9 + 900 * x; })});

    Session in_kpa = changed(times(-1), times(-1));
    in_kpa.abp.unit = "kPa";
    for (double& x : in_kpa.abp.samples) x *= 0.133322;
    check_same("pat", in_kpa, in_kpa, 0.05);
}

TEST_CASE("fit stores each channel's sign, and estimate names the channel that has changed") {
    const auto model = fit("pat", changed(times(-1), times(1)));
    CHECK(host::find_sensors(model).ecg.sign == -1);
    CHECK(host::find_sensors(model).ppg.sign == 1);

    const auto first_warning = [&](double ecg_gain, double ppg_gain) {
        std::vector<std::string> lines;
        test::estimate(model, changed(times(ecg_gain), times(ppg_gain)),
                       {.warn = [&](const std::string& line) { lines.push_back(line); }});
        REQUIRE_FALSE(lines.empty());
        return doctest::String(lines[0].c_str());
    };
    CHECK(first_warning(1, 1) == doctest::Contains("'ECG' looks upside down"));
    CHECK(first_warning(-1, -1) == doctest::Contains("'PPG' looks upside down"));
    CHECK(first_warning(-1e-3, 1) == doctest::Contains("beats in 'ECG' are"));
    CHECK(first_warning(-1, 10) == doctest::Contains("beats in 'PPG' are"));
}

TEST_CASE("any rate gives the clean recording's estimates, also if the fit was at another") {
    const Session slowest = at_rate(100);
    const Session fastest = at_rate(2000);
    check_forms({slowest, at_rate(499.3), fastest});
    check_same("pat", fastest, slowest);
    check_same("pat", slowest, fastest);
}

TEST_CASE("a PPG at 25 or 50 Hz gives nearly the same estimates") {
    const auto with_ppg_at = [](double rate_hz) {
        Session session = clean();
        session.ppg.samples = resampled(resampled(session.ppg.samples, 125, rate_hz), rate_hz, 125);
        return session;
    };
    check_forms({with_ppg_at(25), with_ppg_at(50)});
}

TEST_CASE("mains and a wandering baseline leave the estimates as they were") {
    const Session breathing = changed(plus_sine(0.5, 0.3), plus_sine(0.2, 0.2));
    check_forms({changed(plus_sine(0.5, 50), plus_sine(0.5, 50), breathing),
                 changed(plus_sine(0.5, 60), plus_sine(0.5, 60), at_rate(250)),
                 changed(plus_sine(0.2, 60), plus_sine(0.2, 60), at_rate(100)),  // aliased
                 changed(plus_sine(2, 0.05), plus_sine(2, 0.04))});
}

}  // namespace sensors_tests
