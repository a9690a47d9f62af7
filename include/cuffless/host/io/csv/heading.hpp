#pragma once

// What the first rows of a table show: where its data begin, and what its columns are.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/io/csv/cells.hpp"
#include "cuffless/host/io/text.hpp"
#include "cuffless/host/io/text_decoder.hpp"

namespace cuffless::host::detail {

/// Whether a name has any word of a list.
inline bool has_word(std::string_view name, std::string_view list) {
    const auto found = name_words(name);
    return std::ranges::find_first_of(found, words(list)) != found.end();
}

using KeptRow = std::vector<std::string>;

inline Content content_of(std::string_view cell) {
    if (const auto value = parse_cell(cell, parts_thousands(cell, '.') ? '.' : ','))
        return std::isnan(*value) ? Content::nothing : Content::number;
    return parse_clock(cell) ? Content::clock : Content::word;
}

std::string_view cell_at(const auto& row, std::size_t column) {
    return column < row.size() ? row[column] : std::string_view{};
}

/// What most of a column's filled cells hold. Numbers win a tie.
inline Content content_of(std::span<const KeptRow> rows, std::size_t column) {
    std::vector<Content> found;
    for (const KeptRow& row : rows) found.push_back(content_of(cell_at(row, column)));
    const auto count = [&](Content content) { return std::ranges::count(found, content); };
    const Content most =
        std::ranges::max({Content::number, Content::clock, Content::word}, {}, count);
    return count(most) > 0 ? most : Content::nothing;
}

constexpr bool is_value(Content content) {
    return content == Content::number || content == Content::clock;
}

inline std::size_t count_values(const KeptRow& row) {
    const auto value = [](const std::string& cell) { return is_value(content_of(cell)); };
    return static_cast<std::size_t>(std::ranges::count_if(row, value));
}

inline std::size_t count_filled(const KeptRow& row) {
    return row.size() - static_cast<std::size_t>(std::ranges::count(row, ""));
}

/// Whether a row below the names gives their units.
inline bool holds_units(const KeptRow& row) {
    return std::ranges::any_of(row, [](const std::string& cell) {
        const std::string text = lower(cell);
        const std::array unit{trim(text, "0123456789. ")};  // also of "0.008 sec"
        return text.starts_with('(') || text.starts_with('[') ||
               has_any(unit,
                       "s sec seconds ms us ns mv uv volts mmhg kpa cmh2o v no_units au a.u nu "
                       "counts adc - %");
    });
}

struct Heading {
    std::size_t size = 0;    ///< The rows above the data.
    std::size_t titles = 0;  ///< Those of them that are above the names.
    std::size_t width = 0;   ///< The cells in a usual row of data.
    std::size_t filled = 0;  ///< Less than that where every row ends with a separator.
    KeptRow names;
    KeptRow units;
};

/// The first row that is like the later ones, which are taken to be data.
inline std::size_t find_data(std::span<const KeptRow> rows, std::size_t width) {
    std::vector<Content> usual(width);
    for (std::size_t i = 0; i < width; ++i) usual[i] = content_of(rows.subspan(rows.size() / 2), i);
    const auto is_data = [&](const KeptRow& row) {
        if (row.size() < width) return false;
        if (is_value(content_of(row[0]))) return true;
        bool missing = false;  // as "NaN" is, where a bare separator may only be layout
        for (std::size_t i = 0; i < width; ++i) {
            const Content content = content_of(row[i]);
            if (content == Content::word && (is_value(usual[i]) || usual[i] == Content::nothing))
                return false;
            missing = missing || (content == Content::nothing && row[i].size() > 2);
        }
        return missing || count_values(row) > 0;
    };
    auto start = static_cast<std::size_t>(std::ranges::find_if(rows, is_data) - rows.begin());

    // A faulty row between the names and the data is data too, so that its fault is reported.
    std::size_t above = start;
    while (above > 0 && count_values(rows[above - 1]) > 0) --above;
    const bool under_names = above > 0 && count_filled(rows[above - 1]) >= width &&
                             (start == above || count_filled(rows[start - 1]) <= width);
    if (under_names && (start == rows.size() || start - above == 1)) start = above;
    if (start == rows.size()) throw InputError("found no rows of numbers");
    return start;
}

/// Whether the first row is what was left of a line when a serial port was opened.
inline bool begins_midway(std::span<const KeptRow> rows) {
    constexpr std::size_t judged = 20;
    if (rows.size() <= judged || count_values(rows[1]) == 0) return false;
    const auto later = rows.subspan(1, judged);
    const std::string text = joined(rows[0], " ");
    const auto is_noise = [](char c) { return c == TextDecoder::garbled || (c >= 0 && c < ' '); };
    if (std::ranges::any_of(text, is_noise)) return true;
    const auto is_letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
    if (std::ranges::any_of(text, is_letter) || text.empty() || !is_digit(text.back()))
        return false;
    if (count_values(rows[0]) < count_filled(rows[0])) return true;
    if (std::ranges::all_of(later,
                            [&](const KeptRow& row) { return count_filled(row) > rows[0].size(); }))
        return true;

    // It may also have lost only the first digits of a whole number.
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const KeptRow& row : later) {
        const auto value = parse_number<unsigned long long>(row[0]);
        if (!value || row[0].size() <= rows[0][0].size()) return false;
        low = std::min(low, static_cast<double>(*value));
        high = std::max(high, static_cast<double>(*value));
    }
    return low - parse_cell(rows[0][0]).value_or(0) > 5 * (high - low) + 50 ||
           (rows[0][0].empty() && count_filled(rows[0]) > 0);
}

inline Heading find_heading(std::span<const KeptRow> rows) {
    if (rows.empty()) throw InputError("found no rows of numbers");
    std::vector<std::size_t> widths;
    for (const KeptRow& row : rows.subspan(rows.size() / 2)) widths.push_back(row.size());
    std::ranges::sort(widths);

    Heading heading;
    heading.width = widths[widths.size() / 2];
    heading.size = heading.titles = find_data(rows, heading.width);
    for (const KeptRow& row : rows.subspan(heading.size)) {
        for (std::size_t i = heading.filled; i < row.size() && row.size() == heading.width; ++i)
            heading.filled = row[i].empty() ? heading.filled : i + 1;
    }
    std::vector<std::size_t> filled;
    for (std::size_t i = 0; i < heading.size; ++i) {
        if (count_filled(rows[i]) > 0) filled.push_back(i);
    }
    if (filled.empty()) return heading;

    const KeptRow& last = rows[filled.back()];
    if (filled.size() > 1) {
        const KeptRow& before = rows[filled[filled.size() - 2]];
        if (before.size() >= std::min(last.size(), heading.width) && holds_units(last) &&
            !holds_units(before) && count_values(before) == 0 &&
            count_filled(before) >= count_filled(last)) {
            heading.units = last;
            filled.pop_back();
        }
    }
    const KeptRow& above = rows[filled.back()];
    const auto names_a_part = [](const std::string& cell) { return has_role(cell); };
    // A title, or a message from a board that is starting.
    if (above.size() < heading.width && above.size() != heading.filled &&
        (above.size() == 1 || std::ranges::none_of(above, names_a_part)))
        return heading;
    heading.titles = filled.back();
    heading.names = rows[filled.back()];
    return heading;
}

/// The unit within a name: "ECG (mV)", "ECG [mV]", or as it matters for a pressure, "abp_kpa".
inline std::string unit_in(std::string_view name) {
    for (const char* unit : {"kPa", "cmH2O"}) {
        if (lower(name).find(lower(unit)) != std::string::npos) return unit;
    }
    const auto bracket = name.find_last_of("([");
    return std::string(bracket == std::string_view::npos ? ""
                                                         : trim(name.substr(bracket), "()[] "));
}

/// Whether a column goes from counts like 998 to ones like 1.002.
inline bool crosses_a_thousand(std::span<const KeptRow> rows, char mark) {
    for (std::size_t column = 0; column < rows[0].size(); ++column) {
        std::size_t below = 0;
        std::size_t above = 0;
        for (const KeptRow& row : rows) {
            const std::string_view cell = cell_at(row, column);
            if (std::abs(parse_number<short>(cell).value_or(0)) >= 100) ++below;
            if (parts_thousands(cell, mark)) ++above;
        }
        if (below >= 4 && above >= 4) return true;
    }
    return false;
}

/// Which of the point and the comma is shown not to be the decimal mark: 0 if both or neither are.
/// Nothing if there are only cells like 1,234, which could be either.
inline std::optional<char> find_thousands_mark(std::span<const KeptRow> rows) {
    const auto any_cell = [&](auto test) {
        return std::ranges::any_of(rows, [&](auto& row) { return std::ranges::any_of(row, test); });
    };
    const auto is_decimal = [&](char mark, char other) {
        return any_cell([=](const std::string& cell) {
            const bool shows = cell.find(mark) == std::string::npos
                                   ? std::ranges::count(cell, other) > 1
                                   : !parts_thousands(cell, mark);
            return shows && std::isfinite(parse_cell(cell, other).value_or(no_value));
        });
    };
    const bool point = is_decimal('.', ',');
    const bool comma = is_decimal(',', '.');
    if (point != comma) return point ? ',' : '.';
    if (point) return 0;
    for (const char mark : {',', '.'}) {
        if (crosses_a_thousand(rows, mark)) return mark;
    }
    if (any_cell([](const std::string& cell) { return parts_thousands(cell, ','); }))
        return std::nullopt;
    return 0;
}

}  // namespace cuffless::host::detail
