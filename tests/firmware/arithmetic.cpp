// Checks a target's own arithmetic and kernels against plain 64-bit C++, on random and extreme
// values that no recording would reach.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cuffless/model/mlp.hpp>

#include "board.hpp"

#ifndef ROUNDS
#define ROUNDS 100'000
#endif

namespace {

using namespace cuffless;

std::uint32_t seed;

/// Of any width, and often next to a power of two.
std::int32_t draw() {
    const auto next = [] { return seed = seed * 1664525U + 1013904223U; };
    const std::uint32_t bits = next() ^ next() >> 16;
    const std::uint32_t kind = next() >> 24;
    if (kind % 4 != 0) return static_cast<std::int32_t>(bits) >> kind / 8;
    const std::uint32_t edge = (1U << kind / 8) + bits % 3 - 1;
    return static_cast<std::int32_t>(kind % 8 == 0 ? edge : 0 - edge);
}

std::int64_t limited(std::int64_t x) { return std::clamp<std::int64_t>(x, INT32_MIN, INT32_MAX); }

void require(bool holds, const char* what) {
    if (holds) return;
    board::log(what);
    board::exit(false);
}

template <int F>
void check_operators(std::int32_t a, std::int32_t b) {
    const auto x = Fixed<F>::from_raw(a);
    const auto y = Fixed<F>::from_raw(b);
    const std::int64_t wide = a;
    const std::int64_t half = 1 << (F - 1);
    require((x + y).raw() == limited(wide + b) && (x - y).raw() == limited(wide - b),
            "a sum is wrong");
    require((x * y).raw() == limited((wide * b + half) >> F), "a product is wrong");
    require((x * Fixed<F>::from_raw(1234)).raw() == (wide * 1234 + half) >> F,
            "a product with a constant is wrong");
    const auto fraction = static_cast<std::int32_t>(seed % ((1U << F) + 1));
    require(detail::fraction_product<F>(a, fraction) == (wide * fraction + half) >> F,
            "a product with a fraction is wrong");
    if (b == 0) return;
    const std::int64_t rounding = std::max<std::int64_t>(b, -std::int64_t{b}) / 2;
    require((x / y).raw() == limited((wide * 2 * half + (a < 0 ? -rounding : rounding)) / b),
            "a quotient is wrong");
}

void check_integers(std::int32_t a, std::int32_t b) {
    const std::int64_t product = std::int64_t{a} * b;
    const auto bits = static_cast<std::uint32_t>(b);
    require(detail::add_product(a, a, b) == a + product, "a wide product is wrong");
    require(detail::high_product(a, bits) == (std::int64_t{a} * bits) >> 32,
            "a high product is wrong");
    const auto n = static_cast<std::uint64_t>(product);
    require(detail::quotient(n, bits / 2 + 1) == n / (bits / 2 + 1), "a wide quotient is wrong");
}

template <std::size_t Inputs, std::size_t Units, class Weight = std::int16_t>
void check_layer() {
    static Dense<Q16, Inputs, Units, Weight> layer;
    Activations<Q16, Inputs> x;
    layer.weight_bits = 5 + static_cast<std::int32_t>(seed >> 27) % 26;
    for (auto& weight : layer.weights) weight = static_cast<Weight>(draw());
    for (auto& bias : layer.bias) bias = Q16::from_raw(draw());
    for (auto& input : x) input = ScalarTraits<Q16>::activation(Q16::from_raw(draw() >> seed % 16));
    Kernels::each_unit(layer, x, [&](std::size_t u, Q16 unit) {
        std::int64_t sum = 0;
        for (std::size_t i = 0; i < Inputs; ++i) sum += std::int64_t{layer.weight(i, u)} * x[i];
        require(unit == ScalarTraits<Q16>::narrow(sum, layer.weight_bits) + layer.bias[u],
                "a unit is wrong");
    });
}

/// Small whole numbers, whose sums are exact whether or not a multiply-add is fused.
template <std::size_t Inputs, std::size_t Units>
void check_float_layer() {
    static Dense<float, Inputs, Units> layer;
    Activations<float, Inputs> x;
    for (auto& weight : layer.weights) weight = static_cast<float>(draw() % 100);
    for (auto& bias : layer.bias) bias = static_cast<float>(draw() % 100);
    for (auto& input : x) input = static_cast<float>(draw() % 4);
    Kernels::each_unit(layer, x, [&](std::size_t u, float unit) {
        float sum = layer.bias[u];
        for (std::size_t i = 0; i < Inputs; ++i) sum += layer.weight(i, u) * x[i];
        require(unit == sum, "a floating-point unit is wrong");
    });
}

}  // namespace

void on_sample_timer() {}

void run_application() {
    for (int i = 0; i < ROUNDS; ++i) {
        const std::int32_t a = draw();
        const std::int32_t b = draw();
        check_operators<16>(a, b);
        check_operators<12>(a, b);
        check_operators<29>(a, b);
        check_integers(a, b);
    }
    for (int i = 0; i < ROUNDS / 1000; ++i) {
        check_layer<1, 4>();
        check_layer<18, 7>();
        check_layer<43, 30>();
        check_layer<11, 36, std::int8_t>();
        check_float_layer<9, 47>();
    }
    board::log("the arithmetic is exact");
    board::exit(true);
}
