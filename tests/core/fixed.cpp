// Fixed against exact wide arithmetic, on random values of every size and on the extremes.

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "support/numbers.hpp"

namespace fixed_tests {

using cuffless::Fixed;
using cuffless::Q16;

namespace {

__extension__ using Exact = __int128;
constexpr std::int32_t lowest = std::numeric_limits<std::int32_t>::min();
constexpr std::int32_t highest = std::numeric_limits<std::int32_t>::max();

std::vector<std::int32_t> raw_values(int count) {
    std::vector<std::int32_t> values{lowest, lowest + 1, -65536, -32768, -2,          -1,     0,
                                     1,      2,          32768,  65536,  highest - 1, highest};
    test::Random random(7);
    for (int i = 0; i < count; ++i)
        values.push_back(static_cast<std::int32_t>(random.below(1ULL << 32)) >> random.below(32));
    return values;
}

/// Whether `raw` is an integer nearest n / d, or the limit that n / d lies beyond.
bool is_nearest(std::int32_t raw, Exact n, Exact d) {
    const Exact above = (raw * d - n) * (d < 0 ? -2 : 2);
    const Exact step = d < 0 ? -d : d;
    return (above <= step || raw == lowest) && (above >= -step || raw == highest);
}

/// The worst error beyond half a step, as a multiple of the allowed `extra(exact)`.
template <class T>
double worst_excess(auto function, auto reference, auto extra) {
    double worst = 0;
    for (const std::int32_t raw : raw_values(200'000)) {
        const T x = T::from_raw(raw);
        const double exact =
            std::clamp(reference(test::wide(x)), test::wide(T::lowest()), test::wide(T::highest()));
        const double error =
            std::abs(test::wide(function(x)) - exact) - test::wide(T::from_raw(1)) / 2;
        worst = std::max(worst, error / extra(exact));
    }
    return worst;
}

static_assert(Q16(1.5) * Q16(-2) == Q16(-3) && sqrt(Q16(9)) == Q16(3) && exp(Q16{}) == Q16(1) &&
              log(Q16(1)) == Q16{} && tanh(Q16{}) == Q16{} && reciprocal(Q16(4)) == Q16(0.25));

}  // namespace

TEST_CASE_TEMPLATE("arithmetic gives the nearest value, or saturates", T, Fixed<1>, Q16,
                   Fixed<30>) {
    constexpr Exact one = Exact{1} << T::fraction_bits;
    const auto values = raw_values(500);
    int wrong = 0;
    for (const std::int32_t a : values) {
        for (const std::int32_t b : values) {
            const T x = T::from_raw(a);
            const T y = T::from_raw(b);
            const bool right = is_nearest((x + y).raw(), Exact{a} + b, 1) &&
                               is_nearest((x - y).raw(), Exact{a} - b, 1) &&
                               is_nearest((x * y).raw(), Exact{a} * b, one) &&
                               is_nearest((-x).raw(), -Exact{a}, 1) &&
                               (b == 0 || is_nearest((x / y).raw(), a * one, b)) &&
                               (x < y) == (a < b);
            wrong += right ? 0 : 1;
        }
    }
    CHECK(wrong == 0);
}

TEST_CASE("conversions and division by zero saturate") {
    CHECK(Q16(32767).raw() == 32767 * 65536);
    CHECK(Q16(32768) == Q16::highest());
    CHECK(Q16(-32769) == Q16::lowest());
    CHECK(Q16(std::numeric_limits<std::uint64_t>::max()) == Q16::highest());
    CHECK(Q16(1e300) == Q16::highest());
    CHECK(Q16(-HUGE_VAL) == Q16::lowest());
    CHECK(Q16(std::nan("")) == Q16{});
    CHECK(Q16(1.4 / 65536).raw() == 1);
    CHECK(Q16(-1.6 / 65536).raw() == -2);
    CHECK(Q16(1) / Q16{} == Q16::highest());
    CHECK(Q16(-1) / Q16{} == Q16::lowest());
    CHECK(Q16(0) / Q16{} == Q16{});
}

TEST_CASE("a mean and a root mean square are the nearest to the exact ones") {
    using Traits = cuffless::ScalarTraits<Q16>;
    const auto values = raw_values(300);
    for (const std::int32_t a : values) {
        for (const std::int32_t b : values) {
            const auto sum = Traits::product(Q16::from_raw(a), Q16::from_raw(b));
            const std::size_t count = 1 + static_cast<std::size_t>(a ^ b) % 200;
            // The quotient is cut to a whole number before it is rounded.
            const std::int64_t whole = sum.raw / static_cast<std::int64_t>(count);
            REQUIRE(is_nearest(Traits::mean(sum, count).raw(), whole, 65536));
            const Exact twice_root = Exact{2} * Traits::root_mean(sum, count).raw();
            if (whole <= 0 || twice_root == Exact{2} * highest) continue;
            REQUIRE(((twice_root - 1) * (twice_root - 1) <= Exact{4} * whole &&
                     Exact{4} * whole <= (twice_root + 1) * (twice_root + 1)));
        }
    }
}

TEST_CASE("a wide sum saturates") {
    using Wide = cuffless::WideFixed<32>;
    using Limits = std::numeric_limits<std::int64_t>;
    CHECK((Wide{Limits::max() - 1} + Wide{5}).raw == Limits::max());
    CHECK((Wide{Limits::min() + 1} + Wide{-5}).raw == Limits::min());
    CHECK((Wide{Limits::min()} + Wide{Limits::max()}).raw == -1);
}

TEST_CASE_TEMPLATE("each function keeps its documented bound", T, Fixed<4>, Fixed<12>, Q16,
                   Fixed<20>, Fixed<30>) {
    const auto none = [](double exact) { return 1e-15 * (1 + std::abs(exact)); };
    CHECK(worst_excess<T>([](T x) { return sqrt(x); },
                          [](double x) { return std::sqrt(std::max(x, 0.0)); }, none) <= 1);
    CHECK(worst_excess<T>([](T x) { return reciprocal(x); }, [](double x) { return 1 / x; },
                          none) <= 1);
    CHECK(worst_excess<T>([](T x) { return exp(x); }, [](double x) { return std::exp(x); },
                          [](double exact) { return 2e-8 * exact + 1e-30; }) <= 1);
    CHECK(worst_excess<T>([](T x) { return log(x); },
                          [](double x) { return std::log(std::max(x, 0.0)); },
                          [](double) { return 1e-8; }) <= 1);
    CHECK(worst_excess<T>([](T x) { return tanh(x); }, [](double x) { return std::tanh(x); },
                          [](double) { return 5e-5; }) <= 1);
}

TEST_CASE("a square root is the nearest integer, on both sides of each tie") {
    using cuffless::detail::sqrt_rounded;
    int wrong = 0;
    for (std::uint64_t root = 1; root < std::numeric_limits<std::int32_t>::max();
         root += 1 + root / 40'000) {
        const auto expected = static_cast<std::int32_t>(root);
        for (const std::uint64_t x : {root * root - root + 1, root * root, root * root + root})
            wrong += sqrt_rounded(x) == expected ? 0 : 1;
    }
    CHECK(wrong == 0);
    CHECK(sqrt_rounded(0) == 0);
    for (const int bits : {62, 63})
        CHECK(sqrt_rounded((std::uint64_t{1} << bits) - 1) ==
              std::numeric_limits<std::int32_t>::max());
}

TEST_CASE("tanh keeps its bound at every input, in fixed point and in float") {
    double fixed = 0;
    double single = 0;
    for (std::int32_t raw = -9 * 65536; raw <= 9 * 65536; ++raw) {
        const Q16 x = Q16::from_raw(raw);
        fixed = std::max(fixed, std::abs(test::wide(tanh(x)) - std::tanh(test::wide(x))));
        single = std::max(
            single, std::abs(cuffless::tanh(static_cast<float>(x)) - std::tanh(test::wide(x))));
    }
    CHECK(fixed <= 5e-5 + 0.5 / 65536);
    CHECK(single <= 1e-5);
}

}  // namespace fixed_tests
