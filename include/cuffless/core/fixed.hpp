#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <utility>

#include "cuffless/core/integer.hpp"

namespace cuffless {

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

    /// Implicit, so that `{120, 80}` is a cuff reading in every scalar.
    template <std::integral Integer>
    [[gnu::always_inline]] constexpr Fixed(Integer whole) : raw_(from_whole(whole)) {}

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
        return from_raw(detail::saturating_sum(a.raw_, b.raw_));
    }
    friend constexpr Fixed operator-(Fixed a, Fixed b) {
        return from_raw(detail::saturating_difference(a.raw_, b.raw_));
    }
    [[gnu::always_inline]] friend constexpr Fixed operator*(Fixed a, Fixed b) {
        return from_raw(detail::rounded_product<FractionBits>(a.raw_, b.raw_));
    }
    [[gnu::noinline]] friend constexpr Fixed operator/(Fixed a, Fixed b) {
        return from_raw(detail::divide_rounded(std::int64_t{a.raw_} * one, b.raw_));
    }
    [[gnu::always_inline]] constexpr Fixed operator-() const { return Fixed{} - *this; }

    [[gnu::always_inline]] constexpr Fixed& operator+=(Fixed b) { return *this = *this + b; }
    [[gnu::always_inline]] constexpr Fixed& operator-=(Fixed b) { return *this = *this - b; }
    constexpr Fixed& operator*=(Fixed b) { return *this = *this * b; }
    constexpr Fixed& operator/=(Fixed b) { return *this = *this / b; }

    friend constexpr auto operator<=>(Fixed, Fixed) = default;
    // Spelt out, since GCC does not always reduce a three-way comparison to one instruction.
    friend constexpr bool operator<(Fixed a, Fixed b) { return a.raw_ < b.raw_; }
    friend constexpr bool operator>(Fixed a, Fixed b) { return a.raw_ > b.raw_; }
    friend constexpr bool operator<=(Fixed a, Fixed b) { return a.raw_ <= b.raw_; }
    friend constexpr bool operator>=(Fixed a, Fixed b) { return a.raw_ >= b.raw_; }

private:
    // Were it 64 bits wide, GCC for Arm would note a change of ABI at every use of the class.
    static constexpr std::int32_t one = std::int32_t{1} << FractionBits;

    [[gnu::flatten]] static constexpr std::int32_t from_whole(std::integral auto whole) {
        if (std::cmp_greater(whole, detail::int32_max >> FractionBits)) return detail::int32_max;
        if (std::cmp_less(whole, detail::int32_min >> FractionBits)) return detail::int32_min;
        return static_cast<std::int32_t>(whole) << FractionBits;
    }

    static constexpr std::int32_t from_real(double value) {
        const double halves = value * (2.0 * one);
        if (halves >= 2.0 * detail::int32_max) return detail::int32_max;
        if (halves <= 2.0 * detail::int32_min) return detail::int32_min;
        if (halves >= 0) return detail::saturate((static_cast<std::int64_t>(halves) + 1) / 2);
        if (halves < 0) return detail::saturate((static_cast<std::int64_t>(halves) - 1) / 2);
        return 0;
    }

    std::int32_t raw_ = 0;
};

/// The format that models are exported in: -32768 to 32768 in steps of 1/65536.
using Q16 = Fixed<16>;

namespace detail {

template <class T>
inline constexpr bool is_fixed = false;
template <int FractionBits>
inline constexpr bool is_fixed<Fixed<FractionBits>> = true;

}  // namespace detail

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

#include "cuffless/core/epilogue.inc"
