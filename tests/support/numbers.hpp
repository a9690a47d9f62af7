#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "cuffless/core/math.hpp"
#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/detail/statistics.hpp"

TYPE_TO_STRING(cuffless::Q16);

namespace test {

using cuffless::host::detail::Random;
using cuffless::host::detail::real;

template <class T>
double wide(T x) {
    return static_cast<double>(x);
}

inline double sine(double hz, double time_s) {
    return std::sin(2 * std::numbers::pi * hz * time_s);
}

/// Compares within an absolute tolerance: `CHECK(x == Near{1, 0.01})`.
struct Near {
    double value;
    double tolerance;

    template <class T>
        requires std::is_arithmetic_v<T> || std::same_as<T, cuffless::Q16>
    friend bool operator==(T x, Near near) {
        return std::abs(wide(x) - near.value) <= near.tolerance;
    }
};

}  // namespace test

template <>
struct doctest::StringMaker<test::Near> {
    static String convert(const test::Near& near) {
        return toString(near.value) + " +- " + toString(near.tolerance);
    }
};

template <int F>
struct doctest::StringMaker<cuffless::Fixed<F>> {
    static String convert(cuffless::Fixed<F> x) { return toString(test::wide(x)); }
};
