// Lee and others: a Gaussian process on weighted features, fitted across people.

#include <svm.h>

#include <array>
#include <cuffless/features/pulse_timing.hpp>
#include <cuffless/host/features.hpp>
#include <cuffless/host/fit/residual_network.hpp>
#include <cuffless/host/fit/solvers/gaussian_process.hpp>
#include <cuffless/host/fit/solvers/selection.hpp>
#include <cuffless/monitor/ecg_ppg_front_end.hpp>
#include <cuffless/uncertainty/repeated.hpp>
#include <future>
#include <map>
#include <random>

#include "paper.hpp"

namespace papers {
namespace {

using namespace cuffless;
using Eigen::Index;
using Eigen::MatrixXf;
using Eigen::VectorXf;
using host::RegressionTask;

constexpr std::size_t inputs = PulseTiming::count;
constexpr std::size_t folds = host::Calibration::folds;

/// One beat of a recording's first 20 s.
struct Example {
    std::array<float, inputs> features;
    Pressures<double> mmhg;
    std::size_t person;
};

std::vector<Example> examples_of(const Study& study) {
    std::vector<Example> examples;
    study.for_each([&](std::size_t person, const host::Session& session) {
        const auto table = host::extract_features<EcgPpgFrontEnd<125>, PulseTiming>(session);
        for (std::size_t i = 0; i < table.times_s.size() && table.times_s[i] < 20; ++i) {
            const auto& reference = table.references[i];
            if (!reference) continue;
            Example& example = examples.emplace_back(Example{{}, *reference, person});
            for (std::size_t f = 0; f < inputs; ++f) {
                const double value = table.columns[f][i];
                example.features[f] = value == missing<double> ? NAN : static_cast<float>(value);
            }
        }
    });
    return examples;
}

// Each regressor gives a column of estimates, and a process a second of variances.

MatrixXf support_vectors(const RegressionTask& task, const MatrixXf& test) {
    const auto nodes_of = [](const auto& row) {
        std::vector<svm_node> nodes;
        for (int index = 0; const float x : row) nodes.push_back({++index, x});
        nodes.push_back({-1, 0});
        return nodes;
    };
    std::vector<std::vector<svm_node>> rows;
    std::vector<svm_node*> pointers;
    for (const auto& row : task.x.rowwise())
        pointers.push_back(rows.emplace_back(nodes_of(row)).data());
    std::vector<double> y(task.y.begin(), task.y.end());
    const svm_problem problem{static_cast<int>(y.size()), y.data(), pointers.data()};
    svm_parameter settings{};  // libsvm's own defaults
    settings.svm_type = EPSILON_SVR;
    settings.kernel_type = RBF;
    settings.gamma = 1.0 / inputs;
    settings.C = 1;
    settings.p = 0.1;
    settings.eps = 1e-3;
    settings.cache_size = 100;
    svm_set_print_string_function([](const char*) {});
    const std::unique_ptr<svm_model, void (*)(svm_model*)> model(
        svm_train(&problem, &settings), [](svm_model* m) { svm_free_and_destroy_model(&m); });
    VectorXf estimates(test.rows());
    for (Index i = 0; i < test.rows(); ++i)
        estimates[i] = static_cast<float>(svm_predict(model.get(), nodes_of(test.row(i)).data()));
    return estimates;
}

MatrixXf network(const RegressionTask& task, const MatrixXf& test) {
    using Network = ResidualNetwork<16, 2>;
    Network::Model<float, inputs> model{};
    host::Trainer<Network>::fit<inputs>(model, task, {});
    VectorXf estimates(test.rows());
    for (Index i = 0; i < test.rows(); ++i) {
        std::array<float, inputs> x{};
        std::copy_n(test.row(i).begin(), inputs, x.begin());
        estimates[i] = model(x);
    }
    return estimates;
}

constexpr host::BoostingOptions one_tree{
    .trees = 1, .splits = 500, .learning_rate = 1, .least_leaf_rows = 4};

MatrixXf tree(const RegressionTask& task, const MatrixXf& test) {
    return host::fit_boosted_trees(task.x, task.y, one_tree)(test);
}

MatrixXf forest(const RegressionTask& task, const MatrixXf& test) {
    constexpr std::uint64_t trees = 30;
    host::BoostingOptions options = one_tree;
    options.features_per_split = inputs / 3;
    VectorXf sum = VectorXf::Zero(test.rows());
    for (options.seed = 1; options.seed <= trees; ++options.seed) {
        std::mt19937_64 random(options.seed);
        std::vector<Index> bag(task.folds.size());
        for (Index& row : bag) row = static_cast<Index>(random() % bag.size());
        sum +=
            host::fit_boosted_trees(task.x(bag, Eigen::indexing::all), task.y(bag), options)(test);
    }
    return sum / float{trees};
}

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

MatrixXf constant(const RegressionTask& task, const MatrixXf& test) {
    return VectorXf::Constant(test.rows(), task.y.mean());
}

struct Candidate {
    const char* name;
    MatrixXf (*estimate)(const RegressionTask&, const MatrixXf& test);
    const char* paper_mae;  ///< From its section 7.
};

constexpr std::size_t proposed = 5;
constexpr std::array<Candidate, 7> candidates{{
    {"Support vectors", support_vectors, "1.87 / 0.94"},
    {"Network", network, "8.75 / 4.50; deep 6.09 / 2.64"},
    {"Tree", tree, "2.92 / 1.47"},
    {"Forest", forest, "3.14 / 1.49"},
    {"Process", process, "1.54 / 0.73"},
    {"Process, selected features", selected_process, "1.46 / 0.69"},
    {"Constant", constant, ""},
}};

struct Split {
    std::size_t training_beats = 0;
    std::vector<std::size_t> people;  ///< Of each test beat.
    std::array<Pressures<std::vector<host::PairedBeat>>, candidates.size()> beats;
};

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

/// "Systolic / diastolic", of some figure of the beats.
std::string both(const Pressures<std::vector<host::PairedBeat>>& beats,
                 double host::Metrics::* figure, int decimals = 2) {
    const auto text = [&](std::size_t p) {
        const double value = host::measure(beats[p]).*figure;
        return figure == &host::Metrics::cover ? percent(value) : number(value, decimals);
    };
    return text(0) + " / " + text(1);
}

void print_errors(const Split& random, const Split& grouped) {
    std::vector<Row> rows{{"Regressor", "Paper", "Random split (leaky)", "Split by group"}};
    for (std::size_t c = 0; c < candidates.size(); ++c) {
        rows.push_back({candidates[c].name, candidates[c].paper_mae,
                        both(random.beats[c], &host::Metrics::mae),
                        both(grouped.beats[c], &host::Metrics::mae)});
    }
    print_table(fmt::format("MAE in mmHg, systolic / diastolic. The random split fits {} beats and "
                            "tests {}; the split by group, {} and {}.",
                            random.training_beats, random.people.size(), grouped.training_beats,
                            grouped.people.size()),
                rows);
}

/// An interval from one recording's estimates, and the mean of its references.
using Repeated = Bounds<double> (*)(std::span<const double> estimates, double reference);

Bounds<double> bootstrap(std::span<const double> estimates, double /*reference*/) {
    std::array<double, 1000> draws{};
    return host::value_or_throw(bootstrap_mean_interval<double>(estimates, draws));
}

Bounds<double> monte_carlo(std::span<const double> estimates, double /*reference*/) {
    return host::value_or_throw(monte_carlo_mean_interval(estimates));
}

Bounds<double> expanded(std::span<const double> estimates, double reference) {
    const double reach = host::value_or_throw(gum_uncertainty(estimates, reference)).expanded;
    return {average(estimates) - reach, average(estimates) + reach};
}

/// The proposed model's beats, of each recording with three or more; with their own intervals if
/// `interval` is null.
Pressures<std::vector<host::PairedBeat>> with_intervals(const Split& split, Repeated interval) {
    Pressures<std::vector<host::PairedBeat>> found;
    for (std::size_t p = 0; p < 2; ++p) {
        std::map<std::size_t, std::vector<host::PairedBeat>> recordings;
        for (std::size_t i = 0; i < split.people.size(); ++i)
            recordings[split.people[i]].push_back(split.beats[proposed][p][i]);
        for (auto& [person, beats] : recordings) {
            if (beats.size() < 3) continue;
            std::vector<double> estimates;
            std::vector<double> references;
            for (const host::PairedBeat& beat : beats) {
                estimates.push_back(beat.estimate.value);
                references.push_back(beat.reference);
            }
            if (interval != nullptr) {
                const auto [low, high] = interval(estimates, average(references));
                for (auto& beat : beats) beat.estimate = {beat.estimate.value, 0, low, high};
            }
            found[p].insert(found[p].end(), beats.begin(), beats.end());
        }
    }
    return found;
}

void print_intervals(const Split& random, const Split& grouped) {
    std::vector<Row> rows{{"Interval", "Paper: width", "Random: width", "Random: cover",
                           "By group: width", "By group: cover"}};
    const auto add = [&](const char* name, const char* paper, Repeated interval) {
        rows.push_back({name, paper});
        for (const Split* split : {&random, &grouped}) {
            const auto beats = with_intervals(*split, interval);
            rows.back().push_back(both(beats, &host::Metrics::width, 1));
            rows.back().push_back(both(beats, &host::Metrics::cover));
        }
    };
    add("The process's own", "10.8 / 5.9", nullptr);
    add("Bootstrap", "4.7 / 3.0", bootstrap);
    add("Monte Carlo", "Too narrow to use", monte_carlo);
    add("Expanded uncertainty (needs the true pressure)", "8.9 / 6.4", expanded);
    print_table(
        "The 95% intervals of the process on selected features, and the share of true "
        "pressures that they hold.",
        rows);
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
                        "59,097 segments, cut from 20 s of each of 3,000 UCI records", 20, 0.5},
                       papers::reproduce);
}
