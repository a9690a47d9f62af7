#include <span>
#include <vector>

#include "cuffless/signal/design.hpp"
#include "support/numbers.hpp"

namespace blocks_tests {

using namespace cuffless;

TEST_CASE_TEMPLATE("a biquad gives a block exactly what single pushes give", T, float, Q16) {
    constexpr auto cascade =
        quantise<T>(in_series(butterworth_high_pass<3>(0.5, 125), notch(50, 2, 125)));
    test::Random random(1);
    std::vector<T> block;
    std::vector<T> expected;
    BiquadFilter<T, cascade.size()> single;
    for (int i = 0; i < 100; ++i) {
        block.push_back(static_cast<T>(random.normal()));
        expected.push_back(single.push(cascade, block.back()));
    }

    BiquadFilter<T, cascade.size()> filter;
    filter.push(cascade, std::span(block).first(37));
    filter.push(cascade, std::span<T>());
    block[37] = filter.push(cascade, block[37]);
    filter.push(cascade, std::span(block).subspan(38));
    CHECK(block == expected);
}

}  // namespace blocks_tests
