#include "cuffless/host/convert.hpp"
#include "cuffless/host/fit/best_of.hpp"
#include "cuffless/host/fit/elastic_net.hpp"
#include "cuffless/host/fit/importance.hpp"
#include "cuffless/host/fit/residual_network.hpp"
#include "cuffless/host/fit/trees.hpp"
#include "support/expected.hpp"
#include "support/friedman.hpp"

namespace regressors_tests {

using namespace cuffless;
using test::Near;

namespace {

using Trees = BoostedTrees<60, 6>;
using Network = ResidualNetwork<10, 2>;
using Best = BestOf<ElasticNet, Trees, Network>;

template <class R, class T = float>
using Model = typename R::template Model<T, 6>;

/// Some of Friedman's rows, roughly standardised as expected/make_regressors.py does it.
host::RegressionTask friedman(Eigen::Index first, Eigen::Index rows) {
    const test::Friedman data;
    host::RegressionTask task{(data.x.middleRows(first, rows).array() - 0.5F) * 3.5F,
                              (data.y.segment(first, rows).array() - 14) / 5,
                              {}};
    for (std::size_t i = 0; i < host::detail::count(rows); ++i) task.folds.push_back(i % 5);
    return task;
}

template <class R>
struct Fit {
    Model<R> model{};
    Eigen::VectorXf held_out;

    explicit Fit(const host::RegressionTask& task, const host::FitOptions& options = {})
        : held_out(host::Trainer<R>::template fit<6>(model, task, options)) {}

    [[nodiscard]] double rms_error(const host::RegressionTask& task) const {
        const auto rows = host::detail::all_rows(task.y.size());
        return double{(host::detail::estimate_rows<6>(model, task.x, rows) - task.y).norm()} /
               std::sqrt(task.y.size());
    }

    /// The most that fixed point moves an estimate.
    [[nodiscard]] double fixed_point_error(const host::RegressionTask& task) const {
        const auto fixed = host::convert_parameters<Model<R, Q16>>(model);
        REQUIRE(detail::is_valid(*fixed));
        double worst = 0;
        for (std::size_t i = 0; i < 50; ++i) {
            const auto row = host::detail::row_of<6>(task.x, i);
            const auto narrowed = host::convert_parameters<std::array<Q16, 6>>(row);
            worst = std::max(worst, std::abs(test::wide((*fixed)(*narrowed)) - double{model(row)}));
        }
        return worst;
    }
};

struct NamedSummary : BeatSummary {
    static constexpr std::array<FeatureName, count> names{
        {{"interval", "s"}, {"arrival", "s"}, {"log_amplitude", ""}}};
};

}  // namespace

TEST_CASE("coordinate descent matches scikit-learn") {
    const test::Friedman data;
    Eigen::MatrixXd x = data.x.topRows(200).cast<double>();
    for (Eigen::Index j = 1; j < x.cols(); ++j) x.col(j) += x.col(j - 1);
    const Eigen::VectorXd y = data.y.head(200).cast<double>();
    for (const char* name : {"weak", "strong", "lasso"}) {
        const auto theirs = test::expected("regressors", name);
        host::ElasticNetSolver solver(x, y, theirs[1]);
        CHECK(solver.solve(1.001 * solver.largest_penalty()).weights.isZero(0));
        CHECK_FALSE(solver.solve(0.999 * solver.largest_penalty()).weights.isZero(0));
        const auto ours = solver.solve(theirs[0]);
        CHECK(ours.bias == Near{theirs[2], 1e-5});
        CHECK(test::worst_difference(std::span(ours.weights.data(), 6),
                                     std::span(theirs).subspan(3)) < 1e-5);
    }
    CHECK_THROWS_AS(host::ElasticNetSolver(x, y, 0), host::InputError);
    CHECK_THROWS_AS(host::ElasticNetSolver(x, y.head(3)), host::InputError);
    CHECK_THROWS_AS(host::ElasticNetSolver(x, y).solve(-1), host::InputError);
    x.col(2).setConstant(3);
    CHECK(host::ElasticNetSolver(x, y, 1).solve(0).weights[2] == 0);
}

TEST_CASE("the cross-validated path ends where scikit-learn's does") {
    const auto task = friedman(0, 60);
    const Fit<ElasticNet> fit(task);
    const auto theirs = test::expected("regressors", "path");
    CHECK(fit.model.bias == Near{theirs[0], 1e-5});
    CHECK(test::worst_difference(fit.model.weights, std::span(theirs).subspan(1)) < 1e-5);
    CHECK(fit.fixed_point_error(task) < 1e-4);
}

TEST_CASE("trees chosen by the folds come within 3% of scikit-learn's error") {
    const Fit<Trees> fit(friedman(0, 2000));
    const double theirs = test::expected("regressors", "trees_rmse")[0];
    CHECK(fit.rms_error(friedman(2000, 1000)) == Near{theirs, 0.03 * theirs});
    CHECK(fit.fixed_point_error(friedman(2000, 50)) < 1e-3);
}

TEST_CASE(
    "the residual network's gradient matches finite differences, and folding changes nothing") {
    test::Random random(1);
    const auto normal = [&] { return random.normal(); };
    host::detail::ResidualStack<double> network(3, 4, 2, random);
    // Parameters this large put units at both ends of the clamp.
    network.parameters = 2 * Eigen::VectorXd::NullaryExpr(network.parameters.size(), normal);
    const Eigen::MatrixXd x = Eigen::MatrixXd::NullaryExpr(20, 3, normal);
    const Eigen::VectorXd slopes = Eigen::VectorXd::NullaryExpr(20, normal);
    const Eigen::VectorXd outputs = network.forward(x);
    const Eigen::VectorXd gradient = network.gradient(slopes);
    for (Eigen::Index k = 0; k < gradient.size(); ++k) {
        auto up = network;
        auto down = network;
        up.parameters[k] += 1e-6;
        down.parameters[k] -= 1e-6;
        CHECK(slopes.dot(up.forward(x) - down.forward(x)) / 2e-6 == Near{gradient[k], 1e-5});
    }

    ResidualNetwork<4, 2>::Model<double, 3> model{};
    network.fold_into(model);
    for (Eigen::Index i = 0; i < x.rows(); ++i)
        CHECK(model({x(i, 0), x(i, 1), x(i, 2)}) == Near{outputs[i], 1e-10});
}

TEST_CASE("the residual network learns what a line cannot") {
    const auto unseen = friedman(2000, 1000);
    const Fit<Network> fit(friedman(0, 2000));
    // The noise alone has an SD of 0.35, and the best line misses by 0.6.
    CHECK(fit.rms_error(unseen) < 0.45);
    CHECK(fit.fixed_point_error(unseen) < 2e-3);
}

TEST_CASE_TEMPLATE("a regressor learns little from people whose pressures are chance", R,
                   ElasticNet, Trees, Network) {
    // Each of 40 people has one row of inputs and one target, copied 20 times. Fold 4 is empty.
    test::Random random(3);
    auto task = friedman(0, 800);
    for (Eigen::Index first = 0; first < 800; first += 20) {
        task.x.middleRows(first, 20).rowwise() = task.x.row(first).eval();
        task.y.segment(first, 20).setConstant(static_cast<float>(random.normal()));
    }
    task.y.array() -= task.y.mean();
    for (std::size_t i = 0; i < task.folds.size(); ++i) task.folds[i] = i / 200;
    const Fit<R> fit(task);
    const double constant = task.y.norm();
    CHECK((fit.held_out - task.y).norm() == Near{constant, 0.15 * constant});
    CHECK(fit.rms_error(task) > 0.6 * constant / std::sqrt(800));
}

TEST_CASE_TEMPLATE("a model of zeros is valid and gives 0", R, ElasticNet, Trees, Network, Best) {
    static_assert(Regressor<R, float> && Regressor<R, Q16>);
    const Model<R> floating{};
    const Model<R, Q16> fixed{};
    CHECK(detail::is_valid(floating));
    CHECK(detail::is_valid(fixed));
    CHECK(floating({1, -2, 3, 4, 0, 1}) == 0);
    CHECK(fixed({Q16(1), Q16(-2), Q16(3)}) == Q16{});
}

TEST_CASE("BestOf keeps the regressor that validates best, or the one named") {
    using Two = BestOf<ElasticNet, Trees>;
    auto task = friedman(0, 500);
    Fit<Two> curved(task);
    CHECK(curved.model.chosen == 1);
    CHECK(curved.held_out == Fit<Trees>(task).held_out);
    CHECK(curved.rms_error(task) == Fit<Trees>(task).rms_error(task));
    CHECK(curved.model.models.first.weights == std::array<float, 6>{});
    CHECK(Fit<Two>(task, {.regressor = "elastic-net"}).held_out == Fit<ElasticNet>(task).held_out);
    CHECK_THROWS_WITH_AS(Fit<Two>(task, {.regressor = "resnet"}),
                         "there is no regressor 'resnet'; there are elastic-net, trees",
                         host::InputError);

    curved.model.models.rest.first.trees[0][1].children = 1;
    CHECK_FALSE(curved.model.valid());
    curved.model = {2, {}};
    CHECK_FALSE(curved.model.valid());

    task.y = task.x.rowwise().mean();
    CHECK(Fit<Two>(task).model.chosen == 0);
}

TEST_CASE("a task that cannot be validated is refused") {
    auto task = friedman(0, 50);
    SUBCASE("one fold") { std::ranges::fill(task.folds, 2); }
    SUBCASE("an unknown fold") { task.folds[7] = 5; }
    SUBCASE("too few folds") { task.folds.pop_back(); }
    SUBCASE("a missing value") { task.y[3] = NAN; }
    CHECK_THROWS_AS(Fit<Trees>{task}, host::InputError);
}

TEST_CASE("importances are in mmHg, named, and in order") {
    test::Random random(1);
    host::Calibration calibration;
    host::Trace& trace = calibration.traces.emplace_back();
    trace.frames.resize(1);
    for (std::size_t i = 0; i < 2000; ++i) {
        Heartbeat<float> beat{};
        const std::array u{random.uniform(), random.uniform(), random.uniform()};
        beat.interval_s = static_cast<float>(u[0]);
        beat.arrival_time_s = static_cast<float>(u[1]);
        beat.amplitude = static_cast<float>(u[2]);
        const Pressures<double> mmhg{120 - 30 * u[1], 70 + 12 * u[0]};
        trace.beats.push_back({beat, 0, mmhg});
        calibration.examples.push_back({beat, mmhg, 0, 0, 0, i % 5});
    }
    // Two uniform numbers lie a third of their range apart, on average.
    const auto ranked = host::feature_importances<NamedSummary, ElasticNet>(calibration);
    CHECK(std::string_view(ranked.systolic[0].feature.name) == "arrival");
    CHECK(ranked.systolic[0].rise_mmhg == Near{10, 0.3});
    CHECK(ranked.systolic[1].rise_mmhg == Near{0, 0.01});
    CHECK(std::string_view(ranked.diastolic[0].feature.name) == "interval");
    CHECK(ranked.diastolic[0].rise_mmhg == Near{4, 0.12});
}

}  // namespace regressors_tests
