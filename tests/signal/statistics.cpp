#include "cuffless/signal/running.hpp"

#include <vector>

#include "support/numbers.hpp"

namespace statistics_tests {

using namespace cuffless;
using test::Near;
namespace exact = host::detail;

TEST_CASE_TEMPLATE("running statistics match those of the window", T, float, Q16) {
    SlidingWindow<T, 6> window;
    RunningMedian<T, 6> median;
    test::Random random(5);
    std::vector<double> recent;
    for (int i = 0; i < 300; ++i) {
        const double x = 100 + test::real(random.below(9)) / 4;  // with many ties
        window.push(T(x));
        median.push(T(x));
        recent.push_back(x);
        if (recent.size() > 6) recent.erase(recent.begin());
        CHECK(median.median() == Near{exact::median(recent), 0});
        if (recent.size() < 6) continue;
        const double mean = exact::mean(recent);
        const double sd = exact::root_mean_square(recent, mean);
        CHECK(window.mean() == Near{mean, 1e-4});
        CHECK(window.variance() == Near{sd * sd, 1e-4});
        CHECK(window.z_normalised(T(0.01))[0] == Near{(recent[0] - mean) / sd, 1e-3});
    }
}

TEST_CASE_TEMPLATE("a running sum forgets a spike, and a still window is not magnified", T, float,
                   Q16) {
    SlidingWindow<T, 4> window;
    for (int i = 0; i < 3; ++i) window.push(T(1e9));
    for (int i = 0; i < 8; ++i) window.push(T(0.25));
    CHECK(window.sum() == T(1));
    CHECK(window.z_normalised(T(0.01)) == std::array<T, 4>{});
}

}  // namespace statistics_tests
