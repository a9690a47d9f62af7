#pragma once

// A layer on AVX-512, where a load that is not aligned always takes two cache lines and twice the
// time. Rows in an image are not aligned, so this sums the aligned registers that cover them, and
// shifts the sums into place afterwards.

#if defined(__AVX512F__) && __has_include(<xsimd/xsimd.hpp>)

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <xsimd/xsimd.hpp>

#include "cuffless/core/dense.hpp"

// NOLINTBEGIN(portability-simd-intrinsics): xsimd 8 has no masked load and no two-register shuffle
namespace cuffless::detail {

inline constexpr std::size_t line_floats = 16;

/// Rows this far apart start at the same place in a cache line.
template <std::size_t Units>
inline constexpr std::size_t row_period = line_floats / std::gcd(Units, line_floats);

/// All units fit in registers at once, and there are enough rows to repay the shifts.
template <std::size_t Inputs, std::size_t Units>
inline constexpr bool worth_aligning =
    Units > 4 * line_floats&& Units <= 8 * line_floats&& Inputs >= 8 * row_period<Units>;

/// The lanes of register `r` that come before float number `end`.
constexpr __mmask16 lanes_before(std::size_t end, std::size_t r) {
    const std::size_t count = std::clamp(end, r * line_floats, (r + 1) * line_floats);
    return static_cast<__mmask16>((1U << (count - r * line_floats)) - 1);
}

/// The weighted activations of all units, summed lane by lane. Masks keep every load in its row.
template <std::size_t Inputs, std::size_t Units, std::size_t... R>
xsimd::batch<float> sum_aligned(const Dense<float, Inputs, Units>& hidden,
                                const std::array<float, Units>& weights,
                                const std::array<float, Inputs>& x, auto activate,
                                std::index_sequence<R...> /*registers*/) {
    using Batch = xsimd::batch<float>;
    constexpr std::size_t spill = sizeof...(R);  // the register that a shifted row may run into
    const auto part = [](const std::array<float, Units>& values, std::size_t r) {
        return Batch(_mm512_maskz_loadu_ps(lanes_before(Units, r), &values[r * line_floats]));
    };

    std::array units{part(hidden.bias, R)...};
    for (std::size_t first = 0; first < row_period<Units>; ++first) {
        const auto address = std::bit_cast<std::uintptr_t>(&hidden.weights[first * Units]);
        const std::size_t shift = address / sizeof(float) % line_floats;
        const std::array<__mmask16, spill + 1> masks{static_cast<__mmask16>(0xFFFFU << shift),
                                                     lanes_before(shift + Units, R + 1)...};

        std::array sums{Batch(0.0F), (static_cast<void>(R), Batch(0.0F))...};
        for (std::size_t i = first; i < Inputs; i += row_period<Units>) {
            const Batch input(x[i]);
            const auto load = [&](std::size_t r) {
                const auto* line = std::bit_cast<const float*>(
                    address + ((i - first) * Units + r * line_floats - shift) * sizeof(float));
                const bool inner = r > 0 && (r + 1) * line_floats <= Units;
                return inner ? _mm512_load_ps(line) : _mm512_maskz_load_ps(masks[r], line);
            };
            ((sums[R] = _mm512_fmadd_ps(load(R), input, sums[R])), ...);
            sums[spill] = _mm512_fmadd_ps(load(spill), input, sums[spill]);
        }

        const __m512i from = _mm512_add_epi32(
            _mm512_set1_epi32(static_cast<int>(shift)),
            _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
        ((units[R] += Batch(_mm512_permutex2var_ps(sums[R], from, sums[R + 1]))), ...);
    }
    return (... + (part(weights, R) * activate(units[R])));
}

}  // namespace cuffless::detail
// NOLINTEND(portability-simd-intrinsics)

#endif
