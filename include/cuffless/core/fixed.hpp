#pragma once

#include <algorithm>
#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <utility>

// A Cortex-M0 has no long multiply and little flash, so there a long operation is a call.
#if defined(__thumb__) && !defined(__thumb2__)
#define CUFFLESS_NO_LONG_MULTIPLY
#define CUFFLESS_LONG_OPERATION [[gnu::noinline]]
#else
#define CUFFLESS_LONG_OPERATION
#endif

namespace cuffless {
namespace detail {

inline constexpr std::int32_t int32_min = std::numeric_limits<std::int32_t>::min();
inline constexpr std::int32_t int32_max = std::numeric_limits<std::int32_t>::max();

constexpr std::int32_t saturate(std::int64_t x) {
    const auto low = static_cast<std::int32_t>(x);
    if (low == x) return low;
    return x < 0 ? int32_min : int32_max;
}

/// The exact product from four of 16 bits (Warren, Hacker's Delight, 8-2).
CUFFLESS_LONG_OPERATION constexpr std::int64_t product_by_halves(std::int32_t a, std::int32_t b) {
    constexpr std::int32_t mask = 0xffff;
    const std::uint32_t low =
        static_cast<std::uint32_t>(a & mask) * static_cast<std::uint32_t>(b & mask);
    const std::int32_t first = (a >> 16) * (b & mask) + static_cast<std::int32_t>(low >> 16);
    const std::int32_t second = (a & mask) * (b >> 16) + (first & mask);
    const std::int32_t high = (a >> 16) * (b >> 16) + (first >> 16) + (second >> 16);
    return (std::int64_t{high} << 32) | (static_cast<std::uint32_t>(second) << 16) | (low & mask);
}

constexpr std::int64_t wide_product(std::int32_t a, std::int32_t b) {
#ifdef CUFFLESS_NO_LONG_MULTIPLY
    return product_by_halves(a, b);  // the compiler's routine is for 64 bits by 64
#else
    return std::int64_t{a} * b;
#endif
}

/// x / 2^bits to the nearest integer, ties upwards, for bits in 0..63. Cannot overflow.
template <std::signed_integral Integer>
constexpr Integer shift_rounded(Integer x, int bits) {
    if (bits == 0) return x;
    const Integer halves = x >> (bits - 1);
    return (halves >> 1) + (halves & 1);
}

/// n / d to the nearest integer, ties away from zero, saturated. |n| and |d| are at most 2^62.
constexpr std::int32_t divide_rounded(std::int64_t n, std::int64_t d) {
    if (n == 0) return 0;
    if (d == 0) return n < 0 ? int32_min : int32_max;
    const std::int64_t half = (d < 0 ? -d : d) / 2;
    return saturate((n < 0 ? n - half : n + half) / d);
}

}  // namespace detail

/// A 32-bit two's-complement number with a step of 2^-FractionBits.
///
/// Every operation gives the representable value nearest the exact result, and saturates instead
/// of wrapping. x / 0 saturates with the sign of x, 0 / 0 is 0, and NaN converts to 0.
template <int FractionBits>
    requires(FractionBits >= 1 && FractionBits <= 30)
class Fixed {
public:
    static constexpr int fraction_bits = FractionBits;

    constexpr Fixed() = default;

    template <std::integral Integer>
    constexpr explicit Fixed(Integer whole) : raw_(from_whole(whole)) {}

    /// Links floating-point routines unless it runs at compile time; `literal` makes sure it does.
    template <std::floating_point Real>
    constexpr explicit Fixed(Real value) : raw_(from_real(static_cast<double>(value))) {}

    static constexpr Fixed from_raw(std::int32_t raw) {
        Fixed result;
        result.raw_ = raw;
        return result;
    }
    static constexpr Fixed lowest() { return from_raw(detail::int32_min); }
    static constexpr Fixed highest() { return from_raw(detail::int32_max); }

    [[nodiscard]] constexpr std::int32_t raw() const { return raw_; }

    template <std::floating_point Real>
    constexpr explicit operator Real() const {
        return static_cast<Real>(raw_) / static_cast<Real>(one);
    }

    friend constexpr Fixed operator+(Fixed a, Fixed b) {
        // Overflow is read from the signs, which spares a 32-bit core any 64-bit arithmetic.
        const auto sum = static_cast<std::int32_t>(a.bits() + b.bits());
        return ((a.raw_ ^ sum) & (b.raw_ ^ sum)) < 0 ? a.limit() : from_raw(sum);
    }
    friend constexpr Fixed operator-(Fixed a, Fixed b) {
        const auto difference = static_cast<std::int32_t>(a.bits() - b.bits());
        return ((a.raw_ ^ b.raw_) & (a.raw_ ^ difference)) < 0 ? a.limit() : from_raw(difference);
    }
    CUFFLESS_LONG_OPERATION friend constexpr Fixed operator*(Fixed a, Fixed b) {
        const std::int64_t product = detail::wide_product(a.raw_, b.raw_);
        return from_raw(detail::saturate((product + one / 2) >> FractionBits));
    }
    CUFFLESS_LONG_OPERATION friend constexpr Fixed operator/(Fixed a, Fixed b) {
        return from_raw(detail::divide_rounded(a.raw_ * one, b.raw_));
    }
    constexpr Fixed operator-() const { return Fixed{} - *this; }

    constexpr Fixed& operator+=(Fixed other) { return *this = *this + other; }
    constexpr Fixed& operator-=(Fixed other) { return *this = *this - other; }
    constexpr Fixed& operator*=(Fixed other) { return *this = *this * other; }
    constexpr Fixed& operator/=(Fixed other) { return *this = *this / other; }

    friend constexpr auto operator<=>(Fixed, Fixed) = default;

private:
    static constexpr std::int64_t one = std::int64_t{1} << FractionBits;

    static constexpr std::int32_t from_whole(std::integral auto whole) {
        if (std::cmp_greater(whole, detail::int32_max >> FractionBits)) return detail::int32_max;
        if (std::cmp_less(whole, detail::int32_min >> FractionBits)) return detail::int32_min;
        return static_cast<std::int32_t>(whole) << FractionBits;
    }

    static constexpr std::int32_t from_real(double value) {
        const double halves = value * (2 * one);
        if (halves >= 2.0 * detail::int32_max) return detail::int32_max;
        if (halves <= 2.0 * detail::int32_min) return detail::int32_min;
        if (halves >= 0) return detail::saturate((static_cast<std::int64_t>(halves) + 1) / 2);
        if (halves < 0) return detail::saturate((static_cast<std::int64_t>(halves) - 1) / 2);
        return 0;
    }

    [[nodiscard]] constexpr std::uint32_t bits() const { return static_cast<std::uint32_t>(raw_); }
    [[nodiscard]] constexpr Fixed limit() const { return raw_ < 0 ? lowest() : highest(); }

    std::int32_t raw_ = 0;
};

/// The format that models are exported in: -32768 to 32768 in steps of 1/65536.
using Q16 = Fixed<16>;

/// A saturating 64-bit sum of exact products of `Fixed` numbers.
template <int FractionBits>
struct WideFixed {
    std::int64_t raw = 0;

    friend constexpr WideFixed operator+(WideFixed a, WideFixed b) {
        using Limits = std::numeric_limits<std::int64_t>;
        const auto sum = static_cast<std::int64_t>(static_cast<std::uint64_t>(a.raw) +
                                                   static_cast<std::uint64_t>(b.raw));
        if (((a.raw ^ sum) & (b.raw ^ sum)) >= 0) return {sum};
        return {a.raw < 0 ? Limits::min() : Limits::max()};
    }
    constexpr WideFixed& operator+=(WideFixed other) { return *this = *this + other; }
};

}  // namespace cuffless

#undef CUFFLESS_NO_LONG_MULTIPLY
#undef CUFFLESS_LONG_OPERATION
