#pragma once
#include "cuffless/core/prologue.inc"

// The arithmetic of integer.hpp for a Cortex-M0, M0+ or M23. These multiply only to 32 bits, and
// the compiler's own routines work on 64 bits by 64. Products are built from 16-bit halves (Warren,
// Hacker's Delight, 8-2).

#include <cstdint>

#if defined(__thumb__) && !defined(__thumb2__)
#define CUFFLESS_THUMB1

namespace cuffless::detail::thumb1 {

// After an overflow the sign bit is wrong, so the limit is of the other sign.
#define CUFFLESS_SATURATE \
    "bvc 1f\n asrs %0, #31\n lsrs %0, #1\n bcs 1f\n mvns %0, %0\n lsls %0, #31\n 1:"

[[gnu::always_inline]] inline std::int32_t saturating_sum(std::int32_t a, std::int32_t b) {
    asm(".syntax unified\n adds %0, %1\n" CUFFLESS_SATURATE : "+l"(a) : "l"(b) : "cc");
    return a;
}

[[gnu::always_inline]] inline std::int32_t saturating_difference(std::int32_t a, std::int32_t b) {
    asm(".syntax unified\n subs %0, %1\n" CUFFLESS_SATURATE : "+l"(a) : "l"(b) : "cc");
    return a;
}

#undef CUFFLESS_SATURATE

[[gnu::always_inline]] inline std::int64_t join(std::int32_t high, std::uint32_t low) {
    return std::int64_t{high} << 32 | low;
}

[[gnu::always_inline]] inline std::int64_t add_product(std::int64_t sum, std::int32_t a,
                                                       std::int32_t b) {
    auto low = static_cast<std::uint32_t>(sum);
    auto high = static_cast<std::int32_t>(sum >> 32);
    std::int32_t a_low;
    std::int32_t b_low;
    std::int32_t part;
    asm(R"(.syntax unified
        uxth %[a_low], %[a]
        asrs %[a], #16
        uxth %[b_low], %[b]
        asrs %[b], #16
        movs %[part], %[a_low]
        muls %[part], %[b_low]
        muls %[a_low], %[b]
        muls %[b_low], %[a]
        muls %[a], %[b]
        adds %[low], %[part]
        adcs %[high], %[a]
        lsls %[part], %[a_low], #16
        asrs %[a_low], #16
        adds %[low], %[part]
        adcs %[high], %[a_low]
        lsls %[part], %[b_low], #16
        asrs %[b_low], #16
        adds %[low], %[part]
        adcs %[high], %[b_low])"
        : [low] "+l"(low), [high] "+l"(high), [a] "+l"(a), [b] "+l"(b), [a_low] "=&l"(a_low),
          [b_low] "=&l"(b_low), [part] "=&l"(part)::"cc");
    return join(high, low);
}

[[gnu::noinline]] inline std::int64_t product(std::int32_t a, std::int32_t b) {
    return add_product(0, a, b);
}

[[gnu::always_inline]] inline std::int32_t high_product(std::int32_t a, std::uint32_t b) {
    std::int32_t a_low;
    std::int32_t b_low;
    std::int32_t part;
    asm(R"(.syntax unified
        uxth %[a_low], %[a]
        asrs %[a], #16
        uxth %[b_low], %[b]
        lsrs %[b], #16
        movs %[part], %[a_low]
        muls %[part], %[b_low]
        lsrs %[part], #16
        muls %[b_low], %[a]
        adds %[b_low], %[part]
        muls %[a_low], %[b]
        muls %[a], %[b]
        uxth %[part], %[b_low]
        adds %[a_low], %[part]
        asrs %[b_low], #16
        adds %[a], %[b_low]
        lsrs %[a_low], #16
        adds %[a], %[a_low])"
        : [a] "+l"(a), [b] "+l"(b), [a_low] "=&l"(a_low), [b_low] "=&l"(b_low),
          [part] "=&l"(part)::"cc");
    return a;
}

template <int Bits>
[[gnu::noinline]] std::int32_t any_rounded_product(std::int32_t a, std::int32_t b) {
    const std::int64_t wide = add_product(std::int64_t{1} << (Bits - 1), a, b) >> Bits;
    const auto sign = static_cast<std::int32_t>(wide >> 63);
    return wide >> 31 == sign ? static_cast<std::int32_t>(wide) : sign ^ INT32_MAX;
}

/// a b / 2^16, rounded, for b from 0 to 2^16. The last bit shifted out rounds it.
[[gnu::always_inline]] inline std::int32_t fraction_product(std::int32_t a, std::int32_t b) {
    std::int32_t a_low;
    asm(R"(.syntax unified
        uxth %[a_low], %[a]
        asrs %[a], #16
        muls %[a_low], %[b]
        muls %[a], %[b]
        lsrs %[a_low], #16
        adcs %[a], %[a_low])"
        : [a] "+&l"(a), [a_low] "=&l"(a_low)
        : [b] "l"(b)
        : "cc");
    return a;
}

template <int Bits>
[[gnu::noinline]] std::int32_t usual_rounded_product(std::int32_t a, std::int32_t b) {
    if (Bits == 16 && b >> 16 == 0) return fraction_product(a, b);
    // Under 128 in Q16, no part of the product can overflow, and three multiplies give it.
    if (Bits != 16 || static_cast<std::uint32_t>(((a >> 23) + 1) | ((b >> 23) + 1)) > 1)
        return any_rounded_product<Bits>(a, b);
    return a * (b >> 16) + fraction_product(a, static_cast<std::uint16_t>(b));
}

template <int Bits>
[[gnu::always_inline]] inline std::int32_t rounded_product(std::int32_t a, std::int32_t b) {
#ifndef __OPTIMIZE_SIZE__
    if (Bits == 16 && __builtin_constant_p(b) && b >> 16 == 0) return fraction_product(a, b);
#endif
    return usual_rounded_product<Bits>(a, b);
}

/// (high 2^32 + low) / d by shifting and subtracting, for high < d <= 2^31.
[[gnu::noinline]] inline std::uint32_t short_quotient(std::uint32_t low, std::uint32_t high,
                                                      std::uint32_t d) {
    std::uint32_t nibbles = 8;
    const auto skip_zeros = [&](int bits) __attribute__((always_inline)) {
        const std::uint32_t next = high << bits | low >> (32 - bits);
        if (high >> (32 - bits) != 0 || next >= d) return;
        high = next;
        low <<= bits;
        nibbles -= static_cast<std::uint32_t>(bits) / 4;
    };
    skip_zeros(12);
    skip_zeros(4);
    asm(R"(.syntax unified
    1:
        .rept 4
        adds %[low], %[low]
        adcs %[high], %[high]
        cmp %[high], %[d]
        bcc 2f
        subs %[high], %[d]
        adds %[low], #1
    2:
        .endr
        subs %[nibbles], #1
        bne 1b)"
        : [low] "+&l"(low), [high] "+&l"(high), [nibbles] "+&l"(nibbles)
        : [d] "l"(d)
        : "cc");
    return low;
}

inline std::uint64_t quotient(std::uint64_t n, std::uint32_t d) {
    const auto high = static_cast<std::uint32_t>(n >> 32);
    const std::uint32_t top = high < d ? 0 : short_quotient(high, 0, d);
    return std::uint64_t{top} << 32 |
           short_quotient(static_cast<std::uint32_t>(n), high - top * d, d);
}

}  // namespace cuffless::detail::thumb1

#endif

#include "cuffless/core/epilogue.inc"
