#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/io/parse.hpp"
#include "cuffless/host/io/utf8.hpp"

namespace cuffless::host::detail {

CUFFLESS_DECL std::string_view trim(std::string_view text, std::string_view junk = " \t\r\n");

CUFFLESS_DECL std::string lower(std::string_view text);

CUFFLESS_DECL void replace_all(std::string& text, std::string_view from, std::string_view to);

/// The pieces between any of the separators, without the empty ones.
CUFFLESS_DECL std::vector<std::string_view> words(std::string_view text,
                                                  std::string_view separators = " \t");

/// The parts, with the separator between them.
std::string joined(const auto& parts, std::string_view separator = ", ") {
    std::string text;
    for (std::string_view before; const auto& part : parts)
        text.append(std::exchange(before, separator)).append(part);
    return text;
}

/// Whether any of the parts is one of the words of a list.
inline bool has_any(std::span<const std::string_view> parts, std::string_view list) {
    return std::ranges::find_first_of(parts, words(list)) != parts.end();
}

/// Text from a file, made short enough for a one-line message.
CUFFLESS_DECL std::string in_quotes(std::string_view text);

/// The fewest insertions, deletions, changes and swaps of neighbours that make one the other.
CUFFLESS_DECL std::size_t edit_distance(std::string_view a, std::string_view b);

/// The candidate that a mistyped word was likely meant to be, in any case; at most about one letter
/// in three may be wrong.
CUFFLESS_DECL std::optional<std::string> closest(std::string_view word,
                                                 std::span<const std::string> candidates);

/// For a message: " (did you mean 'PLETH'?)", or nothing.
CUFFLESS_DECL std::string did_you_mean(std::string_view word,
                                       std::span<const std::string> candidates);

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/impl/text.ipp"
#endif
