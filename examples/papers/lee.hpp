#pragma once
// What the parts of Lee's program share.

#include <array>
#include <cuffless/features/pulse_timing.hpp>
#include <cuffless/host/fit/regression.hpp>

#include "paper.hpp"

namespace papers {

using namespace cuffless;
using Eigen::Index;
using Eigen::MatrixXf;
using Eigen::VectorXf;
using host::RegressionTask;

constexpr std::size_t inputs = PulseTiming::count;
constexpr std::size_t folds = host::Calibration::folds;

/// One beat of a recording's first 20 s. A feature that it lacks is NaN.
struct Example {
    std::array<float, inputs> features;
    Pressures<double> mmhg;
    std::size_t person;
};

/// The paper's sections 2 to 3.3. Throws, with the reason, if its quality index refuses the 20 s.
std::vector<Example> preprocess(const host::Session& session, std::size_t person);

// Each regressor gives a column of estimates, and a process a second of variances.
MatrixXf process(const RegressionTask& task, const MatrixXf& test);
MatrixXf selected_process(const RegressionTask& task, const MatrixXf& test);
MatrixXf support_vectors(const RegressionTask& task, const MatrixXf& test);
MatrixXf network(const RegressionTask& task, const MatrixXf& test);
MatrixXf tree(const RegressionTask& task, const MatrixXf& test);
MatrixXf forest(const RegressionTask& task, const MatrixXf& test);
MatrixXf constant(const RegressionTask& task, const MatrixXf& test);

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

void print_errors(const Split& random, const Split& grouped);
void print_intervals(const Split& random, const Split& grouped);

}  // namespace papers
