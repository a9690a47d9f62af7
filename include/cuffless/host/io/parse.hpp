#pragma once

// Takes numbers and characters off the front of a text.

#include <algorithm>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <iterator>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

namespace cuffless::host::detail {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline bool take(std::string_view& text, char expected) {
    if (!text.starts_with(expected)) return false;
    text.remove_prefix(1);
    return true;
}

/// Takes the digits off the front of the text.
inline std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    text.remove_prefix(digits.size());
    return digits;
}

/// `std::from_chars` for a double, where the standard library lacks it, as libc++ does. The number
/// is rewritten without its decimal point, so that `strtod` reads it alike in every locale.
inline std::from_chars_result double_from_chars(const char* first, const char* last,
                                                double& value) {
    std::string_view text(first, static_cast<std::size_t>(last - first));
    std::string plain = take(text, '-') ? "-" : "";
    for (const std::string_view word : {"infinity", "inf", "nan"}) {
        const auto same = [](char c, char lower) { return (c | 0x20) == lower; };
        if (!std::ranges::equal(text.substr(0, word.size()), word, same)) continue;
        value = std::strtod(plain.append(word).c_str(), nullptr);
        return {text.data() + word.size(), {}};
    }

    const std::string_view whole = take_digits(text);
    const std::string_view fraction = take(text, '.') ? take_digits(text) : "";
    if (whole.empty() && fraction.empty()) return {first, std::errc::invalid_argument};
    plain.append(whole).append(fraction);
    const bool zero = plain.find_first_not_of("-0") == std::string::npos;

    long long exponent = 0;
    if (std::string_view rest = text; take(rest, 'e') || take(rest, 'E')) {
        const bool negative = !take(rest, '+') && take(rest, '-');
        const std::string_view digits = take_digits(rest);
        for (const char c : digits) exponent = std::min(10 * exponent + (c - '0'), 1'000'000'000LL);
        if (negative) exponent = -exponent;
        if (!digits.empty()) text = rest;
    }
    plain.append("e").append(std::to_string(exponent - std::ssize(fraction)));

    const double read = std::strtod(plain.c_str(), nullptr);
    const char* const end = std::to_address(text.begin());
    if (std::isinf(read) || (read == 0 && !zero)) return {end, std::errc::result_out_of_range};
    value = read;
    return {end, {}};
}

#ifdef __cpp_lib_to_chars
inline constexpr bool library_reads_doubles = true;
#else
inline constexpr bool library_reads_doubles = false;
#endif

template <class Number>
std::from_chars_result number_from_chars(const char* first, const char* last, Number& value) {
    if constexpr (std::floating_point<Number> && !library_reads_doubles) {
        return double_from_chars(first, last, value);
    } else {
        return std::from_chars(first, last, value);
    }
}

/// Takes a number off the front of the text, in any locale.
template <class Number>
std::optional<Number> take_number(std::string_view& text) {
    const char* first = text.data() + (text.starts_with('+') ? 1 : 0);
    Number value{};
    const auto [end, error] = number_from_chars(first, text.data() + text.size(), value);
    if (error != std::errc{}) return std::nullopt;
    text.remove_prefix(static_cast<std::size_t>(end - text.data()));
    return value;
}

/// The number that is the whole of the text.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
    const auto value = take_number<Number>(text);
    return text.empty() ? value : std::nullopt;
}

}  // namespace cuffless::host::detail
