#pragma once
#include "cuffless/core/prologue.inc"

// Exact integer arithmetic under `Fixed`. Every target gives the same results, by the steps that
// suit it.

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <type_traits>

#include "cuffless/core/thumb1.hpp"

namespace cuffless::detail {

inline constexpr std::int32_t int32_min = std::numeric_limits<std::int32_t>::min();
inline constexpr std::int32_t int32_max = std::numeric_limits<std::int32_t>::max();

constexpr std::int32_t saturate(std::int64_t x) {
    const auto low = static_cast<std::int32_t>(x);
    if (static_cast<std::int32_t>(x >> 32) == low >> 31) return low;
    return x < 0 ? int32_min : int32_max;
}

[[gnu::always_inline]] constexpr std::int32_t saturating_sum(std::int32_t a, std::int32_t b) {
#ifdef __ARM_FEATURE_DSP
    if (!std::is_constant_evaluated()) {
        asm("qadd %0, %0, %1" : "+r"(a) : "r"(b) : "cc");
        return a;
    }
#elif defined(CUFFLESS_THUMB1)
    if (!std::is_constant_evaluated()) return thumb1::saturating_sum(a, b);
#endif
    // Overflow is read from the signs, which spares a 32-bit core any 64-bit arithmetic.
    const auto sum =
        static_cast<std::int32_t>(static_cast<std::uint32_t>(a) + static_cast<std::uint32_t>(b));
    return ((a ^ sum) & (b ^ sum)) < 0 ? (a >> 31) ^ int32_max : sum;
}

[[gnu::always_inline]] constexpr std::int32_t saturating_difference(std::int32_t a,
                                                                    std::int32_t b) {
#ifdef __ARM_FEATURE_DSP
    if (!std::is_constant_evaluated()) {
        asm("qsub %0, %0, %1" : "+r"(a) : "r"(b) : "cc");
        return a;
    }
#elif defined(CUFFLESS_THUMB1)
    if (!std::is_constant_evaluated()) return thumb1::saturating_difference(a, b);
#endif
    const auto difference =
        static_cast<std::int32_t>(static_cast<std::uint32_t>(a) - static_cast<std::uint32_t>(b));
    return ((a ^ b) & (a ^ difference)) < 0 ? (a >> 31) ^ int32_max : difference;
}

constexpr std::uint32_t distance(std::int32_t a, std::int32_t b) {
    const std::uint32_t difference = static_cast<std::uint32_t>(a) - static_cast<std::uint32_t>(b);
    return a < b ? 0 - difference : difference;
}

/// Whether every value is from -2^Bits to just under 2^Bits.
template <int Bits, class... Integers>
[[gnu::always_inline]] constexpr bool all_within(Integers... values) {
    return (... | (static_cast<std::uint32_t>(values) + (std::uint32_t{1} << Bits))) >>
               (Bits + 1) ==
           0;
}

constexpr std::int64_t wide_product(std::int32_t a, std::int32_t b) {
#ifdef CUFFLESS_THUMB1
    if (!std::is_constant_evaluated()) return thumb1::product(a, b);
#endif
    return std::int64_t{a} * b;
}

/// sum + a b, which the caller knows to fit.
[[gnu::always_inline]] constexpr std::int64_t add_product(std::int64_t sum, std::int32_t a,
                                                          std::int32_t b) {
#ifdef CUFFLESS_THUMB1
    if (!std::is_constant_evaluated()) return thumb1::add_product(sum, a, b);
#endif
    return sum + std::int64_t{a} * b;
}

/// a b / 2^32, rounded down.
[[gnu::always_inline]] constexpr std::int32_t high_product(std::int32_t a, std::uint32_t b) {
#ifdef CUFFLESS_THUMB1
    if (!std::is_constant_evaluated()) return thumb1::high_product(a, b);
#endif
    return static_cast<std::int32_t>((std::int64_t{a} * b) >> 32);
}

/// a b / 2^Bits to the nearest integer, ties upwards, saturated.
template <int Bits>
[[gnu::always_inline]] constexpr std::int32_t rounded_product(std::int32_t a, std::int32_t b) {
#ifdef CUFFLESS_THUMB1
    if (!std::is_constant_evaluated()) return thumb1::rounded_product<Bits>(a, b);
#endif
    return saturate((std::int64_t{a} * b + (std::int64_t{1} << (Bits - 1))) >> Bits);
}

/// The same, for b from 0 to 2^Bits.
template <int Bits>
[[gnu::always_inline]] constexpr std::int32_t fraction_product(std::int32_t a, std::int32_t b) {
#ifdef CUFFLESS_THUMB1
    if (Bits == 16 && !std::is_constant_evaluated()) return thumb1::fraction_product(a, b);
#endif
    return rounded_product<Bits>(a, b);
}

/// x / 2^bits to the nearest integer, ties upwards, for fewer bits than x has. Cannot overflow.
template <class Integer>
[[gnu::always_inline]] constexpr Integer shift_rounded(Integer x, int bits) {
    if (bits == 0) return x;
    const Integer halves = x >> (bits - 1);
    return halves - (halves >> 1);
}

/// n / d, rounded down, for d from 1 to 2^31.
constexpr std::uint64_t quotient(std::uint64_t n, std::uint32_t d) {
#ifdef CUFFLESS_THUMB1
    if (!std::is_constant_evaluated()) return thumb1::quotient(n, d);
#endif
    return n / d;
}

/// n / d to the nearest integer, ties away from zero, saturated. |n| is at most 2^62.
constexpr std::int32_t divide_rounded(std::int64_t n, std::int32_t d) {
    if (n == 0) return 0;
    const auto divisor = d < 0 ? 0 - static_cast<std::uint32_t>(d) : static_cast<std::uint32_t>(d);
    const bool negative = (n < 0) != (d < 0);
    const std::uint64_t dividend = static_cast<std::uint64_t>(n < 0 ? -n : n) + divisor / 2;
    if (dividend >> 31 >= divisor) return negative ? int32_min : int32_max;
    const auto size = static_cast<std::int32_t>(quotient(dividend, divisor));
    return negative ? -size : size;
}

/// The square root, rounded down, of an x from 2^28 to under 2^30.
constexpr std::uint32_t short_root(std::uint32_t x) {
    // Newton's steps towards y = 1 / sqrt(m) need no division. m has 16 fraction bits, and y 14.
    const std::uint32_t m = x >> 14;
    std::uint32_t y = 34'900 - (m * 19'900 >> 16);
    y = y * ((3 << 14) - ((m * y >> 15) * y >> 15)) >> 15;
    y = y * ((3 << 14) - ((m * y >> 15) * y >> 15)) >> 15;
    // From just under the root, one more step ends at most 1 short.
    std::uint32_t root = (m * y >> 15) - 4;
    root += ((x - root * root) >> 10) * y >> 20;
    return x - root * root > 2 * root ? root + 1 : root;
}

/// The nearest integer to the square root, saturated. Digits after the first 15 come one by one.
constexpr std::int32_t sqrt_rounded(std::uint64_t x) {
    auto high = static_cast<std::uint32_t>(x >> 32);
    auto low = static_cast<std::uint32_t>(x);
    if (x == 0 || high >> 30 != 0) return x == 0 ? 0 : int32_max;
    int digits = 16;
    for (; high >> 18 == 0; digits -= 6, low <<= 12) high = high << 12 | low >> 20;
    for (; high >> 28 == 0; --digits, low <<= 2) high = high << 2 | low >> 30;

    std::uint32_t root = short_root(high);
    if (digits < 0) return static_cast<std::int32_t>(shift_rounded(root, -digits));
    std::uint32_t remainder = high - root * root;
    for (; digits > 0; --digits, low <<= 2) {
        const bool one = remainder > root || (remainder == root && low >> 30 != 0);
        remainder = remainder << 2 | low >> 30;
        root <<= 1;
        if (one) remainder -= 2 * root++ + 1;
    }
    return static_cast<std::int32_t>(remainder > root && root < int32_max ? root + 1 : root);
}

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
