#include "cuffless/host/fit/fit.hpp"
#include "cuffless/host/fit/beat_network.hpp"
#include "cuffless/host/fit/linear.hpp"
#include "cuffless/host/open_monitor.hpp"

#include "cuffless/cuffless.hpp"
#include "cuffless/host/export.hpp"
#include "support/simulated.hpp"

namespace fit_tests {

using namespace cuffless;
using test::Near;

namespace {

using Small = Monitor<float, EcgPpgFrontEnd<125>, CovarianceIntersection<InverseVariance>,
                      WithInterval<BeatNetwork<BeatSummary, 2, 5>, ConstantInterval>>;

host::Image fit_one(const host::Session& session, const host::FitOptions& options = {}) {
    return host::fit<Small>({&session, 1}, options);
}

}  // namespace

TEST_CASE("one seed gives one model, on any number of threads") {
    const test::Wear wear(3);
    const auto model = fit_one(wear.session, {.threads = 1});
    CHECK(model == fit_one(wear.session, {.threads = 3}));
    CHECK(model != fit_one(wear.session, {.seed = 2}));
}

TEST_CASE("a PPG that lags by more than a beat is paired with the right one") {
    const auto arrival_s = [](double delay_s) {
        const test::Wear wear(2, {.heart_rate_bpm = 100, .ppg_delay_s = delay_s});
        return host::calibrate<EcgPpgFrontEnd<125>>({&wear.session, 1})
            .examples.at(50)
            .beat.arrival_time_s;
    };
    CHECK(arrival_s(0.8) == Near{arrival_s(0) + 0.8, 0.005});
}

TEST_CASE("the arrival-time model recovers the simulator's law") {
    const test::Wear wear(10);
    const auto calibration = host::calibrate<EcgPpgFrontEnd<125>>({&wear.session, 1});
    // The time to the foot falls by 0.6% a mmHg, and is about three quarters of the time to half
    // rise.
    CHECK(host::Trainer<PatLog>::fit(calibration, {}).model->slopes.systolic[0] ==
          Near{-1 / (0.006 * 0.75), 30});
}

TEST_CASE("raw counts, upside down and on a large offset, give the same pressures") {
    const test::Wear wear(3);
    host::Session raw = wear.session;
    for (double& x : raw.ecg.samples) x = std::round(-50'000 * x);
    for (double& x : raw.ppg.samples) x = std::round(130'000 - 400 * x);
    const auto model = fit_one(raw);
    CHECK(host::find_sensors(model).ppg.sign == -1);
    CHECK(host::counts_per_unit(model).ppg == 1);
    const auto agreement =
        host::compare_beats(host::estimate<Small>(model, raw),
                            host::estimate<Small>(fit_one(wear.session), wear.session));
    CHECK(agreement.unmatched == 0);
    CHECK(agreement.worst_value_mmhg < 1);

    std::string warnings;
    host::estimate<Small>(model, wear.session,
                          {.warn = [&](const std::string& line) { warnings += line; }});
    CHECK(warnings.find("upside down") != std::string::npos);
    CHECK(warnings.find("check its units") != std::string::npos);
}

TEST_CASE("a flushed or damped line is not learnt from") {
    test::Wear wear(3);
    auto& line = wear.session.abp.samples;
    for (std::size_t i = ticks(40); i < ticks(45); ++i) line[i] = 300;
    for (std::size_t i = ticks(90); i < ticks(120); ++i) line[i] = 90 + 0.3 * (line[i] - 90);
    const auto calibration = host::calibrate<EcgPpgFrontEnd<125>>({&wear.session, 1});
    CHECK(calibration.examples.size() > 160);
    for (const auto& example : calibration.examples) {
        CHECK(example.reference.systolic - example.reference.diastolic == Near{50, 25});
    }
}

TEST_CASE("folds are long runs of time, and too little calibration is refused") {
    const test::Wear wear(3);
    const auto examples = host::calibrate<EcgPpgFrontEnd<125>>({&wear.session, 1}).examples;
    int changes = 0;
    for (std::size_t i = 1; i < examples.size(); ++i)
        changes += examples[i].fold != examples[i - 1].fold ? 1 : 0;
    CHECK(changes == 9);
    CHECK_THROWS_WITH(fit_one(test::Wear(0.5).session),
                      doctest::Contains("too little calibration"));
}

}  // namespace fit_tests
