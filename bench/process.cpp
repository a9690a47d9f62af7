// Fits an exact Gaussian process to the rows that process.py sends, and times the fit.
//
// In: the counts of rows and inputs, and each row with its target last.
// Out: CPU seconds, the log likelihood, and the mean at each row.
//
// `bench_process ROWS` instead times a FITC fit to that many random rows of 44 inputs.

#include <fmt/format.h>

#include <cstdio>
#include <ctime>
#include <exception>
#include <iostream>
#include <string>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/fit/solvers/gaussian_process.hpp"

namespace {

namespace host = cuffless::host;

void time_sparse_fit(Eigen::Index rows) {
    host::detail::Random random(1);
    const Eigen::MatrixXd x =
        Eigen::MatrixXd::NullaryExpr(rows, 44, [&] { return random.normal(); });
    const Eigen::VectorXd y = x.col(0).array().sin() + 0.5 * x.col(1).array();
    const std::clock_t start = std::clock();
    host::fit_process<cuffless::SquaredExponential<>>(
        x, y, {.inducing_points = 48, .most_steps = 10, .search_rows = host::detail::count(rows)});
    fmt::print("{} rows: {:.1f} s\n", rows,
               static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc == 2) {
        time_sparse_fit(std::stol(argv[1]));
        return 0;
    }
    Eigen::Index rows = 0;
    Eigen::Index inputs = 0;
    std::cin >> rows >> inputs;
    Eigen::MatrixXd x(rows, inputs);
    Eigen::VectorXd y(rows);
    for (Eigen::Index i = 0; i < rows; ++i) {
        for (double& value : x.row(i)) std::cin >> value;
        std::cin >> y[i];
    }
    if (!std::cin) throw host::InputError("the rows are cut short");

    const std::clock_t start = std::clock();
    const auto posterior = host::fit_process<cuffless::SquaredExponential<>>(
        x, y, {.basis = host::Basis::none, .search_rows = host::detail::count(rows)});
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;

    fmt::print("{}\n{}\n", seconds, posterior.log_likelihood);
    const Eigen::VectorXd means = posterior.predict(x).col(0);
    for (const double mean : means) fmt::print("{}\n", mean);
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
