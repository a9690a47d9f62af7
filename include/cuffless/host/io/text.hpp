#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/parse.hpp"
#include "cuffless/host/io/utf8.hpp"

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

inline void replace_all(std::string& text, std::string_view from, std::string_view to) {
    if (text.find(from) == std::string::npos) return;
    std::string result;
    std::size_t start = 0;
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, start)) {
        result.append(text, start, at - start).append(to);
        start = at + from.size();
    }
    text = result.append(text, start);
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
