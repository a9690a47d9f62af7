#include "cuffless/core/kernels.hpp"

#include <cstdint>
#include <memory>

#include "cuffless/core/vector_kernels.hpp"
#include "cuffless/host/convert.hpp"
#include "cuffless/host/detail/padded_narx.hpp"
#include "cuffless/model/mlp.hpp"
#include "support/numbers.hpp"

namespace kernels_tests {

using namespace cuffless;
using test::Near;

namespace {

template <std::size_t I, std::size_t U>
struct Shape {
    static constexpr std::size_t inputs = I;
    static constexpr std::size_t units = U;
};

}  // namespace

TEST_CASE_TEMPLATE("vector, plain and fixed-point kernels match the formula", S, Shape<1, 1>,
                   Shape<7, 16>, Shape<40, 100>, Shape<65, 48>, Shape<9, 261>) {
    test::Random random(3);
    const auto draw = [&](auto& values, double size) {
        for (float& value : values) value = static_cast<float>(size * random.normal());
    };
    const auto net = std::make_unique<Mlp<float, S::inputs, S::units>>();
    std::array<float, S::inputs> x{};
    draw(net->hidden.weights, 0.5 / std::sqrt(S::inputs));
    draw(net->hidden.bias, 0.5);
    draw(net->output.weights, 1 / std::sqrt(S::units));
    draw(net->output.bias, 1);
    draw(x, 1);

    double tanh_sum = net->output.bias[0];
    double exp_sum = 0;
    for (std::size_t u = 0; u < S::units; ++u) {
        double unit = net->hidden.bias[u];
        for (std::size_t i = 0; i < S::inputs; ++i) unit += double{net->hidden.weight(i, u)} * x[i];
        tanh_sum += net->output.weights[u] * std::tanh(unit);
        exp_sum += net->output.weights[u] * std::exp(unit - 1);
    }
    CHECK(PlainKernels::tanh_network(net->hidden, net->output, x) == Near{tanh_sum, 1e-5});
    CHECK(VectorKernels::tanh_network(net->hidden, net->output, x) == Near{tanh_sum, 1e-5});
#ifdef CUFFLESS_VECTOR_KERNELS
    if constexpr (S::units == 100) {
        const auto padded = std::make_unique<host::detail::PaddedMlp<S::inputs>>();
        padded->assign(*net);
        CHECK((*padded)(x) == Near{tanh_sum, 1e-5});
    }
#endif
    CHECK(PlainKernels::exp_network(net->hidden, net->output.weights, x, -1.0F) ==
          Near{exp_sum, 1e-5});
    CHECK(VectorKernels::exp_network(net->hidden, net->output.weights, x, -1.0F) ==
          Near{exp_sum, 1e-5});

    const auto fixed = host::convert_parameters<Mlp<Q16, S::inputs, S::units>>(*net);
    const auto weights = host::convert_parameters<std::array<Q16, S::units>>(net->output.weights);
    Activations<Q16, S::inputs> narrow{};
    std::ranges::transform(x, narrow.begin(),
                           [](float value) { return ScalarTraits<Q16>::activation(Q16(value)); });
    CHECK((*fixed)(narrow) == Near{tanh_sum, 1e-3});
    CHECK(Kernels::exp_network(fixed->hidden, *weights, narrow, Q16(-1)) == Near{exp_sum, 1e-3});
}

TEST_CASE_TEMPLATE("in fixed point, every kernel gives the bits of exact arithmetic", S,
                   Shape<3, 5>, Shape<40, 100>, Shape<9, 261>) {
    using Traits = ScalarTraits<Q16>;
    test::Random random(5);
    const auto draw = [&](int bits) {
        return static_cast<std::int32_t>(random.below(1ULL << 32)) >> (32 - bits);
    };
    const auto net = std::make_unique<Mlp<Q16, S::inputs, S::units>>();
    for (int trial = 0; trial < 52; ++trial) {
        net->hidden.weight_bits = 5 + trial / 2;
        net->output.weight_bits = 14;
        for (auto& weight : net->hidden.weights) weight = static_cast<std::int16_t>(draw(16));
        for (auto& weight : net->output.weights) weight = static_cast<std::int16_t>(draw(16));
        for (auto& bias : net->hidden.bias) bias = Q16::from_raw(draw(trial % 3 == 0 ? 32 : 18));
        Activations<Q16, S::inputs> x{};
        for (auto& input : x)
            input = Traits::activation(Q16::from_raw(draw(trial % 2 == 0 ? 17 : 21)));

        std::int64_t total = 0;
        for (std::size_t u = 0; u < S::units; ++u) {
            std::int64_t sum = 0;
            for (std::size_t i = 0; i < S::inputs; ++i)
                sum += std::int64_t{net->hidden.weight(i, u)} * x[i];
            const Q16 unit = Traits::narrow(sum, net->hidden.weight_bits) + net->hidden.bias[u];
            total += std::int64_t{net->output.weights[u]} * Traits::activation(tanh(unit));
        }
        CHECK(PlainKernels::tanh_network(net->hidden, net->output, x) == Traits::narrow(total, 14));
        CHECK(VectorKernels::tanh_network(net->hidden, net->output, x) ==
              Traits::narrow(total, 14));
    }
}

TEST_CASE("a layer of bytes gives the bits of exact arithmetic, for any run of its units") {
    constexpr std::size_t inputs = 201;
    constexpr std::size_t units = 99;
    test::Random random(6);
    const auto layer = std::make_unique<Dense<Q16, inputs, units, std::int8_t>>();
    layer->weight_bits = 13;
    for (auto& weight : layer->weights) weight = static_cast<std::int8_t>(random.below(256));
    Activations<Q16, inputs> x{};
    for (auto& input : x) input = ScalarTraits<Q16>::activation(Q16(2 * random.normal()));

    std::array<Q16, units> expected{};
    for (std::size_t u = 0; u < units; ++u) {
        std::int64_t sum = 0;
        for (std::size_t i = 0; i < inputs; ++i) sum += std::int64_t{layer->weight(i, u)} * x[i];
        expected[u] = exp(ScalarTraits<Q16>::narrow(sum, layer->weight_bits));
    }
    for (std::size_t first = 0; first < units; ++first) {
        std::array<Q16, units> room{};
        const auto found = std::span(room).subspan(first);
        VectorKernels::exp_units(*layer, x, Q16{}, first, found);
        CHECK(std::ranges::equal(found, std::span(expected).subspan(first)));
    }
}

TEST_CASE("the largest weights and inputs do not wrap a fixed-point sum") {
    Mlp<Q16, 64, 1> net{{{}, 5, {}}, {{}, 5, {32}}};
    net.hidden.weights.fill(-32768);
    Activations<Q16, 64> x{};
    x.fill(ScalarTraits<Q16>::activation(Q16::lowest()));
    CHECK(net(x) == Q16(1));
    x.fill(ScalarTraits<Q16>::activation(Q16::highest()));
    CHECK(net(x) == Q16(-1));
}

TEST_CASE("a parameter that fixed point cannot hold is refused with its value") {
    using Fixed = Mlp<Q16, 1, 1>;
    CHECK_THROWS_WITH(host::convert_parameters<Fixed>(Mlp<float, 1, 1>{{{0}, 0, {5000}}, {}}),
                      doctest::Contains("weight of 5000"));
    CHECK_THROWS_WITH(host::convert_parameters<Fixed>(Mlp<float, 1, 1>{{{-4e4}, 0, {1}}, {}}),
                      doctest::Contains("parameter of -40000"));
}

}  // namespace kernels_tests
