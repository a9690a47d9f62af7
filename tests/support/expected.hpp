#pragma once

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

#include "support/numbers.hpp"

namespace test {

/// A line of one of the files that expected/make.py writes.
template <class T = double>
std::vector<T> expected(const std::string& file, const std::string& name) {
    std::ifstream lines(std::string(CUFFLESS_TEST_SOURCES) + "/expected/" + file + ".txt");
    std::vector<T> values;
    for (std::string line; std::getline(lines, line);) {
        if (!line.starts_with(name + ' ')) continue;
        std::istringstream numbers(line.substr(name.size()));
        for (double x = 0; numbers >> x;) values.push_back(static_cast<T>(x));
    }
    REQUIRE_FALSE(values.empty());
    return values;
}

/// NaN if any difference is.
double worst_difference(const auto& a, const auto& b) {
    REQUIRE(std::size(a) == std::size(b));
    double worst = 0;
    for (std::size_t i = 0; i < std::size(a); ++i) {
        const double difference = std::abs(wide(a[i]) - wide(b[i]));
        if (difference > worst || std::isnan(difference)) worst = difference;
    }
    return worst;
}

/// What the scalar's own rounding leaves of a result near 1.
template <class T>
inline constexpr double rounding = std::same_as<T, double> ? 1e-9 : 3e-4;

}  // namespace test
