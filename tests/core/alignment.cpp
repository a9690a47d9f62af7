// GCC 12 finds indices out of bounds here that are plainly within them, such as 258 of 390.
#pragma GCC diagnostic ignored "-Warray-bounds"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <vector>

#include "cuffless/core/vector_kernels.hpp"
#include "cuffless/model/mlp.hpp"
#include "support/numbers.hpp"

namespace alignment_tests {

using namespace cuffless;
using test::Near;

/// Imitates AVX-512's registers, so that any machine can test the loops for sixteen lanes.
/// The functions that `LaneLoops::units` does not call are declared only to satisfy the concept.
struct SixteenLanes {
    static constexpr std::size_t size = 16;
    static constexpr std::size_t most_sums = 8;
    struct Floats : std::array<float, size> {
        Floats operator+(const Floats& other) const;
    };
    using Ints = Floats;

    static Floats load(const auto* from) {
        Floats x{};
        std::copy_n(from, size, x.begin());
        return x;
    }
    static Floats load_and_advance(const auto*& from) {
        from += size;
        return load(from - size);
    }
    static void store(auto* to, Floats x) { std::ranges::copy(x, to); }
    static Floats multiply_add(Floats a, auto b, Floats c) {
        for (std::size_t i = 0; i < size; ++i) c[i] += a[i] * b;
        return c;
    }

    static const char* name();
    static Floats multiply_add(Floats a, Floats b, float c);
    static Floats exp(Floats x);
    static Floats clamp(Floats x, auto limit);
    static float total(Floats x);
    static Ints saturating_sum(Ints a, Ints b);
    static Ints look_up_pairs(const std::uint16_t* table, Ints index);
};

namespace {

template <std::size_t Inputs, std::size_t Units>
void check_every_place() {
    using Network = Mlp<float, Inputs, Units>;
    test::Random random(3);
    const auto draw = [&](auto& values) {
        for (float& value : values) value = static_cast<float>(0.2 * random.normal());
    };
    const auto net = std::make_unique<Network>();
    std::array<float, Inputs> x{};
    draw(net->hidden.weights);
    draw(net->hidden.bias);
    draw(net->output.weights);
    draw(x);

    const float answer = VectorKernels::tanh_network(net->hidden, net->output, x);
    CHECK(answer == Near{PlainKernels::tanh_network(net->hidden, net->output, x), 1e-5});
    CHECK(VectorKernels::exp_network(net->hidden, net->output.weights, x, -1.0F) ==
          Near{PlainKernels::exp_network(net->hidden, net->output.weights, x, -1.0F), 1e-5});

    std::vector<std::byte> room(sizeof(Network) + 64);
    for (std::size_t offset = 0; offset < 64; offset += alignof(Network)) {
        const auto* moved = new (&room[offset]) Network(*net);
        CHECK(VectorKernels::tanh_network(moved->hidden, moved->output, x) == answer);
    }
}

}  // namespace

TEST_CASE("a vector kernel's answer does not depend on where in memory the model lies") {
    check_every_place<40, 100>();
    check_every_place<9, 128>();
    check_every_place<33, 96>();
    check_every_place<131, 65>();
    check_every_place<3, 130>();
}

TEST_CASE("sixteen lanes give a layer's sums exactly, at any size and place") {
    test::Random random(4);
    // Small whole numbers add up exactly in any order.
    const auto draw = [&](std::size_t count) {
        std::vector<float> values(count);
        for (float& value : values) value = static_cast<float>(random.below(17)) - 8;
        return values;
    };
    for (const std::size_t units : {16U, 63U, 64U, 65U, 96U, 100U, 127U, 128U, 130U}) {
        for (const std::size_t inputs : {9U, 33U, 131U}) {
            const auto x = draw(inputs);
            const auto bias = draw(units);
            for (std::size_t offset = 0; offset < SixteenLanes::size; ++offset) {
                const auto weights = draw(offset + inputs * units);
                const cuffless::detail::Rows<float> rows{x.data(), &weights[offset], inputs, units};
                std::vector<float> wide(units);
                cuffless::detail::LaneLoops<SixteenLanes>::units(rows, bias.data(), wide);
                std::vector<float> sums = bias;
                for (std::size_t i = 0; i < inputs * units; ++i)
                    sums[i % units] += rows.weights[i] * x[i / units];
                CHECK(wide == sums);
            }
        }
    }
}

}  // namespace alignment_tests
