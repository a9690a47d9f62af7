// The thesis's variants on simulated data, in shapes small enough to fit quickly.

#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "cuffless/host/convert.hpp"
#include "cuffless/host/fit/corrected_narx.hpp"
#include "cuffless/host/fit/linear.hpp"
#include "cuffless/host/fit/mean_pressure.hpp"
#include "cuffless/presets/thesis.hpp"
#include "support/simulated.hpp"

namespace thesis_tests {

using namespace cuffless;
using test::Near;
using test::wide;

static_assert(EcgNarxMonitor<Q16>::has_waveform && EcgPpgNarxMonitor<Q16>::has_waveform &&
              PlainNarxMonitor<Q16>::has_waveform && NormalisedNarxMonitor<Q16>::has_waveform &&
              DeepNarxMonitor<Q16>::has_waveform && CorrectedNarxMonitor<Q16>::has_waveform);
static_assert(!DeepAnnMonitor<Q16>::has_waveform && !ShallowAnnMonitor<Q16>::has_waveform &&
              !PatLawMonitor<Q16, PatLaw::linear, ArrivalPoint::peak>::has_waveform);
static_assert(!PpgNarxMonitor<Q16>::FrontEndPolicy::uses_ecg);

// Variants of one size must not load each other's parameters.
static_assert(ModelOf<PatLog, Q16>::id != ModelOf<Pat<PatLaw::linear>, Q16>::id);
static_assert(ModelOf<PatLog, Q16>::id != ModelOf<Pat<PatLaw::log, ArrivalPoint::foot>, Q16>::id);
static_assert(ModelOf<Narx<19, 20, 5>, Q16>::id !=
              ModelOf<Narx<19, 20, 5, NarxInputs{.ppg = Taps::plain}>, Q16>::id);

namespace {

/// Systolic, diastolic and mean, for each beat.
using Table = std::vector<std::array<double, 3>>;

double mean_miss(const Table& a, const Table& b, std::size_t p) {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i) sum += std::abs(a[i][p] - b.at(i)[p]);
    return sum / test::real(a.size());
}

/// One person, whose arterial line is taken out after five minutes of eight.
struct Wearer {
    static constexpr double calibration_s = 300;

    host::Calibration calibration;
    Table truth;     ///< Of the beats after that.
    Table constant;  ///< The calibration's mean, for each of them.
    std::vector<double> calibration_means;
    std::vector<double> pressure;  ///< All eight minutes.

    Wearer() {
        const test::Wear wear(8);
        pressure = wear.session.abp.samples;
        host::Session session = wear.session;
        std::ranges::fill(std::span(session.abp.samples).subspan(ticks(calibration_s)), NAN);
        calibration = host::calibrate<EcgPpgFrontEnd<125>>({&session, 1});

        std::array<double, 3> level{};
        for (const host::TracedBeat& traced : calibration.traces[0].beats) {
            const auto beat = std::ranges::lower_bound(wear.truth, traced.time_s() - 0.1, {},
                                                       &host::SimulatedBeat::time_s);
            // The simulator starts each cycle of pressure 0.15 s after its R peak.
            const auto foot = [&](auto at) {
                return pressure.begin() + std::lround((at->time_s + 0.15) * 125);
            };
            if (is_later(traced) || traced.reference) {
                const std::array mmhg{beat->systolic, beat->diastolic,
                                      std::accumulate(foot(beat), foot(beat + 1), 0.0) /
                                          wide(foot(beat + 1) - foot(beat))};
                if (traced.reference) {
                    calibration_means.push_back(mmhg[2]);
                    for (std::size_t p = 0; p < 3; ++p)
                        level[p] += mmhg[p] / test::real(calibration.examples.size());
                } else {
                    truth.push_back(mmhg);
                }
            }
        }
        constant.assign(truth.size(), level);
    }

    static bool is_later(const host::TracedBeat& traced) {
        return traced.time_s() > calibration_s && traced.time_s() < 475;
    }

    /// Error over the constant's; under 1 is skill.
    [[nodiscard]] double ratio(const Table& estimates, std::size_t p) const {
        return mean_miss(truth, estimates, p) / mean_miss(truth, constant, p);
    }
};

const Wearer& wearer() {
    static const Wearer shared;
    return shared;
}

template <Scalar T>
Heartbeat<T> narrowed(const Heartbeat<float>& from) {
    Heartbeat<T> beat{};
    beat.interval_s = T(from.interval_s);
    beat.arrival_time_s = T(from.arrival_time_s);
    beat.foot_arrival_time_s = T(from.foot_arrival_time_s);
    beat.peak_arrival_time_s = T(from.peak_arrival_time_s);
    beat.amplitude = T(from.amplitude);
    for (std::size_t i = 0; i < beat.window.size(); ++i) beat.window[i] = T(from.window[i]);
    return beat;
}

/// The estimates of the wearer's later beats.
template <class E, Scalar T>
Table run(const ModelOf<E, T>& model) {
    Table table;
    host::replay<StateOf<E, T>>(
        wearer().calibration.traces[0],
        [&](auto& state, const Frame<float>& frame) {
            detail::step(model, state, Frame<T>{T(frame.ecg), T(frame.ppg), frame.sound});
        },
        [&](auto& state, const host::TracedBeat& traced) {
            const auto mmhg = detail::estimate(model, state, narrowed<T>(traced.beat));
            if (!Wearer::is_later(traced)) return;
            table.push_back({wide(mmhg.systolic), wide(mmhg.diastolic), 0});
            if constexpr (requires { state.mean_pressure; })
                table.back()[2] = wide(state.mean_pressure);
        });
    return table;
}

/// The sum of the waveform's squared errors after the calibration.
template <class E>
double waveform_error(const ModelOf<E, float>& model) {
    const auto& frames = wearer().calibration.traces[0].frames;
    StateOf<E, float> state;
    double sum = 0;
    for (std::size_t tick = ticks(Wearer::calibration_s); tick < ticks(475); ++tick) {
        model.step(state, frames[tick]);
        if (const auto sample = model.waveform(state)) {
            const auto at =
                wearer().pressure.begin() + host::detail::index(tick) - sample->age_ticks;
            sum += std::pow(wide(sample->mmhg) - *at, 2);
        }
    }
    return sum;
}

double worst_difference(const Table& a, const Table& b) {
    double worst = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        for (std::size_t p = 0; p < 3; ++p) worst = std::max(worst, std::abs(a[i][p] - b.at(i)[p]));
    }
    return worst;
}

/// Runs in float, and checks that Q16 agrees.
template <class E>
Table run_both(const ModelOf<E, float>& model, double tolerance_mmhg) {
    const auto fixed = host::convert_parameters<ModelOf<E, Q16>>(model);
    CHECK(detail::is_valid(*fixed));
    Table table = run<E, float>(model);
    CHECK(worst_difference(table, run<E, Q16>(*fixed)) < tolerance_mmhg);
    return table;
}

template <class E>
Table fit_and_run(double tolerance_mmhg) {
    return run_both<E>(*host::Trainer<E>::fit(wearer().calibration, {}).model, tolerance_mmhg);
}

/// Systolic pressure is made to follow `law` exactly, and the fit must find its coefficients.
template <PatLaw Law, ArrivalPoint Point>
void check_law(float Heartbeat<float>::* point, double (*law)(double), double per_bpm) {
    using E = Pat<Law, Point>;
    CHECK(wearer().ratio(fit_and_run<E>(0.02), 0) < 0.6);

    host::Calibration exact = wearer().calibration;
    for (host::Example& example : exact.examples) {
        example.reference.systolic =
            100 + 7 * law(example.beat.*point) + per_bpm * 60 / wide(example.beat.interval_s);
    }
    const auto slopes = host::Trainer<E>::fit(exact, {}).model->slopes.systolic;
    CHECK(slopes[0] == Near{7, 0.2});  // the ridge takes a little
    if constexpr (E::term_count == 2) CHECK(slopes[1] == Near{per_bpm, 0.01});
}

Eigen::MatrixXf normal_rows(Eigen::Index rows, Eigen::Index columns, test::Random& random) {
    Eigen::MatrixXf x(rows, columns);
    for (float& value : std::span(x.data(), host::detail::count(x.size())))
        value = static_cast<float>(random.normal());
    return x;
}

/// Of the held-out estimates, over that of the examples' own mean.
double held_out_ratio(const host::HeldOut& held_out, const host::Calibration& calibration,
                      std::size_t p) {
    const auto constant = host::Trainer<ConstantMean>::fit(calibration, {}).held_out;
    return host::detail::mean(held_out.misses(calibration, p)) /
           host::detail::mean(constant.misses(calibration, p));
}

}  // namespace

TEST_CASE("each law of arrival time is the one it names, beats the constant and agrees in Q16") {
    using B = Heartbeat<float>;
    using enum ArrivalPoint;
    const auto same = [](double t) { return t; };
    check_law<PatLaw::linear, half_rise>(&B::arrival_time_s, same, 0);
    check_law<PatLaw::linear_with_rate, foot>(&B::foot_arrival_time_s, same, 0.3);
    check_law<PatLaw::log, peak>(&B::peak_arrival_time_s, [](double t) { return std::log(t); }, 0);
    check_law<PatLaw::inverse_with_rate, peak>(
        &B::peak_arrival_time_s, [](double t) { return 1 / t; }, 0.3);
    check_law<PatLaw::inverse_square_with_rate, foot>(
        &B::foot_arrival_time_s, [](double t) { return 1 / (t * t); }, 0.3);
}

TEST_CASE("the inverse square holds in Q16 at any arrival time and interval") {
    using E = Pat<PatLaw::inverse_square_with_rate>;
    for (const double seconds : {-0.3, 0.0, 0.02, 0.05, 0.25, 1.6}) {
        Heartbeat<Q16> beat{};
        beat.arrival_time_s = Q16(seconds);
        const double wanted = std::pow(std::max(seconds, 0.02), -2);
        CHECK(E::terms(beat)[0] == Near{wanted, wanted / 1000});
        CHECK(E::terms(beat)[1] == Near{300, 0.1});
    }
}

TEST_CASE("a NARX sees only the signals that it names, and their size only if they are plain") {
    const auto inputs = []<Taps Ecg, Taps Ppg>(float ecg_size, float ppg_size) {
        StateOf<Narx<8, 1, 1, NarxInputs{Ecg, Ppg, 1}>, float> state;
        for (const float x : {0.F, 0.125F, 0.25F, 0.5F, 0.25F, -0.125F, -0.25F, 0.F})
            CHECK(state.take({ecg_size * x, ppg_size * x, true}));
        return state.inputs();
    };
    const auto reacts = [&]<Taps Ecg, Taps Ppg>() {
        const auto of = [&](float ecg, float ppg) {
            return inputs.template operator()<Ecg, Ppg>(ecg, ppg);
        };
        return std::array{of(2, 1) != of(1, 1), of(-1, 1) != of(1, 1), of(1, 2) != of(1, 1),
                          of(1, -1) != of(1, 1)};
    };
    using enum Taps;
    CHECK(reacts.operator()<plain, none>() == std::array{true, true, false, false});
    CHECK(reacts.operator()<none, plain>() == std::array{false, false, true, true});
    CHECK(reacts.operator()<plain, z_normalised>() == std::array{true, true, false, true});
    CHECK(reacts.operator()<z_normalised, z_normalised>() == std::array{false, true, false, true});
}

TEST_CASE("at 125 Hz a NARX beats the constant from the PPG, and from the ECG alone stays sane") {
    using enum Taps;
    const Table both =
        fit_and_run<WithWaveformMean<Narx<40, 4, 5, NarxInputs{plain, plain, 1}>>>(0.3);
    const Table ppg = fit_and_run<Narx<40, 4, 5, NarxInputs{none, plain, 1}>>(0.3);
    const Table ecg = fit_and_run<Narx<40, 4, 5, NarxInputs{plain, none, 1}>>(0.3);
    for (std::size_t p = 0; p < 3; ++p) CHECK(wearer().ratio(both, p) < 0.95);
    CHECK(wearer().ratio(ppg, 0) < 0.8);
    CHECK(wearer().ratio(ecg, 0) < 2);  // a simulated ECG tells of pressure only by its rate
}

TEST_CASE("with both signals z-normalised a NARX beats the constant, and correcting it helps") {
    using Base = Narx<19, 3, 5, NarxInputs{Taps::z_normalised, Taps::z_normalised}>;
    using E = CorrectedNarx<Base, 6, 5>;
    const auto fitted = host::Trainer<E>::fit(wearer().calibration, {});
    CHECK(wearer().ratio(run<Base, float>(fitted.model->narx), 0) < 0.7);
    CHECK(wearer().ratio(run_both<E>(*fitted.model, 0.3), 0) < 0.7);
    CHECK(waveform_error<E>(*fitted.model) < waveform_error<Base>(fitted.model->narx));
    CHECK(held_out_ratio(fitted.held_out, wearer().calibration, 0) < 0.9);
}

TEST_CASE("two layers trained on many people beat the constant on people left out") {
    std::vector<host::Session> people;
    for (std::uint64_t seed = 2; seed <= 21; ++seed)
        people.push_back(
            host::select_channels(host::simulate({.minutes = 0.4, .seed = seed}).recording));
    const auto calibration = host::calibrate<EcgPpgFrontEnd<125>>(people);

    using Waveform = Narx<19, 8, 5, NarxInputs{}, 2>;
    const auto narx = host::Trainer<Waveform>::fit(calibration, {});
    CHECK(held_out_ratio(narx.held_out, calibration, 1) < 1);
    run_both<Waveform>(*narx.model, 0.3);

    using PerBeat = BeatNetwork<BeatWindow, 8, 5, 2>;
    const auto ann = host::Trainer<PerBeat>::fit(calibration, {});
    CHECK(held_out_ratio(ann.held_out, calibration, 1) < 0.9);
    CHECK(wearer().ratio(run_both<PerBeat>(*ann.model, 0.1), 1) < 0.7);
}

TEST_CASE("the true mean is the simulator's, and a network learns it") {
    const Eigen::VectorXd means = host::detail::true_means(wearer().calibration);
    CHECK(std::isnan(means[means.size() - 1]));  // the line ends within that cycle
    for (Eigen::Index i = 0; i + 1 < means.size(); ++i)
        CHECK(means[i] == Near{wearer().calibration_means.at(host::detail::count(i)), 0.7});

    using E = WithMeanNetwork<PatLog, BeatSummary, 3, 5>;
    CHECK(wearer().ratio(fit_and_run<E>(0.1), 2) < 0.6);

    host::Calibration by_cuff = wearer().calibration;
    by_cuff.from_cuff = true;
    CHECK_THROWS_WITH(host::Trainer<E>::fit(by_cuff, {}), doctest::Contains("pressure channel"));
}

TEST_CASE("the gradient and Jacobian of two layers match finite differences") {
    test::Random random(1);
    host::Network<> network(4, 3, random, 2);
    network.parameters *= 2;
    const Eigen::MatrixXf x = normal_rows(10, 4, random);
    const Eigen::VectorXf y = normal_rows(10, 1, random);
    const Eigen::MatrixXf jacobian = network.jacobian(x);
    const Eigen::VectorXf gradient = network.gradient(x, y);
    CHECK(network.parameters.size() == 3 * 5 + 3 * 4 + 4);
    constexpr float step = 0.005F;
    for (Eigen::Index k = 0; k < network.parameters.size(); ++k) {
        host::Network<> moved = network;
        moved.parameters[k] += step;
        const Eigen::VectorXf up = moved(x);
        moved.parameters[k] -= 2 * step;
        const Eigen::VectorXf down = moved(x);
        CHECK(((up - down) / (2 * step) - jacobian.col(k)).norm() < 1e-3F);
        CHECK(gradient[k] ==
              Near{wide(((up - y).squaredNorm() - (down - y).squaredNorm()) / (4 * step)), 2e-3});
    }

    detail::TwoLayerMlps<float, 4, 3, 2> stored{};
    network.add_to(stored, 0, 0.25);
    network.add_to(stored, 3, 0.75);
    CHECK(stored(host::detail::row_of<4>(x, 0)) == Near{wide(network(x)[0]), 1e-4});
}

TEST_CASE("a step is the same whether it is solved by rows or by parameters") {
    test::Random random(1);
    const Eigen::MatrixXf jacobian = normal_rows(20, 50, random);
    const Eigen::VectorXf gradient = normal_rows(50, 1, random);
    const auto step = [&](bool by_rows) {
        return host::detail::Curvature(jacobian, by_rows).solve(gradient, 0.01F).value();
    };
    CHECK((step(true) - step(false)).norm() < 1e-3F * step(false).norm());
}

TEST_CASE("the learning rate drops as table 6.1 of the thesis says") {
    CHECK(host::detail::narx_recipe(40, 2, false).minibatch.learning_rate(2) == Near{0.0081, 1e-9});
    CHECK(host::detail::narx_recipe(40, 2, true).minibatch.learning_rate(2) ==
          Near{0.009025, 1e-9});
    const auto per_beat = host::detail::beat_network_recipe(40, 2).minibatch;
    CHECK(per_beat.learning_rate(99) == Near{0.01, 1e-9});
    CHECK(per_beat.learning_rate(100) == Near{0.0095, 1e-9});
}

}  // namespace thesis_tests
