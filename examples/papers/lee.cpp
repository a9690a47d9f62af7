// Lee and others: a Gaussian process on weighted features, fitted across people.

#include <array>
#include <cuffless/host/fit/solvers/gaussian_process.hpp>
#include <cuffless/host/fit/solvers/selection.hpp>
#include <future>
#include <iterator>
#include <random>

#include "lee.hpp"

namespace papers {

MatrixXf process(const RegressionTask& task, const MatrixXf& test) {
    return host::fit_process<SquaredExponential<>>(task.x.cast<double>(), task.y.cast<double>(),
                                                   {.most_steps = 10, .search_rows = 1000})
        .predict(test.cast<double>())
        .cast<float>();
}

MatrixXf selected_process(const RegressionTask& task, const MatrixXf& test) {
    const auto best = host::decide_features(task.x, task.y, task.folds, 1);
    const std::vector<Index> kept(best.begin(), best.end());
    return process({task.x(Eigen::indexing::all, kept), task.y, task.folds},
                   test(Eigen::indexing::all, kept));
}

namespace {

std::vector<Example> examples_of(const Study& study) {
    std::vector<Example> examples;
    std::size_t passed = 0;
    study.for_each([&](std::size_t person, const host::Session& session) {
        std::ranges::copy(preprocess(session, person), std::back_inserter(examples));
        ++passed;
    });
    fmt::print("The paper's quality index passed {} of them.\n", passed);
    return examples;
}

MatrixXf table_of(std::span<const Example> examples) {
    MatrixXf x(examples.size(), inputs);
    for (Index i = 0; const Example& example : examples)
        x.row(i++) = Eigen::Map<const Eigen::RowVectorXf>(example.features.data(), inputs);
    return x;
}

/// `unit` numbers what is never divided: a beat, or a group. A fifth of them are tested, and the
/// rest make the folds that selection and the network's stopping use.
Split run_split(std::span<const Example> examples,
                const std::function<std::size_t(const Example&)>& unit) {
    constexpr std::size_t most_rows = 4000;  // an exact process costs their cube
    std::vector<Example> training;
    std::vector<Example> test;
    RegressionTask task;
    Split split;
    const std::size_t stride = 1 + examples.size() * 4 / 5 / most_rows;
    for (std::size_t i = 0; const Example& example : examples) {
        const std::size_t number = unit(example);
        if (number % 5 == 0) {
            test.push_back(example);
            split.people.push_back(example.person);
        } else if (i++ % stride == 0) {
            training.push_back(example);
            task.folds.push_back((number - 1 - number / 5) % folds);
        }
    }
    if (test.empty() || training.size() < host::Calibration::fewest_beats)
        throw host::InputError("too few people: {} beats to fit and {} to test", training.size(),
                               test.size());
    split.training_beats = training.size();
    task.x = table_of(training);
    MatrixXf test_x = table_of(test);
    standardise(task.x, test_x);

    for (std::size_t p = 0; p < 2; ++p) {
        std::vector<double> mmhg(training.size());
        std::ranges::transform(training, mmhg.begin(), [=](const Example& e) { return e.mmhg[p]; });
        const double centre = average(mmhg);
        const double scale = std::max(standard_deviation<double>(mmhg), 1.0);
        task.y = ((Eigen::Map<Eigen::ArrayXd>(mmhg.data(), task.x.rows()) - centre) / scale)
                     .cast<float>();
        for (std::size_t c = 0; c < candidates.size(); ++c) {
            const MatrixXf z = candidates[c].estimate(task, test_x);
            for (Index i = 0; const Example& example : test) {
                const double value = centre + scale * double{z(i, 0)};
                const double sd =
                    z.cols() > 1 ? scale * std::sqrt(double{z(i, 1)}) : host::no_value;
                split.beats[c][p].push_back(
                    {0, example.mmhg[p], {value, sd, value - 1.96 * sd, value + 1.96 * sd}, {}});
                ++i;
            }
        }
    }
    return split;
}

void reproduce(const Study& study) {
    const auto examples = examples_of(study);
    const auto groups = study.groups();
    std::mt19937_64 random(study.fit.seed);
    auto by_beat = std::async(
        study.fit.threads == 1 ? std::launch::deferred : std::launch::async,
        [&] { return run_split(examples, [&](const Example& /*beat*/) { return random(); }); });
    const Split grouped =
        run_split(examples, [&](const Example& beat) { return groups[beat.person]; });
    const Split leaky = by_beat.get();
    print_errors(leaky, grouped);
    print_intervals(leaky, grouped);
}

}  // namespace
}  // namespace papers

int main(int argc, char** argv) {
    return papers::run(argc, argv,
                       {"Lee and others: weighted features",
                        "59,097 segments, cut from 20 s of each of 3,000 UCI records", 16, 0.5},
                       papers::reproduce);
}
