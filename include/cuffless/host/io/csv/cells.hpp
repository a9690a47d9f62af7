#pragma once

// The cells of a line, and the numbers in them.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/io/csv/dates.hpp"
#include "cuffless/host/io/limits.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

using Cells = std::vector<std::string_view>;

enum class Content : std::uint8_t { nothing, number, clock, word };

struct Column {
    std::string name;  ///< Its number from 1, if the file gives none.
    std::string unit = {};
    Content content = Content::nothing;
    bool named = true;
    std::string alias = {};
    double wraps_at = 0;  ///< Above 0 for a counter whose width is known.
};

/// Walks the cells of a line, which it gives without their quotes and the spaces around them.
class CellCursor {
public:
    CellCursor(std::string_view line, char separator)
        : rest_(separator == ' ' ? trim(line) : line), separator_(separator) {}

    [[nodiscard]] bool done() const { return done_; }

    /// Empty when done.
    std::string_view next() {
        std::string_view cell = next_with_quotes();
        const auto junk = [](char c) { return c == ' ' || c == '\t' || c == '"' || c == '\''; };
        while (!cell.empty() && junk(cell.front())) cell.remove_prefix(1);
        while (!cell.empty() && junk(cell.back())) cell.remove_suffix(1);
        return cell;
    }

    std::string_view next_with_quotes() {
        while (rest_.starts_with(' ')) rest_.remove_prefix(1);
        std::size_t end = 0;
        while (end < rest_.size() && rest_[end] == '"')  // again after a doubled quote
            end = std::min(rest_.find('"', end + 1), rest_.size() - 1) + 1;
        while (end < rest_.size() && rest_[end] != separator_) ++end;
        const std::string_view cell = rest_.substr(0, end);
        done_ = end == rest_.size();
        rest_.remove_prefix(done_ ? end : end + 1);
        return cell;
    }

private:
    std::string_view rest_;
    char separator_;
    bool done_ = false;
};

/// Stops once there are more cells than a table may have.
inline void split_cells(std::string_view line, char separator, Cells& cells) {
    cells.clear();
    for (CellCursor cursor(line, separator); !cursor.done() && cells.size() <= most_channels;)
        cells.push_back(cursor.next());
}

/// Whether `mark` stands only where it would part thousands, as the comma does in 12,345.6.
inline bool parts_thousands(std::string_view cell, char mark) {
    if (!take(cell, '-')) take(cell, '+');
    if (cell.starts_with('0')) return false;
    if (const auto count = take_digits(cell).size();
        count == 0 || count > 3 || !cell.starts_with(mark))
        return false;
    while (take(cell, mark)) {
        if (take_digits(cell).size() != 3) return false;
    }
    return cell.empty() || cell[0] == '.' || cell[0] == ',';
}

/// "#N/A", "#DIV/0!" and their like.
inline bool is_spreadsheet_error(std::string_view cell) {
    const auto code = [](char c) { return (c >= 'A' && c <= 'Z') || c == '/' || c == '0'; };
    if (!take(cell, '#')) return false;
    if (cell == "N/A" || cell == "NV") return true;
    return (cell.ends_with('!') || cell.ends_with('?')) &&
           std::ranges::all_of(cell.substr(0, cell.size() - 1), code);
}

/// As `parse_cell`, for what is not plainly a number.
inline std::optional<double> parse_typed_cell(std::string_view cell, char thousands) {
    if (cell.size() > 64) return std::nullopt;
    std::string plain;
    const bool grouped = thousands != 0 && parts_thousands(cell, thousands);
    for (std::string_view rest = cell; !rest.empty(); rest.remove_prefix(1)) {
        if (rest.starts_with("\xE2\x88\x92")) {  // a typeset minus
            plain += '-';
            rest.remove_prefix(2);
        } else if (rest.starts_with("\xC2\xA0")) {  // a no-break space
            rest.remove_prefix(1);
        } else if (rest[0] != '\xA0' && (!grouped || rest[0] != thousands)) {
            plain += rest[0] == ',' ? '.' : rest[0];
        }
    }
    if (const auto value = parse_number<double>(plain)) return value;
    constexpr std::array<std::string_view, 9> blanks{"",   "!",   "-",    "--",  ".",
                                                     "na", "n/a", "null", "none"};
    if (std::ranges::find(blanks, lower(plain)) != blanks.end() || is_spreadsheet_error(cell))
        return no_value;
    return std::nullopt;
}

/// A number with a decimal point or comma, or NaN for the usual ways to write "none". `thousands`
/// is the mark that is known not to be the decimal one, or 0.
inline std::optional<double> parse_cell(std::string_view cell, char thousands = 0) {
    if (cell.empty()) return no_value;
    auto value = thousands == '.' ? std::nullopt : parse_number<double>(cell);
    if (!value) value = parse_typed_cell(cell, thousands);
    return value && std::isinf(*value) ? no_value : value;
}

}  // namespace cuffless::host::detail
