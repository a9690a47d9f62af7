#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/csv/cells.hpp"

namespace cuffless::host::detail {

/// What an instrument's heading says of the rows under it.
struct Dialect {
    std::size_t heading_lines;    ///< Of those that the recogniser was shown.
    double rate_hz;               ///< 0 if it does not say.
    std::vector<Column> columns;  ///< One with no name is not read.
    char separator;
    bool decimal_comma = false;                   ///< Any comma is known to be decimal.
    std::vector<std::string> block_heading = {};  ///< Lines that come again before each block.
};

/// A file's first lines that are not blank, with its comments, and its name without the extension.
struct Opening {
    std::span<const std::string> lines;
    std::string stem;

    [[nodiscard]] std::string_view line(std::size_t i) const {
        return i < lines.size() ? trim(lines[i]) : "";
    }

    /// Without those that are empty at the end.
    [[nodiscard]] Cells cells(std::size_t i, char separator) const {
        Cells found;
        split_cells(i < lines.size() ? std::string_view(lines[i]) : "", separator, found);
        while (!found.empty() && found.back().empty()) found.pop_back();
        return found;
    }

    /// The first of the usual separators that a line has.
    [[nodiscard]] char separator_of(std::size_t i) const {
        for (const char separator : {'\t', ';', ','}) {
            if (line(i).find(separator) != std::string_view::npos) return separator;
        }
        return '\t';
    }
};

/// A number with a decimal point or comma and then a unit, as in "0,5 msec"; NaN if there is none.
inline std::pair<double, std::string> quantity_in(std::string_view text) {
    text = trim(text, " \t\"");
    const std::size_t end = std::min(text.find_first_not_of("0123456789.,eE+-"), text.size());
    return {parse_cell(text.substr(0, end)).value_or(no_value), lower(trim(text.substr(end)))};
}

/// From the time between samples, as in "10 msec/sample"; 0 if it is not one.
inline double rate_of_interval(std::string_view text) {
    const auto [count, unit] = quantity_in(text);
    double seconds = unit.starts_with('s') ? 1 : 0;
    if (unit.starts_with("ms")) seconds = 1e-3;
    if (unit.starts_with("us") || unit.starts_with("\xC2\xB5s") || unit.starts_with("\xB5s"))
        seconds = 1e-6;
    if (!(count * seconds > 1e-9)) return 0;
    const double rate_hz = 1 / (count * seconds);
    return std::abs(rate_hz / std::round(rate_hz) - 1) < 1e-5 ? std::round(rate_hz) : rate_hz;
}

}  // namespace cuffless::host::detail
