#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <charconv>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cuffless::host::detail {

inline std::string_view trim(std::string_view text, std::string_view junk = " \t\r\n") {
    const auto first = text.find_first_not_of(junk);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(junk) - first + 1);
}

inline std::string lower(std::string_view text) {
    std::string result(text);
    for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return result;
}

/// The pieces between any of the separators, without the empty ones.
inline std::vector<std::string_view> words(std::string_view text,
                                           std::string_view separators = " \t") {
    std::vector<std::string_view> found;
    while (!text.empty()) {
        const auto end = std::min(text.find_first_of(separators), text.size());
        if (end > 0) found.push_back(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return found;
}

/// Whether any of the parts is one of the words of a list.
inline bool has_any(std::span<const std::string_view> parts, std::string_view list) {
    return std::ranges::find_first_of(parts, words(list)) != parts.end();
}

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Takes a number off the front of the text, in any locale.
template <class Number>
std::optional<Number> take_number(std::string_view& text) {
    const char* first = text.data() + (text.starts_with('+') ? 1 : 0);
    Number value{};
    const auto [end, error] = std::from_chars(first, text.data() + text.size(), value);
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

inline bool take(std::string_view& text, char expected) {
    if (!text.starts_with(expected)) return false;
    text.remove_prefix(1);
    return true;
}

/// For a code point of up to 16 bits.
inline void append_utf8(std::string& text, unsigned code) {
    const auto put = [&](unsigned byte) { text += static_cast<char>(byte); };
    if (code < 0x80) {
        put(code);
        return;
    }
    if (code >= 0x800) put(0xE0 | code >> 12);
    put(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    put(0x80 | (code & 0x3F));
}

/// Text from a file as UTF-8, without the control characters that a terminal would obey. A byte
/// that is not UTF-8 is taken as Latin-1, where the Windows code pages have their signs for units.
inline std::string printable(std::string_view text) {
    const auto follows = [](unsigned char c) { return c >> 6 == 2; };
    std::string shown;
    while (!text.empty()) {
        const auto lead = static_cast<unsigned char>(text[0]);
        const auto size = static_cast<std::size_t>(std::countl_one(lead));
        if (size >= 2 && size <= std::min<std::size_t>(4, text.size()) &&
            std::ranges::all_of(text.substr(1, size - 1), follows)) {
            shown += text.substr(0, size);
            text.remove_prefix(size);
        } else {
            append_utf8(shown, lead < ' ' || (lead >= 0x7F && lead < 0xA0) ? unsigned{'?'} : lead);
            text.remove_prefix(1);
        }
    }
    return shown;
}

/// Text from a file, made short enough for a one-line message.
inline std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest = 40;
    return fmt::format("'{}{}'", printable(text.substr(0, longest)),
                       text.size() > longest ? "..." : "");
}

/// The fewest insertions, deletions, changes and swaps of neighbours that make one the other.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    std::vector<std::size_t> above = row;
    for (std::size_t i = 0; i < a.size(); ++i) {
        const auto two_above = std::exchange(above, row);
        row[0] = i + 1;
        for (std::size_t j = 0; j < b.size(); ++j) {
            row[j + 1] =
                std::min({above[j + 1] + 1, row[j] + 1, above[j] + (a[i] == b[j] ? 0 : 1)});
            if (i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j])
                row[j + 1] = std::min(row[j + 1], two_above[j - 1] + 1);
        }
    }
    return row.back();
}

/// The candidate that a mistyped word was likely meant to be, in any case; at most about one letter
/// in three may be wrong.
inline std::optional<std::string> closest(std::string_view word,
                                          std::span<const std::string> candidates) {
    std::optional<std::string> best;
    std::size_t too_far = (word.size() + 1) / 3 + 1;
    for (const std::string& candidate : candidates) {
        if (candidate.size() >= word.size() + too_far) continue;
        const std::size_t distance = edit_distance(lower(word), lower(candidate));
        if (distance >= too_far) continue;
        too_far = distance;
        best = candidate;
    }
    return best;
}

/// For a message: " (did you mean 'PLETH'?)", or nothing.
inline std::string did_you_mean(std::string_view word, std::span<const std::string> candidates) {
    const auto meant = closest(word, candidates);
    return meant ? fmt::format(" (did you mean {}?)", in_quotes(*meant)) : "";
}

}  // namespace cuffless::host::detail
