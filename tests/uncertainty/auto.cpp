// The method `auto`, and conformal intervals.

#include <Eigen/Cholesky>

#include "cuffless/host/convert.hpp"
#include "cuffless/host/fit/solvers/kernel_ridge.hpp"
#include "cuffless/presets/auto.hpp"
#include "support/simulated.hpp"

namespace auto_tests {

using namespace cuffless;
using test::Near;

namespace {

double median_sd(const test::Beats& beats, double from_s, double to_s) {
    std::vector<double> sds;
    for (const auto& beat : test::with_pressure(beats, from_s, to_s))
        sds.push_back(beat.systolic.sd);
    return host::detail::median(sds);
}

}  // namespace

TEST_CASE("with every row a centre, kernel ridge regression is the textbook's") {
    constexpr Eigen::Index rows = 40;
    test::Random random(3);
    const Eigen::MatrixXf x =
        Eigen::MatrixXf::NullaryExpr(rows, 30, [&] { return static_cast<float>(random.normal()); });
    const Eigen::MatrixXd y =
        (x.col(0).array() * x.col(1).array() + x.col(2).array()).cast<double>();

    const host::detail::KernelRidge regression(x, y, std::vector<std::size_t>(rows), rows);

    // A large constant in the kernel leaves the intercept free.
    constexpr double ridge = 1e-3;
    const Eigen::MatrixXd wide = x.cast<double>();
    const auto gaussians = [&](const Eigen::MatrixXd& centres) {
        return Eigen::MatrixXd(
            Eigen::MatrixXd::NullaryExpr(rows, rows, [&](Eigen::Index i, Eigen::Index c) {
                return std::exp(-double{regression.gamma} *
                                (wide.row(i) - centres.row(c)).squaredNorm());
            }));
    };
    const Eigen::MatrixXd kernel =
        (gaussians(wide) + 0.1 * rows / wide.squaredNorm() * wide * wide.transpose()).array() + 1e4;
    const Eigen::MatrixXd expected =
        kernel * (kernel + ridge * rows * Eigen::MatrixXd::Identity(rows, rows)).llt().solve(y);
    const Eigen::VectorXd weights = regression.solve(ridge);
    const Eigen::VectorXd found =
        (gaussians(regression.centres.cast<double>()) * weights.head(rows) +
         wide * weights.segment(rows, 30))
            .array() +
        weights[rows + 30];
    CHECK((found - expected).cwiseAbs().maxCoeff() < 0.02);
    CHECK((found - y).cwiseAbs().maxCoeff() > 0.2);
}

TEST_CASE("in fixed point the centres take a byte each, and give the bits that two would") {
    using InFixed = AutoMonitor<Q16>;
    using Wide = std::tuple_element_t<3, InFixed::Sections>;
    using Fitted = std::tuple_element_t<3, AutoMonitor<float>::Sections>;
    const auto model = test::fitted("auto");
    const auto packed = host::convert<InFixed>(model);

    auto reader = *ImageReader::open(packed);
    host::ImageWriter<Q16> writer;
    writer.add(**reader.next<InFixed::Header>()).add(**reader.next<Sensors>());
    writer.add(**reader.next<ModelOf<StandardCuff, Q16>>());
    writer.add(
        *host::convert_parameters<Wide>(**ImageReader(*ImageReader::open(model)).find<Fitted>()));
    writer.add(**reader.find<std::tuple_element_t<0, InFixed::Supplements>>());
    const auto wide = writer.add(**reader.find<detail::FrontEndRecord>()).finish();
    CHECK(wide.size() - packed.size() == 201 * 96);

    const auto samples = test::Wear(1).samples(model);
    const auto beats_of = [&](const host::Image& image) {
        test::Beats beats;
        methods::named("auto")
            .open(image, host::Arithmetic::fixed, analysis_rate_hz)
            ->push(samples, [&](const Beat<double>& beat) { beats.push_back(beat); }, {});
        return beats;
    };
    CHECK(test::with_pressure(beats_of(packed)).size() > 30);
    CHECK(beats_of(packed) == beats_of(wide));
}

TEST_CASE("the interval holds, and widens with time worn and with unfamiliar pulses") {
    const auto model = test::fitted("auto");
    test::Wear wear(20);
    const auto beats = test::with_pressure(test::estimate(model, wear.session));
    const auto inside = std::ranges::count_if(beats, [&](const auto& beat) {
        const double truth = wear.truth_of(beat).systolic;
        return beat.systolic.low <= truth && truth <= beat.systolic.high;
    });
    CHECK(static_cast<double>(inside) > 0.9 * test::real(beats.size()));
    CHECK(median_sd(beats, 900, 1200) > median_sd(beats, 0, 240) + 1);

    const auto fast = test::estimate(model, test::Wear(2, {.heart_rate_bpm = 130}).session);
    CHECK(median_sd(fast, 0, 120) > 2 * median_sd(beats, 0, 120));
    CHECK(std::ranges::count(fast, Status::ok, &Beat<double>::status) == 0);
}

TEST_CASE("each doubling of the time that a calibration spans adds the same systolic variance") {
    const test::Wear wear(6);
    const auto last_beat = [&](std::size_t spanned_minutes) {
        host::Session ends = wear.session;
        for (auto* x : {&ends.ecg.samples, &ends.ppg.samples, &ends.abp.samples})
            x->insert(x->begin() + ticks(180), ticks(60) * (spanned_minutes - 6), host::no_value);
        const auto model = methods::named("auto").fit({&ends, 1}, {});
        return test::with_pressure(test::estimate(model, wear.session)).back();
    };
    const std::array beats{last_beat(21), last_beat(42), last_beat(84)};
    const auto added = [&](std::size_t i) {
        return std::pow(beats.at(i).systolic.sd, 2) - std::pow(beats.at(i - 1).systolic.sd, 2);
    };
    CHECK(beats[2].systolic.sd > 1.05 * beats[0].systolic.sd);
    CHECK(added(2) / added(1) == Near{1, 0.1});
    CHECK(beats[2].systolic.value == Near{beats[0].systolic.value, 0.1});
}

TEST_CASE("without an ECG, auto fits and runs on the PPG alone, in both scalars") {
    test::Wear wear(8);
    wear.session.ecg = {};
    host::Session calibration = wear.session;
    std::fill(calibration.abp.samples.begin() + ticks(300), calibration.abp.samples.end(),
              host::no_value);
    const auto model = methods::named("auto").fit({&calibration, 1}, {});
    const auto& validation = host::find_provenance(model)->validation.systolic;
    CHECK(validation.error_mmhg < 0.7 * validation.constant_error_mmhg);
    for (const auto arithmetic : {host::Arithmetic::floating, host::Arithmetic::fixed}) {
        const auto beats =
            test::with_pressure(test::estimate(model, wear.session, {}, arithmetic), 305);
        REQUIRE(beats.size() > 180);
        double error = 0;
        for (const auto& beat : beats)
            error += std::abs(beat.systolic.value - wear.truth_of(beat).systolic);
        CHECK(error / test::real(beats.size()) < 0.7 * validation.constant_error_mmhg);
    }
    CHECK_THROWS_WITH(test::estimate(test::fitted("auto"), wear.session),
                      doctest::Contains("needs an ECG"));
}

TEST_CASE("fit warns of a calibration with no skill or no range") {
    test::Wear wear(4);
    std::string warnings;
    const host::FitOptions options{.warn = [&](const std::string& line) { warnings += line; }};
    static_cast<void>(methods::named("auto").fit({&wear.session, 1}, options));
    CHECK(warnings.empty());

    // The same pulse at every beat, whatever the signals say.
    auto& line = wear.session.abp.samples;
    std::ranges::fill(line, 80);
    test::Random random(1);
    for (const auto& beat : wear.truth) {
        const double height = 40 + random.normal();
        const auto first = static_cast<std::size_t>((beat.time_s + 0.15) * 125);
        for (std::size_t i = 0; i < 40 && first + i < line.size(); ++i)
            line[first + i] += height * std::sin(test::real(i) * std::numbers::pi / 40);
    }
    static_cast<void>(methods::named("auto").fit({&wear.session, 1}, options));
    CHECK(warnings.find("no skill") != std::string::npos);
    CHECK(warnings.find("spans only") != std::string::npos);
}

TEST_CASE("a conformal fit holds 95% of the held-out errors, by stretching the interval alone") {
    const test::Wear wear(4);
    const auto& method = methods::named("pat");
    const auto conformal = method.fit({&wear.session, 1}, {.conformal = true});
    CHECK(host::find_provenance(conformal)->validation.diastolic.cover == Near{0.95, 0.005});
    const auto a = test::with_pressure(test::estimate(conformal, wear.session));
    const auto b =
        test::with_pressure(test::estimate(method.fit({&wear.session, 1}, {}), wear.session));
    CHECK(a.at(9).systolic.value == b.at(9).systolic.value);
    CHECK(a.at(9).systolic.sd != b.at(9).systolic.sd);
    CHECK(a.at(9).systolic.sd / b.at(9).systolic.sd ==
          Near{a.back().systolic.sd / b.back().systolic.sd, 1e-4});
}

}  // namespace auto_tests
