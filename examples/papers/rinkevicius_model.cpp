// Rinkevičius's own pipeline, which looks ahead: offline features, a centred median, and a sparse
// Gaussian process with its own interval. It uses no Monitor.

#include <cuffless/host/eval/splits.hpp>
#include <cuffless/host/fit/solvers/gaussian_process.hpp>
#include <cuffless/host/fit/solvers/selection.hpp>
#include <cuffless/host/offline.hpp>

#include "rinkevicius.hpp"

namespace papers {
namespace {

/// The training or the test side: a row for each pulse that has a true pressure.
struct Side {
    std::vector<host::TrueBeat> truth;
    Eigen::MatrixXf x;

    [[nodiscard]] Eigen::ArrayXd mmhg(Target target) const {
        Eigen::ArrayXd y(x.rows());
        std::ranges::transform(truth, y.begin(), [=](auto& beat) { return beat.mmhg[target]; });
        return y;
    }
};

Side side_of(const host::FeatureColumns& table, const std::function<bool(double time_s)>& holds) {
    Side side;
    std::vector<std::size_t> rows;
    for (std::size_t i = 0; i < table.times_s.size(); ++i) {
        const auto& mmhg = table.references[i];
        if (!mmhg || !holds(table.times_s[i])) continue;
        side.truth.push_back(
            {table.times_s[i], {{mmhg->systolic, mmhg->diastolic, host::no_value}}});
        rows.push_back(i);
    }
    if (rows.size() < host::Calibration::fewest_beats)
        throw host::InputError("one side of a split has only {} pulses", rows.size());
    side.x.resize(std::ssize(rows), std::ssize(table.columns));
    for (Eigen::Index f = 0; const auto& column : table.columns) {
        std::ranges::transform(rows, side.x.col(f++).begin(), [&](std::size_t i) {
            return column[i] == missing<double> ? NAN : static_cast<float>(column[i]);
        });
    }
    return side;
}

/// Fills in one pressure of each test beat, from some of the features.
void estimate(host::Outcome& outcome, Target target, const Side& training, const Side& test,
              std::span<const std::size_t> features, Eigen::Index inducing_points) {
    const std::vector<Eigen::Index> columns(features.begin(), features.end());
    const auto inputs_of = [&](const Side& side) -> Eigen::MatrixXd {
        return side.x(Eigen::indexing::all, columns).cast<double>();
    };
    const double centre = outcome.baseline.mmhg[target];
    const double scale = std::max(outcome.baseline.sd[target], 1.0);
    const Eigen::MatrixX2d z =
        host::fit_process<SquaredExponential<>>(
            inputs_of(training), (training.mmhg(target) - centre) / scale,
            {.inducing_points = inducing_points, .most_steps = 20, .search_rows = 1000})
            .predict(inputs_of(test));
    for (Eigen::Index i = 0; host::TestBeat & beat : outcome.beats) {
        const double value = centre + scale * z(i, 0);
        const double sd = scale * std::sqrt(z(i++, 1));
        if (!beat.estimate) beat.estimate.emplace();
        (target == Target::systolic ? beat.estimate->systolic : beat.estimate->diastolic) = {
            value, sd, value - 1.96 * sd, value + 1.96 * sd};
    }
}

}  // namespace

Trends fit_trends(const host::Session& session, std::ptrdiff_t inducing_points) {
    host::FeatureColumns table = host::offline_features(session);
    table.smooth();
    const auto beats = host::true_beats(session);
    Trends trends;
    for (std::size_t next = 0;
         const auto protocol : {host::Protocol::fifth, host::Protocol::four_fifths}) {
        const host::TimeRange seen =
            host::detail::personal_trial(protocol, beats, session.seconds(), 0).calibration.front();
        Side training = side_of(table, [&](double time_s) { return seen.holds(time_s); });
        Side test = side_of(table, [&](double time_s) { return !seen.holds(time_s); });
        standardise(training.x, test.x);

        host::Outcome all{session.name, host::baseline_of(training.truth), {}};
        for (const host::TrueBeat& truth : test.truth) all.beats.push_back({truth, {}});
        host::Outcome five = all;
        for (std::size_t p = 0; p < 2; ++p) {
            const Target target = host::cuff_targets.at(p);
            trends.ranking[p] =
                host::rank_features(training.x, training.mmhg(target).cast<float>());
            const std::span ranking(trends.ranking[p]);
            estimate(all, target, training, test, ranking, inducing_points);
            estimate(five, target, training, test, ranking.first(5), inducing_points);
        }
        trends.outcomes.at(next++) = std::move(all);
        trends.outcomes.at(next++) = std::move(five);
    }
    return trends;
}

}  // namespace papers
