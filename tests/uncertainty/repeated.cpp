#include "cuffless/uncertainty/repeated.hpp"

#include <vector>

#include "support/numbers.hpp"

namespace repeated_tests {

using namespace cuffless;
using test::Near;

TEST_CASE_TEMPLATE("intervals from repeated estimates match their closed forms", T, float, Q16) {
    // The mean is 120, and the squares about it sum to 40.
    const std::vector<T> estimates{T(116), T(118), T(120), T(122), T(124)};
    const double standard_error = std::sqrt(40.0 / 4 / 5);

    const auto normal = monte_carlo_mean_interval<T>(estimates);
    CHECK(normal->low == Near{120 - 1.96 * standard_error, 1e-3});
    CHECK(normal->high == Near{120 + 1.96 * standard_error, 1e-3});

    std::vector<T> workspace(20'000);
    const auto drawn = bootstrap_mean_interval<T>(estimates, workspace);
    CHECK(drawn->low == Near{120 - 1.96 * std::sqrt(40.0 / 5 / 5), 0.08});
    CHECK(drawn->high == Near{120 + 1.96 * std::sqrt(40.0 / 5 / 5), 0.08});

    const auto gum = gum_uncertainty<T>(estimates, T(123));
    CHECK(gum->bias == Near{-3, 1e-4});
    CHECK(gum->expanded == Near{2 * std::sqrt(2 + 9 + 1), 1e-3});

    const auto widths =
        summarise_widths<T>(std::vector<Bounds<T>>{{T(100), T(110)}, {T(90), T(120)}}, workspace);
    CHECK(widths->mean == T(20));
    CHECK(widths->sd == T(10));
    CHECK(gum_uncertainty<T>(std::span(estimates).first(1), T(120)).error() == Error::too_short);
}

}  // namespace repeated_tests
