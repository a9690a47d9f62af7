#pragma once

// The syntax of a CSV file as people save it: encodings, line ends, separators and quotes.

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

/// UTF-16 as UTF-8. A character beyond 16 bits, which can only be in a name, becomes '?'.
inline std::string from_utf16(std::string_view bytes, std::size_t high_byte) {
    std::string text;
    const auto put = [&](unsigned byte) { text += static_cast<char>(byte); };
    for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
        const unsigned unit = static_cast<unsigned char>(bytes[i + high_byte]) * 256U +
                              static_cast<unsigned char>(bytes[i + 1 - high_byte]);
        if (unit < 0x80) {
            put(unit);
        } else if (unit >= 0xD800 && unit < 0xE000) {
            put('?');
        } else {
            if (unit >= 0x800) put(0xE0 | unit >> 12);
            put(unit >= 0x800 ? 0x80 | (unit >> 6 & 0x3F) : 0xC0 | unit >> 6);
            put(0x80 | (unit & 0x3F));
        }
    }
    return text;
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

/// UTF-8 without a byte-order mark. A Windows code page passes through: its numbers are ASCII.
inline std::string decode(std::string text) {
    if (text.starts_with("\xFF\xFE") || (text.size() > 1 && text[0] != 0 && text[1] == 0)) {
        text = from_utf16(text, 1);
    } else if (text.starts_with("\xFE\xFF") || (text.size() > 1 && text[0] == 0 && text[1] != 0)) {
        text = from_utf16(text, 0);
    }
    replace_all(text, "\xEF\xBB\xBF", "");
    replace_all(text, "\xC2\xA0", " ");      // a no-break space
    replace_all(text, "\xE2\x88\x92", "-");  // a typeset minus
    while (text.ends_with('\x1A') || text.ends_with('\0')) text.pop_back();
    if (text.find('\0') != std::string::npos)
        throw InputError("not a text file; give a CSV file or a WFDB header (.hea)");
    return text;
}

struct Line {
    std::string_view text;
    std::size_t number;
    bool ended;  ///< False for a last line that may have been cut short.
};

/// Takes the next line that is not blank or a comment.
class LineReader {
public:
    explicit LineReader(std::string_view text) : rest_(text) {}

    std::optional<Line> next() {
        while (!rest_.empty()) {
            const auto end =
                std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; });
            const Line line{{rest_.begin(), end}, ++number_, end != rest_.end()};
            rest_.remove_prefix(line.text.size());
            take(rest_, '\r');
            take(rest_, '\n');
            if (!trim(line.text).empty() && !line.text.starts_with('#')) return line;
        }
        return std::nullopt;
    }

private:
    std::string_view rest_;
    std::size_t number_ = 0;
};

/// The cells of a line, without their quotes and the spaces around them.
inline void split_cells(std::string_view line, char separator,
                        std::vector<std::string_view>& cells) {
    cells.clear();
    bool inside_quotes = false;
    std::size_t start = 0;
    for (std::size_t i = 0; i <= line.size(); ++i) {
        if (i < line.size() && line[i] == '"') inside_quotes = !inside_quotes;
        if (i < line.size() && (inside_quotes || line[i] != separator)) continue;
        const auto cell = trim(line.substr(start, i - start), " \t\"'");
        if (separator != ' ' || !cell.empty()) cells.push_back(cell);
        start = i + 1;
    }
}

/// The separator that most of the first lines have. Commas come late, as they may be decimal.
inline char find_separator(std::string_view text) {
    std::vector<std::string_view> cells;
    for (const char separator : {'\t', ';', '|', ',', ' '}) {
        LineReader reader(text);
        int lines = 0;
        int split = 0;
        bool named = false;
        for (auto line = reader.next(); line && lines < 200; line = reader.next(), ++lines) {
            split_cells(line->text, separator, cells);
            if (cells.size() < 2) continue;
            named = named || split == lines || !parse_number<double>(cells[0]);
            ++split;
        }
        // Under one name, a single comma is a decimal comma.
        if (separator == ',' && !named && cells.size() == 2) continue;
        if (2 * split > lines) return separator;
    }
    return ';';
}

/// A number with a decimal point or comma; NaN for the usual ways to write "none".
inline std::optional<double> parse_cell(std::string_view cell) {
    if (const auto value = parse_number<double>(cell)) return value;
    if (std::ranges::count(cell, ',') == 1) {
        std::string with_point(cell);
        std::ranges::replace(with_point, ',', '.');
        return parse_number<double>(with_point);
    }
    constexpr std::array<std::string_view, 8> blanks{"",    "-",    "--",   "na",
                                                     "n/a", "#n/a", "null", "none"};
    if (std::ranges::find(blanks, lower(cell)) != blanks.end()) return no_value;
    return std::nullopt;
}

}  // namespace cuffless::host::detail
