// Fits an exact Gaussian process to the rows that process.py sends, and times the fit.
//
// In: the counts of rows and inputs, and each row with its target last.
// Out: CPU seconds, the log likelihood, and the mean at each row.

#include <fmt/format.h>

#include <cstdio>
#include <ctime>
#include <exception>
#include <iostream>

#include "cuffless/host/fit/gaussian_process.hpp"

int main() try {
    namespace host = cuffless::host;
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
