#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>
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

/// Text from a file, without the control characters that a terminal would obey.
inline std::string printable(std::string_view text) {
    std::string shown(text);
    std::ranges::replace_if(shown, [](unsigned char c) { return c < ' ' || c == 127; }, '?');
    return shown;
}

/// Text from a file, made short enough for a one-line message.
inline std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest = 40;
    return fmt::format("'{}{}'", printable(text.substr(0, longest)),
                       text.size() > longest ? "..." : "");
}

}  // namespace cuffless::host::detail
