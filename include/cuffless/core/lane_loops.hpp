#pragma once
#include "cuffless/core/prologue.inc"

// The loops of a layer on vector registers of any width, for `float` and `Q16`.

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "cuffless/core/plain_kernels.hpp"

namespace cuffless::detail {

/// One instruction set's registers. `Floats` and `Ints` also have C++'s arithmetic operators.
template <class L>
concept Lanes =
    requires(typename L::Floats floats, typename L::Ints ints, float* f, std::int32_t* i,
             const std::int16_t* weights, const std::int8_t* bytes, const std::uint16_t* table) {
        { L::size } -> std::convertible_to<std::size_t>;
        { L::most_sums } -> std::convertible_to<std::size_t>;  // that stay in registers
        L::name();
        L::store(f, L::exp(L::clamp(L::multiply_add(L::load(f), *f, floats), *f)));
        L::store(i, L::clamp(L::multiply_add(L::load(weights), *i, L::load(i)), *i));
        floats = L::multiply_add(floats, floats, L::multiply_add(floats, floats, *f));
        ints = L::saturating_sum(ints, ints);
        ints = L::look_up_pairs(table, ints);  // an entry in the low half, and the next in the high
        ints = L::load_and_advance(weights) + L::load_and_advance(bytes) + L::load(bytes);
        *f = L::total(floats);
    };

/// A value for each unit of a network, then zeros, in whole cache lines.
struct alignas(64) PaddedRow {
    static constexpr std::size_t most_units = 104;  ///< Thirteen registers of AVX2.
    std::array<float, 112> units;
};

/// Where the units do not fill the last register, it overlaps the one before, so rows need no
/// padding in the image. Fewer units than one register holds are left to `PlainLoops`.
template <Lanes L>
class LaneLoops : public PlainLoops {
public:
    static constexpr const char* name() { return L::name(); }
    static constexpr std::size_t units_at_once = 128;

    using PlainLoops::activate;
    using PlainLoops::add_products;
    using PlainLoops::add_tanh_products;
    using PlainLoops::exponentiate;
    using PlainLoops::narrow;
    using PlainLoops::sums;
    using PlainLoops::units;

    static void units(Rows<float> rows, const float* bias, std::span<float> out) {
        if (out.size() < L::size) return PlainLoops::units(rows, bias, out);
        if constexpr (L::size >= 8) {
            // Rows this far apart start at the same place in a register.
            const std::size_t period = L::size >> std::countr_zero(rows.stride | L::size);
            if (out.size() >= 4 * L::size && out.size() <= L::most_sums * L::size &&
                rows.count >= 8 * period)
                return aligned_units(rows, period, bias, out);
        }
        in_tiles(rows, out, [=](std::size_t u) { return L::load(bias + u); });
    }

    static void sums(Rows<Q16> rows, std::span<std::int32_t> out) {
        if (out.size() < L::size) return PlainLoops::sums(rows, out);
        in_tiles(rows, out, zero_sums);
    }

    /// In tiles of one size, which keeps the code small.
    static void sums(Rows<Q16, std::int8_t> rows, std::span<std::int32_t> out) {
        constexpr std::size_t width = 4 * L::size;
        if (out.size() < width) return PlainLoops::sums(rows, out);
        for (std::size_t u = 0; u < out.size(); u += width) {
            const std::size_t end = std::min(u + width, out.size());
            tile(rows, end - width, end - L::size, out.data(), zero_sums,
                 std::make_index_sequence<3>{});
        }
    }

    static void narrow(const std::int32_t* sums, int shift, const Q16* bias, std::span<Q16> out) {
        if (out.size() < L::size || shift == 0) return PlainLoops::narrow(sums, shift, bias, out);
        each_register(out.size(), [&](std::size_t u) {
            L::store(raw(&out[u]),
                     L::saturating_sum(rounded(L::load(sums + u), shift), L::load(raw(bias + u))));
        });
    }

    /// Step for step as `tanh` of a `Q16`.
    static void activate(std::span<Q16> units, std::int32_t* out) {
        if (units.size() < L::size) return PlainLoops::activate(units, out);
        each_register(units.size(), [&](std::size_t u) {
            const auto x = L::clamp(L::load(raw(&units[u])), last_tanh_position);
            const auto sign = x >> 31;
            const auto position = (x ^ sign) - sign;
            const auto pairs = L::look_up_pairs(tanh_table.data(), position >> 10);
            const auto low = pairs & 0xFFFF;
            const auto rise = ((pairs >> 16) & 0xFFFF) - low;
            const auto size = low + rounded(rise * (position & 1023), 10);
            L::store(out + u,
                     rounded((size ^ sign) - sign, 16 - ScalarTraits<Q16>::activation_bits));
        });
    }

    static void exponentiate(std::span<float> units, float offset) {
        const std::size_t whole = units.size() - units.size() % L::size;
        for (std::size_t u = 0; u < whole; u += L::size)
            L::store(&units[u], L::exp(L::load(&units[u]) + offset));
        PlainLoops::exponentiate(units.subspan(whole), offset);
    }

    static void add_products(std::span<const float> a, const float* b, float& sum) {
        const std::size_t whole = a.size() - a.size() % L::size;
        PlainLoops::add_products(a.subspan(whole), b + whole, sum);
        if (whole == 0) return;
        auto sums = L::load(a.data()) * L::load(b);
        for (std::size_t u = L::size; u < whole; u += L::size)
            sums += L::load(&a[u]) * L::load(b + u);
        sum += L::total(sums);
    }

    static void add_tanh_products(std::span<const float> units, const float* weights, float& sum) {
        if (units.size() < L::size) return PlainLoops::add_tanh_products(units, weights, sum);
        const auto term = [&](std::size_t u) {
            return L::load(weights + u) * tanh_of(L::load(&units[u]));
        };
        const std::size_t last = units.size() - L::size;
        auto sums = term(last) * L::load(&zeros_then_ones[(units.size() - 1) % L::size + 1]);
#pragma GCC unroll 4
        for (std::size_t u = 0; u < last; u += L::size) sums += term(u);
        sum += L::total(sums);
    }

    /// The sum of each output weight times the tanh of its unit. `rows` has the biases, a row for
    /// each input, and the output weights. Every load is aligned, and the units never leave the
    /// registers.
    static float padded_network(std::span<const float> x, const PaddedRow* rows) {
        constexpr std::size_t registers = (PaddedRow::most_units + L::size - 1) / L::size;
        constexpr std::size_t per_tile = std::min(registers, L::most_sums);
        static_assert(registers % per_tile == 0);
        float sum = 0;
        for (std::size_t first = 0; first < registers * L::size; first += per_tile * L::size)
            sum += padded_tile(x, rows, first, std::make_index_sequence<per_tile>{});
        return sum;
    }

private:
    static constexpr std::array<std::int32_t, L::size> zeros{};
    static constexpr auto zero_sums = [](std::size_t /*u*/) { return L::load(zeros.data()); };

    /// A load from entry `n` gives ones in the last `n` lanes. As a mask, it stops the units that
    /// the last two registers share from being counted twice.
    static constexpr auto zeros_then_ones = [] {
        std::array<float, 2 * L::size> mask{};
        std::fill_n(mask.begin() + L::size, L::size, 1.0F);
        return mask;
    }();

    static std::int32_t* raw(Q16* x) { return reinterpret_cast<std::int32_t*>(x); }
    static const std::int32_t* raw(const Q16* x) {
        return reinterpret_cast<const std::int32_t*>(x);
    }

    static typename L::Ints rounded(typename L::Ints x, int bits) {
        const auto halves = x >> (bits - 1);
        return halves - (halves >> 1);
    }

    [[gnu::always_inline]] static typename L::Floats tanh_of(typename L::Floats x) {
        const auto step = [](auto a, auto b, float c) { return L::multiply_add(a, b, c); };
        return tanh_fraction(L::clamp(x, tanh_limit), step);
    }

    template <std::size_t... R>
    static float padded_tile(std::span<const float> x, const PaddedRow* row, std::size_t first,
                             std::index_sequence<R...> /*registers*/) {
        const float* weights = &row->units[first];
        std::array sums{L::load(weights + R * L::size)...};
        for (const float input : x) {
            weights = &(++row)->units[first];
            ((sums[R] = L::multiply_add(L::load(weights + R * L::size), input, sums[R])), ...);
        }
        weights = &row[1].units[first];
        auto total = L::load(zeros_then_ones.data());
        ((total = L::multiply_add(tanh_of(sums[R]), L::load(weights + R * L::size), total)), ...);
        return L::total(total);
    }

    static void each_register(std::size_t count, auto visit) {
        for (std::size_t u = 0; u + L::size < count; u += L::size) visit(u);
        visit(count - L::size);
    }

    template <class T, class Sum>
    static void in_tiles(Rows<T> rows, std::span<Sum> out, auto start) {
        for (std::size_t first = 0; first < out.size(); first += L::most_sums * L::size) {
            const std::size_t end = std::min(first + L::most_sums * L::size, out.size());
            const std::size_t registers = (end - first + L::size - 1) / L::size;
            with_count(registers - 1, [&](auto whole) {
                tile(rows, first, end - L::size, out.data(), start, whole);
            });
        }
    }

    /// Calls `use` with an index sequence of a length under `most_sums`.
    static void with_count(std::size_t count, auto use) {
        [&]<std::size_t... N>(std::index_sequence<N...>) {
            static_cast<void>(((count == N && (use(std::make_index_sequence<N>{}), true)) || ...));
        }(std::make_index_sequence<L::most_sums>{});
    }

    /// An image's rows are not aligned, so half of the loads on AVX2, and all on AVX-512, would
    /// cross a cache line. This sums the rows that share an alignment in one pass. It uses aligned
    /// loads for the middle of a row, and one unaligned load at each end.
    static void aligned_units(Rows<float> rows, std::size_t period, const float* start,
                              std::span<float> out) {
        for (std::size_t i = 0; i < period; ++i, start = out.data()) {
            const Rows<float> alike{rows.x + i, rows.weights + i * rows.stride, rows.count - i,
                                    rows.stride};
            const std::size_t first =
                L::size - std::bit_cast<std::uintptr_t>(alike.weights) / sizeof(float) % L::size;
            with_count((out.size() - 1 - first) / L::size,
                       [&](auto whole) { aligned_tile(alike, period, first, start, out, whole); });
        }
    }

    template <std::size_t... R>
    [[gnu::noinline]] static void aligned_tile(const Rows<float>& rows, std::size_t period,
                                               [[maybe_unused]] std::size_t first,
                                               const float* start, std::span<float> out,
                                               std::index_sequence<R...> /*registers*/) {
        const std::size_t last = out.size() - L::size;
        [&](auto head, auto tail, auto... sums) {
            for (std::size_t i = 0; i < rows.count; i += period) {
                const float* row = rows.weights + i * rows.stride;
                [[maybe_unused]] const float* middle = row + first;
                asm("" : "+r"(middle));  // or GCC keeps a register for each offset from it
                head = L::multiply_add(L::load(row), rows.x[i], head);
                ((sums = L::multiply_add(L::load(middle + R * L::size), rows.x[i], sums)), ...);
                tail = L::multiply_add(L::load(row + last), rows.x[i], tail);
            }
            L::store(out.data(), head);
            (L::store(&out[first + R * L::size], sums), ...);
            L::store(&out[last], tail);
        }(L::load(start), L::load(start + last), L::load(start + first + R * L::size)...);
    }

    /// Whole registers from unit `first` on, and one more from unit `last` on.
    template <class T, class Weight, class Sum, std::size_t... R>
    [[gnu::noinline]] static void tile(Rows<T, Weight> rows, std::size_t first, std::size_t last,
                                       Sum* out, auto start,
                                       std::index_sequence<R...> /*registers*/) {
        [&](auto final, auto... sums) {
            const auto* weights = rows.weights + first;
            const auto back = static_cast<std::ptrdiff_t>(first + sizeof...(R) * L::size - last);
            for (const auto* x = rows.x;;) {
                ((sums = L::multiply_add(L::load_and_advance(weights), *x, sums)), ...);
                final = L::multiply_add(L::load(weights - back), *x, final);
                if (++x == rows.x + rows.count) break;
                weights += rows.stride - sizeof...(R) * L::size;
            }
            (L::store(out + first + R * L::size, sums), ...);
            L::store(out + last, final);
        }(start(last), start(first + R * L::size)...);
    }
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
