#pragma once
// What the five programs share: their command line, their people and their tables.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cuffless/host/eval/metrics.hpp>
#include <cuffless/host/eval/subject.hpp>
#include <cuffless/host/method.hpp>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace papers {

namespace host = cuffless::host;

struct Paper {
    std::string_view title;
    std::string_view data;  ///< What its own figures were measured on.
    std::size_t simulated_people;
    double simulated_minutes;
    bool daily_life = false;  ///< Its people went about their day, so it takes `--day`.
};

struct Study {
    std::vector<host::Subject> people;
    host::FitOptions fit;
    /// A few simulated minutes, which show only that the code runs.
    bool brief;
    std::vector<host::Activity> activities = {};

    /// Someone whose recording cannot be used is named on standard error, and the rest go on.
    void for_each(const std::function<void(std::size_t, const host::Session&)>& work) const;

    [[nodiscard]] std::vector<host::MethodOutcomes> evaluate(std::span<const host::Method> methods,
                                                             host::Protocol protocol,
                                                             double calibration_s = 480) const;

    /// Each person's group, numbered from 0 in the order in which the groups first appear.
    [[nodiscard]] std::vector<std::size_t> groups() const;
};

/// Reads the command line, prints the heading, and gives the exit status.
int run(int argc, char** argv, const Paper& paper, void (*reproduce)(const Study&));

/// Drops whoever lacks an outcome of any method, so that all are compared on the same people.
void keep_common_people(std::span<host::MethodOutcomes> methods);

using Row = std::vector<std::string>;

/// In Markdown. The first row is the header, and a short row ends in empty cells.
void print_table(std::string_view caption, const std::vector<Row>& rows);

/// Each is a dash for NaN.
std::string number(double value, int decimals = 2);
std::string percent(double share);
std::string p_value(double p);

/// NaN for no values.
double average(std::span<const double> values);

/// Scales the columns of two Eigen matrices by the first's means and SDs. NaN becomes the mean.
void standardise(auto& training, auto& test) {
    for (std::ptrdiff_t j = 0; j < training.cols(); ++j) {
        std::vector<double> values(training.col(j).begin(), training.col(j).end());
        std::erase_if(values, [](double x) { return std::isnan(x); });
        const double centre = average(values);
        for (double& x : values) x = (x - centre) * (x - centre);
        const double sd = std::sqrt(average(values));
        for (auto* matrix : {&training, &test}) {
            for (float& x : matrix->col(j)) {
                const double z = (double{x} - centre) / sd;
                x = std::isfinite(z) ? static_cast<float>(std::clamp(z, -5.0, 5.0)) : 0;
            }
        }
    }
}

}  // namespace papers
