#pragma once

// Tests of the shape of a distribution: Anderson–Darling and Kolmogorov–Smirnov.

#include <span>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/rank_tests.hpp"

namespace cuffless::host {

/// Whether values are normal, of any mean and SD. The p is D'Agostino and Stephens's approximation.
CUFFLESS_DECL TestResult anderson_darling_test(std::span<const double> values);

/// Whether values come from a given normal. If its mean and SD were taken from the same values the
/// p is too large; Anderson–Darling allows for that.
CUFFLESS_DECL TestResult kolmogorov_smirnov_test(std::span<const double> values, double mean,
                                                 double sd);

/// Whether two samples come from one distribution. Exact for up to 10,000 values in each.
CUFFLESS_DECL TestResult kolmogorov_smirnov_test(std::span<const double> a,
                                                 std::span<const double> b);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/shape_tests.ipp"
#endif
