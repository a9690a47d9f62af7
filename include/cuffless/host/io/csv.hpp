#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/csv_table.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/timestamps.hpp"

namespace cuffless::host {
namespace detail {

/// Gaps are filled with NaN, up to this many samples in all.
inline constexpr double most_lost_samples = 2e8;

struct Column {
    Signal signal;
    bool clock = false;  ///< Its cells were times of day, and are now seconds.
    bool text = false;   ///< Its first cell was a word, so it holds notes and not samples.
};

using Cells = std::vector<std::string_view>;

inline std::size_t filled(const Cells& cells) {
    return cells.size() - static_cast<std::size_t>(std::ranges::count(cells, std::string_view{}));
}

inline bool is_data(const Cells& cells) {
    const auto numbers = std::ranges::count_if(cells, [](std::string_view cell) {
        return !cell.empty() && (parse_cell(cell) || parse_clock(cell));
    });
    return 2 * static_cast<std::size_t>(numbers) > filled(cells);
}

/// Of the lines above the data, the names are the first of the last two that are as full as any;
/// the line after holds units. "ECG (mV)" and "ECG [mV]" carry their own.
inline std::vector<Column> name_columns(const std::vector<Cells>& heading, std::size_t width) {
    std::size_t names = heading.size();
    for (std::size_t i = heading.size(); i-- > 0 && i + 2 >= heading.size();) {
        if (names == heading.size() || filled(heading[i]) >= filled(heading[names])) names = i;
    }
    std::vector<Column> columns(names < heading.size() ? std::max(width, heading[names].size())
                                                       : width);
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const auto cell = [&](std::size_t row) {
            return row < heading.size() && i < heading[row].size() ? heading[row][i] : "";
        };
        Signal& signal = columns[i].signal;
        signal.name = cell(names).empty() ? std::to_string(i + 1) : cell(names);
        const auto bracket = cell(names).find_first_of("([");
        signal.unit =
            trim(bracket == std::string_view::npos ? cell(names + 1) : cell(names).substr(bracket),
                 "()[] ");
    }
    return columns;
}

inline void append_cell(Column& column, std::string_view cell, std::size_t line) {
    auto& samples = column.signal.samples;
    auto value = column.text ? no_value : parse_cell(cell);
    if (!value && (value = parse_clock(cell))) column.clock = true;
    if (!value && std::ranges::none_of(samples, [](double x) { return std::isfinite(x); })) {
        column.text = true;
        value = no_value;
    }
    if (!value) {
        throw InputError("line {}: {} in column {} is not a number", line, in_quotes(cell),
                         in_quotes(column.signal.name));
    }
    samples.push_back(std::isfinite(*value) ? *value : no_value);
}

/// A file of a few very long lines holds a channel in each, perhaps after its name.
inline std::vector<Column> read_rows(LineReader reader, char separator) {
    std::vector<Column> columns;
    Cells cells;
    while (const auto line = reader.next()) {
        split_cells(line->text, separator, cells);
        const bool named = !cells.empty() && !parse_cell(cells[0]);
        Column& column = columns.emplace_back();
        column.signal.name = named ? cells[0] : std::to_string(columns.size());
        for (std::size_t i = named ? 1 : 0; i < cells.size(); ++i)
            append_cell(column, cells[i], line->number);
        if (column.signal.samples.size() != columns[0].signal.samples.size()) {
            throw InputError("line {} has {} samples, but the first channel has {}", line->number,
                             column.signal.samples.size(), columns[0].signal.samples.size());
        }
    }
    return columns;
}

inline std::vector<Column> read_columns(std::string_view text, const Warn& warn) {
    constexpr std::size_t most_columns = 256;
    const char separator = find_separator(text);
    LineReader reader(text);
    std::vector<Cells> heading;
    std::vector<Column> columns;
    std::size_t width = 0;
    Cells cells;
    while (const auto line = reader.next()) {
        split_cells(line->text, separator, cells);
        if (cells.size() > most_columns && columns.empty())
            return read_rows(LineReader(text), separator);
        if (filled(cells) == 0 && columns.empty()) continue;
        if (columns.empty()) {
            if (!is_data(cells)) {
                heading.push_back(cells);
                continue;
            }
            width = cells.size();
            columns = name_columns(heading, width);
        }
        if (!line->ended && cells.size() < width) {
            warn(fmt::format("line {} is cut short, and was left out", line->number));
            break;
        }
        while (cells.size() > columns.size() && cells.back().empty()) cells.pop_back();
        if (cells.size() > columns.size()) {
            throw InputError("line {} has {} cells, but there are {} columns", line->number,
                             cells.size(), columns.size());
        }
        cells.resize(columns.size());
        for (std::size_t i = 0; i < cells.size(); ++i)
            append_cell(columns[i], cells[i], line->number);
    }
    if (columns.empty()) throw InputError("found no rows of numbers");
    return columns;
}

/// A row with nothing in it is layout where there is a clock, and a lost sample where there is
/// none.
inline void drop_empty_rows(std::vector<Column>& columns) {
    std::size_t kept = 0;
    for (std::size_t row = 0; row < columns[0].signal.samples.size(); ++row) {
        if (std::ranges::all_of(columns,
                                [=](const Column& c) { return std::isnan(c.signal.samples[row]); }))
            continue;
        for (Column& column : columns) column.signal.samples[kept] = column.signal.samples[row];
        ++kept;
    }
    for (Column& column : columns) column.signal.samples.resize(kept);
}

inline void open_gaps(std::vector<Signal>& signals, const Clock& clock) {
    double lost = 0;
    for (const auto& gap : clock.gaps) lost += gap.second;
    if (!(lost * real(signals.size()) <= most_lost_samples)) {
        throw InputError("the time column jumps over {:.0f} samples; split the file at its gaps",
                         lost);
    }
    for (Signal& signal : signals) {
        std::vector<double> spread;
        auto from = signal.samples.begin();
        for (const auto& [row, missing] : clock.gaps) {
            const auto to = signal.samples.begin() + static_cast<std::ptrdiff_t>(row);
            spread.insert(spread.end(), from, to);
            spread.insert(spread.end(), static_cast<std::size_t>(missing), no_value);
            from = to;
        }
        spread.insert(spread.end(), from, signal.samples.end());
        signal.samples = std::move(spread);
    }
}

/// Opens the gaps that a time column shows, and gives its rate, or 0 if it only counts samples.
inline double apply_clock(std::vector<Signal>& signals, Column time, TimeUnit unit) {
    auto& times = time.signal.samples;
    if (time.clock) {
        unit = {1, true};
        double last = no_value;
        for (double& t : times) {
            if (t < last - seconds_per_day / 2)
                t += std::round((last - t) / seconds_per_day) * seconds_per_day;
            if (!std::isnan(t)) last = t;
        }
    }
    const Clock clock = fit_clock(times);
    open_gaps(signals, clock);
    const double rate_hz = unit.seconds > 0 ? 1 / (clock.period * unit.seconds) : 0;
    if (!unit.stated && rate_hz < 10) return 0;  // not seconds, then, and a rate is never guessed

    // A whole rate that is within half a sample over the file is the rate that was meant.
    return std::abs(rate_hz - std::round(rate_hz)) * real(times.size()) < 0.5 * rate_hz
               ? std::round(rate_hz)
               : rate_hz;
}

}  // namespace detail

/// Reads delimited text. The rate is 0 unless a time column gives it. Time counts from the first
/// row.
inline Recording parse_csv(std::string bytes, const Warn& warn = ignore_warning) {
    auto columns = detail::read_columns(detail::decode(std::move(bytes)), warn);
    std::erase_if(columns, [](const detail::Column& column) { return column.text; });

    // Of several clocks the first that keeps time is used, and none of them is a signal.
    const auto unit_of = [](const detail::Column& column) {
        return column.clock ? detail::TimeUnit{1, true}
                            : detail::time_unit(column.signal.name, column.signal.unit);
    };
    std::optional<std::size_t> best;
    detail::TimeUnit unit;
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const auto found = unit_of(columns[i]);
        if (!found || (best && (unit.seconds > 0 || found->seconds == 0))) continue;
        best = i;
        unit = *found;
    }
    if (best) detail::drop_empty_rows(columns);

    Recording recording;
    for (detail::Column& column : columns) {
        if (!unit_of(column)) recording.signals.push_back(std::move(column.signal));
    }
    if (best)
        recording.rate_hz = detail::apply_clock(recording.signals, std::move(columns[*best]), unit);
    return recording;
}

}  // namespace cuffless::host
