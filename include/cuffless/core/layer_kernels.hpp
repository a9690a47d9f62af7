#pragma once
#include "cuffless/core/prologue.inc"

// Networks in terms of a few loops over plain arrays, which are all that a back end supplies.

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>

#include "cuffless/core/dense.hpp"
#include "cuffless/core/math.hpp"

namespace cuffless::detail {

/// Some of a layer: each input, and its row of weights.
template <Scalar T, class Weight = typename ScalarTraits<T>::Weight>
struct Rows {
    const typename ScalarTraits<T>::Activation* x;
    const Weight* weights;
    std::size_t count;   ///< At least 1.
    std::size_t stride;  ///< Weights from one row to the next.
};

/// The loops of a layer. `PlainLoops` says what each does.
template <class Loops>
concept LayerLoops =
    requires(Rows<float> rows, std::span<float> values, Rows<Q16> fixed_rows,
             Rows<Q16, std::int8_t> byte_rows, std::span<Q16> fixed, std::span<std::int32_t> sums) {
        { Loops::name() } -> std::same_as<const char*>;
        { Loops::units_at_once } -> std::convertible_to<std::size_t>;
        Loops::units(rows, values.data(), values);
        Loops::sums(fixed_rows, sums);
        Loops::sums(byte_rows, sums);
        Loops::narrow(sums.data(), 0, fixed.data(), fixed);
        Loops::activate(fixed, sums.data());
        Loops::exponentiate(values, 0.0F);
        Loops::add_products(std::span<const float>(values), values.data(), values[0]);
        Loops::add_tanh_products(std::span<const float>(values), values.data(), values[0]);
    };

/// Splits fixed-point inputs into runs whose products add up exactly in 32 bits, with any 16-bit
/// weights: the inputs' sizes must total under 2^16. Eight always do, and usually many more.
template <std::size_t Inputs>
class Runs {
public:
    constexpr explicit Runs(const std::array<std::int32_t, Inputs>& x) {
        std::int32_t room = all_room;
        for (std::size_t i = 0; i < Inputs; ++i) {
            const std::int32_t size = x[i] < 0 ? -x[i] : x[i];
            room -= size;
            if (room >= 0 || count_ + 1 == ends_.size()) continue;
            ends_[count_++] = i;
            room = all_room - size;
        }
        ends_[count_++] = Inputs;
    }

    [[nodiscard]] constexpr std::span<const std::size_t> ends() const {
        return {ends_.data(), count_};
    }

private:
    static constexpr std::int32_t all_room = 0xFFFF;

    std::array<std::size_t, Inputs / 8 + 1> ends_;
    std::size_t count_ = 0;
};

/// In fixed point, products and their sum are exact, so every back end gives the same bits. Each
/// unit is rounded to nearest once, and saturates.
template <LayerLoops Loops>
class LayerKernels {
public:
    static constexpr const char* name() { return Loops::name(); }

    /// The sum over units of output weight * tanh(unit), plus the output's bias.
    template <Scalar T, std::size_t Inputs, std::size_t Units>
    static T tanh_network(const Dense<T, Inputs, Units>& hidden, const Dense<T, Units, 1>& output,
                          const Activations<T, Inputs>& x) {
        if constexpr (std::floating_point<T>) {
            T sum = output.bias[0];
            each_batch(hidden, x, 0, Units, [&](std::size_t first, std::span<const T> values) {
                Loops::add_tanh_products(values, &output.weights[first], sum);
            });
            return sum;
        } else {
            Activations<T, Units> units;
            each_batch(hidden, x, 0, Units, [&](std::size_t first, std::span<T> values) {
                Loops::activate(values, &units[first]);
            });
            return one_unit(output, units, 0);
        }
    }

    /// The sum over units of weight * exp(unit + offset).
    template <Scalar T, std::size_t Inputs, std::size_t Units, class Weight>
    static T exp_network(const Dense<T, Inputs, Units, Weight>& hidden,
                         const std::array<T, Units>& weights, const Activations<T, Inputs>& x,
                         T offset) {
        typename ScalarTraits<T>::Accumulator sum{};
        each_batch(hidden, x, 0, Units, [&](std::size_t first, std::span<T> values) {
            Loops::exponentiate(values, offset);
            Loops::add_products(std::span<const T>(values), &weights[first], sum);
        });
        return ScalarTraits<T>::mean(sum, 1);
    }

    /// exp(unit + offset), for as many units from `first` on as `out` holds.
    template <Scalar T, std::size_t Inputs, std::size_t Units, class Weight>
    static void exp_units(const Dense<T, Inputs, Units, Weight>& hidden,
                          const Activations<T, Inputs>& x, T offset, std::size_t first,
                          std::span<T> out) {
        each_batch(hidden, x, first, first + out.size(), [&](std::size_t u, std::span<T> values) {
            Loops::exponentiate(values, offset);
            std::ranges::copy(values, &out[u - first]);
        });
    }

    /// Calls `use(u, value)` for each unit of a layer, in order.
    template <Scalar T, std::size_t Inputs, std::size_t Units, class Weight>
    static void each_unit(const Dense<T, Inputs, Units, Weight>& layer,
                          const Activations<T, Inputs>& x, auto use) {
        each_batch(layer, x, 0, Units, [&](std::size_t first, std::span<T> values) {
            for (const T value : values) use(first++, value);
        });
    }

private:
    /// Calls `use(first, values)` for a few units at a time, which bounds the stack.
    template <Scalar T, std::size_t Inputs, std::size_t Units, class Weight>
    static void each_batch(const Dense<T, Inputs, Units, Weight>& layer,
                           const Activations<T, Inputs>& x, std::size_t first, std::size_t end,
                           auto use) {
        std::array<T, std::min(Units, Loops::units_at_once)> room;
        const auto loop = [&](auto fill) {
            for (; first < end; first += room.size()) {
                const std::span<T> values(room.data(), std::min(room.size(), end - first));
                fill(Rows<T, Weight>{x.data(), &layer.weights[first], Inputs, Units}, values);
                use(first, values);
            }
        };
        if constexpr (std::floating_point<T>) {
            loop(
                [&](Rows<T> rows, auto values) { Loops::units(rows, &layer.bias[first], values); });
        } else if constexpr (std::same_as<Weight, std::int8_t>) {
            static_assert(Inputs <= 2048, "a unit's products must add up in 32 bits");
            loop([&](auto rows, auto values) {
                one_run(rows, layer.weight_bits, &layer.bias[first], values);
            });
        } else if constexpr (is_fixed<T> && Units >= 4) {
            const Runs<Inputs> runs(x);
            loop([&](Rows<T> rows, auto values) {
                fixed_units(rows, runs.ends(), layer.weight_bits, &layer.bias[first], values);
            });
        } else {
            loop([&](Rows<T> /*rows*/, auto values) {
                for (std::size_t u = 0; u < values.size(); ++u)
                    values[u] = one_unit(layer, x, first + u);
            });
        }
    }

    /// Where all of a unit's products add up in 32 bits.
    template <Scalar T, class Weight>
    static void one_run(Rows<T, Weight> rows, std::int32_t weight_bits, const T* bias,
                        std::span<T> values) {
        std::array<std::int32_t, Loops::units_at_once> sums;
        Loops::sums(rows, std::span(sums.data(), values.size()));
        Loops::narrow(sums.data(), weight_bits - ScalarTraits<T>::fewest_weight_bits, bias, values);
    }

    template <Scalar T>
    [[gnu::noinline]] static void fixed_units(Rows<T> rows, std::span<const std::size_t> ends,
                                              std::int32_t weight_bits, const T* bias,
                                              std::span<T> values) {
        if (ends.size() == 1) return one_run(rows, weight_bits, bias, values);
        std::array<std::int32_t, Loops::units_at_once> room;
        const std::span<std::int32_t> sums(room.data(), values.size());
        std::array<std::int64_t, Loops::units_at_once> totals;
        std::size_t start = 0;
        for (const std::size_t end : ends) {
            Loops::sums(Rows<T>{rows.x + start, rows.weights + start * rows.stride, end - start,
                                rows.stride},
                        sums);
            if (start == 0) {
                std::ranges::copy(sums, totals.begin());
            } else {
                for (std::size_t u = 0; u < sums.size(); ++u) totals[u] += sums[u];
            }
            start = end;
        }
        for (std::size_t u = 0; u < values.size(); ++u)
            values[u] = ScalarTraits<T>::narrow(totals[u], weight_bits) + bias[u];
    }

    template <Scalar T, std::size_t Inputs, std::size_t Units>
    static T one_unit(const Dense<T, Inputs, Units>& layer, const Activations<T, Inputs>& x,
                      std::size_t u) {
        constexpr std::size_t run = ScalarTraits<T>::products_per_run;
        constexpr std::size_t whole = Inputs - Inputs % run;
        const auto* weights = &layer.weights[u];
        typename ScalarTraits<T>::WeightedSum sum{};
        for (std::size_t first = 0; first < whole; first += run) {
            auto part = weights[first * Units] * x[first];
#pragma GCC unroll 8
            for (std::size_t i = 1; i < run; ++i)
                part += weights[(first + i) * Units] * x[first + i];
            sum += part;
        }
        for (std::size_t i = whole; i < Inputs; ++i) sum += weights[i * Units] * x[i];
        return ScalarTraits<T>::narrow(sum, layer.weight_bits) + layer.bias[u];
    }
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
