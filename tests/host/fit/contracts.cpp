// Policies of a user's own, held to the library's concepts. test_messages.py has the mistakes that
// do not compile.

#include "cuffless/host/fit/fit.hpp"
#include "cuffless/host/fit/trainers.hpp"
#include "cuffless/host/open_monitor.hpp"
#include "cuffless/presets/all.hpp"
#include "support/simulated.hpp"

namespace contracts_tests {

using namespace cuffless;

/// Always 120/80, with a mean pressure of its own.
template <class Reports>
struct Steady {
    template <Scalar T>
    using State = Reports;

    template <Scalar T>
    struct Model {
        static constexpr SectionId id{"STDY"};
        T mean_mmhg;

        Pressures<T> estimate(State<T>& state, const Heartbeat<T>& /*beat*/) const {
            state.mean_pressure = mean_mmhg;
            return {T(120), T(80)};
        }
    };
};

struct BareField {
    float mean_pressure;
};

using Careless = Steady<ReportsMeanPressure<float>>;

/// Seconds of signal so far: a feature with a memory as long as the recording.
struct TimeWorn {
    static constexpr SectionId id{"WORN"};
    static constexpr std::size_t count = 1;

    template <Scalar T>
    struct State {
        int frames = 0;

        void step(const Frame<T>& /*frame*/) { ++frames; }
        [[nodiscard]] std::array<T, count> measure(const Heartbeat<T>& /*beat*/) const {
            return {T(frames)};
        }
    };
};

/// A regressor with no `name`, which always says 0.
struct Nameless {
    static constexpr SectionId id{"ZERO"};

    template <Scalar T, std::size_t Inputs>
    struct Model {
        T level;

        T operator()(const std::array<T, Inputs>& /*x*/) const { return level; }
    };
};

/// A number with arithmetic, but with only one of the traits.
struct HalfMade {
    float value;

    HalfMade() = default;
    explicit HalfMade(double x);
    auto operator<=>(const HalfMade&) const = default;
    HalfMade operator+(HalfMade) const;
    HalfMade operator-(HalfMade) const;
    HalfMade operator*(HalfMade) const;
    HalfMade operator/(HalfMade) const;
};

}  // namespace contracts_tests

template <>
struct cuffless::ScalarTraits<contracts_tests::HalfMade> {
    using Accumulator = contracts_tests::HalfMade;
};

/// It gives as many held-out values as the seed says, and NaN for a seed of 1.
template <>
struct cuffless::host::Trainer<contracts_tests::Careless> {
    static Fitted<contracts_tests::Careless> fit(const Calibration& calibration,
                                                 const FitOptions& options) {
        Fitted<contracts_tests::Careless> fitted;
        fitted.held_out.values.assign(
            options.seed == 1 ? calibration.examples.size() : options.seed, {no_value, 80});
        return fitted;
    }
};

template <>
struct cuffless::host::Trainer<contracts_tests::Nameless> {
    template <std::size_t Inputs>
    static Eigen::VectorXf fit(contracts_tests::Nameless::Model<float, Inputs>& /*model*/,
                               const RegressionTask& task, const FitOptions& options) {
        return Eigen::VectorXf::Zero(options.seed == 0 ? 0 : task.y.size());
    }
};

namespace contracts_tests {

using test::Near;

template <class E>
using Alone = Monitor<float, EcgPpgFrontEnd<125>, CovarianceIntersection<InverseVariance>,
                      WithInterval<E, ConstantInterval>>;

static_assert(Scalar<Fixed<12>> && Scalar<double> && !Scalar<HalfMade> && !Scalar<int> &&
              !Scalar<Fixed<21>>);
static_assert(Personalisable<BeatRegression<BeatSummary, Ridge>, Q16> &&
              !Personalisable<PatLog, Q16>);
static_assert(host::TrainableEstimator<PatLog> && !host::TrainableEstimator<Steady<BareField>>);
static_assert(host::TrainableInterval<Conformal<>> && !host::TrainableInterval<PatLog>);
static_assert(host::TrainableRegressor<Ridge, 2> && host::TrainableTrigger<ReadingAge> &&
              host::TrainableCuff<StandardCuff>);
static_assert(host::TrainableOnFeatures<BeatRegression<BeatSummary, Ridge>> &&
              !host::TrainableOnFeatures<PatLog>);

TEST_CASE("BestOf takes any regressor, with a name or without") {
    using Choice = BestOf<Nameless, Ridge>;
    test::Random random(1);
    host::RegressionTask task{Eigen::MatrixXf(500, 2), Eigen::VectorXf(500), {}};
    for (Eigen::Index i = 0; i < 500; ++i) {
        for (const Eigen::Index j : {0, 1}) task.x(i, j) = static_cast<float>(random.normal());
        task.y[i] = 0.8F * task.x(i, 0) - 0.6F * task.x(i, 1);
        task.folds.push_back(host::detail::count(i / 100));
    }
    Choice::Model<float, 2> model{};
    const auto fit = [&](const host::FitOptions& options) {
        host::Trainer<Choice>::fit<2>(model, task, options);
        return model.chosen;
    };
    CHECK(fit({.regressor = "ZERO"}) == 0);
    CHECK(fit({.regressor = "ridge"}) == 1);
    CHECK(fit({}) == 1);
    CHECK(model({1, -1}) == Near{1.4, 0.01});
    CHECK_THROWS_WITH(fit({.regressor = "trees"}), doctest::Contains("there are ZERO, ridge"));
    CHECK_THROWS_WITH(fit({.seed = 0}), doctest::Contains("gave 0 estimates for 500 rows"));
}

TEST_CASE("a Trainer that leaves out its held-out estimates is named") {
    const test::Wear wear(2);
    const auto fit = [&](std::uint64_t seed) {
        return host::fit<Alone<Careless>>({&wear.session, 1}, {.seed = seed});
    };
    CHECK_THROWS_WITH(fit(0), doctest::Contains("the Trainer of STDY gave 0 held_out.values"));
    CHECK_THROWS_WITH(fit(7), doctest::Contains("gave 7 held_out.values"));
    CHECK_THROWS_WITH(fit(1), doctest::Contains("gave nan"));
}

TEST_CASE("training gives a feature every frame, however long a gap is") {
    test::Wear wear(3);
    std::fill_n(wear.session.ppg.samples.begin() + ticks(60), ticks(45), host::no_value);
    const auto calibration = host::calibrate<EcgPpgFrontEnd<125>>({&wear.session, 1});
    const Eigen::MatrixXf frames = host::feature_table<TimeWorn>(calibration);
    REQUIRE(calibration.examples.back().tick > ticks(170));
    CHECK(frames(frames.rows() - 1, 0) ==
          Near{test::real(calibration.examples.back().tick + 1), 0});
}

TEST_CASE_TEMPLATE("a state's own mean pressure is reported", State, ReportsMeanPressure<float>,
                   BareField) {
    using Steadied = Alone<Steady<State>>;
    const auto donor = test::fitted("pat");
    const auto image =
        host::ImageWriter<float>()
            .add(typename Steadied::Header{8, {1, 1}, {}})
            .add(host::find_sensors(donor))
            .add(ModelOf<StandardCuff, float>{})
            .add(ModelOf<WithInterval<Steady<State>, ConstantInterval>, float>{{101}, {{5}, {4}}})
            .finish();
    Steadied monitor;
    REQUIRE(monitor.load(image));
    Beat<float> last{};
    monitor.push(test::Wear(0.3).samples(donor), [&](const Beat<float>& beat) { last = beat; });
    CHECK(last.mean_pressure == Near{101, 1e-3});
}

}  // namespace contracts_tests
