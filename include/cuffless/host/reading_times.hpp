#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/io/csv/time.hpp"

namespace cuffless::host::detail {

inline bool is_named(const Column& column, std::string_view aliases) {
    return has_word(column.name, aliases);
}

/// Finds the columns that say when each cuff reading was taken.
class ReadingTimes {
public:
    /// Either a count of seconds into the recording, or a moment.
    struct When {
        double elapsed_s = no_value;
        Moment moment = {};
        std::string text = {};
    };

    ReadingTimes(const Table& table, bool has_start) : table_(table) {
        auto date = find_date();
        time_ = find([](auto& c, auto) { return c.content == Content::clock; });
        // Beside a column of times, a spreadsheet's dates are each at midnight.
        if (time_ && time_ == date) {
            const auto other = find([&](auto& c, auto i) {
                return c.content == Content::clock && !holds(i, is_date) &&
                       unit({c.name, "", {}, true}).seconds > 0;
            });
            if (other) time_ = other;
        }
        half_ = find([&](auto&, auto i) {
            return holds(i, [](std::string_view cell) {
                return lower(cell) == "am" || lower(cell) == "pm";
            });
        });
        for (const char* name : {"year", "month", "day"}) {
            const auto part = find([&](auto& c, auto) {
                return c.content == Content::number && lower(c.name) == name;
            });
            if (part && !date) date_parts_.push_back(*part);
        }
        if (!date && date_parts_.empty()) {
            date = find([&](const Column& c, auto i) {
                const std::string name = lower(c.name);
                return c.content == Content::word && (name == "day" || name == "weekday" ||
                                                      name == "wochentag" || holds(i, is_weekday));
            });
        }
        const auto is_count = [&](const Column& c) {
            return c.content == Content::number && unit(c).seconds > 0 && !is_named(c, "date zone");
        };
        dated_ = date || !date_parts_.empty();
        if (std::ranges::any_of(table.columns(), is_count) && !(dated_ && time_ && has_start)) {
            time_ = find_column(table, "time_s time", is_count);
        } else if (!time_ && !dated_) {
            time_ = find_column(table, "time_s time", [&](auto& c) { return unit(c).seconds > 0; });
        }
        if (date && date != time_) date_parts_ = {*date};
    }

    [[nodiscard]] When of(const Row& row) const {
        std::vector<std::string_view> parts;
        for (const std::size_t i : date_parts_) parts.push_back(row.cells[i]);
        const std::string date = joined(parts, "-");
        std::string time(time_ ? row.cells[*time_] : "");
        if (half_) (time += ' ') += row.cells[*half_];
        When when{no_value, parse_moment(time), std::string(trim(date + ' ' + time))};
        const Column& column = table_.columns()[time_.value_or(0)];
        if (time_ && column.content == Content::number) {
            const double time_s = counted(column, row.cells[*time_]);
            if (time_s > 1e9 && time_s < 4e9) return {no_value, {{0, 0}, time_s, 0, true}, time};
            if (!dated_ || unit(column).stated) return {time_s, parse_date(date), when.text};
            if (time.find('.') + 3 == time.size()) std::ranges::replace(time, '.', ':');  // 10.01
            when.moment = parse_moment(time);
        } else if (!dated_ && !when.moment.has_date && is_named(column, "elapsed mm") &&
                   !is_named(column, "hh")) {
            when.elapsed_s = when.moment.clock_s;
        }
        const Moment day = parse_date(date);
        if (!time_) when.moment = day;
        if (day.weekday >= 0 && !day.has_date) {
            when.moment.weekday = day.weekday;
            return when;
        }
        if (!parts.empty()) when.moment.days = day.days;
        when.moment.has_date = when.moment.has_date || dated_;
        return when;
    }

private:
    static TimeUnit unit(const Column& column) { return time_unit(column).value_or(TimeUnit{}); }

    [[nodiscard]] double counted(const Column& column, std::string_view cell) const {
        const TimeUnit own = unit(column);
        if (!own.stated && !column.unit.empty())
            throw InputError("the unit of column {} is not known; give seconds, as time_s",
                             in_quotes(column.name));
        const double count = table_.parse(cell).value_or(no_value);
        return count * (own.stated ? own : epoch_unit(count).value_or(own)).seconds;
    }

    /// It may be a time since 1970, or a spreadsheet's days since 1900, with the time as a
    /// fraction.
    [[nodiscard]] Moment parse_date(std::string_view text) const {
        const double number = table_.parse(text).value_or(0);
        const double unix_s = number * epoch_unit(number).value_or(TimeUnit{1}).seconds;
        if (unix_s > 1e9 && unix_s < 4e9) return {{0, 0}, unix_s, 0, true};
        const double serial = number - 25'569;
        if (!(serial > 0 && serial < 5e4)) return parse_moment(text);
        const double days = std::floor(serial);
        const double of_day_s = std::round((serial - days) * seconds_per_day);
        return {{days, days}, serial > days ? of_day_s : no_value, no_value, true};
    }

    static bool is_date(std::string_view cell) { return parse_moment(cell).is_dated(); }

    /// Such as "Mar 4" or "04.03.".
    static bool is_date_without_year(std::string_view cell) {
        const auto parts = words(cell, " ./-");
        if (parts.size() != 2) return false;
        if (is_digit(parts[0][0])) return month_named(parts[1]) > 0 || cell.ends_with('.');
        return month_named(parts[0]) > 0 && is_digit(parts[1][0]);
    }

    /// Other short forms, such as "Sam", may be a user's name.
    static bool is_weekday(std::string_view cell) {
        return has_word(cell, "mon tue wed thu fri sat sun")
                   ? cell.size() < 5
                   : cell.size() > 4 && weekday_named(cell) >= 0;
    }

    /// Whether most of a column's filled cells pass the test.
    [[nodiscard]] bool holds(std::size_t column, bool (*test)(std::string_view)) const {
        std::ptrdiff_t lead = 0;
        for (const KeptRow& row : table_.first_rows()) {
            if (const auto cell = cell_at(row, column); !cell.empty()) lead += test(cell) ? 1 : -1;
        }
        return lead > 0;
    }

    /// A date that lacks a part is found too, so that it is refused and not ignored.
    [[nodiscard]] std::optional<std::size_t> find_date() const {
        const auto whole = find([&](const Column& c, std::size_t i) {
            return c.content != Content::number && holds(i, is_date);
        });
        if (whole) return whole;
        return find([&](const Column& c, std::size_t i) {
            if (c.content == Content::word && holds(i, is_date_without_year)) return true;
            return c.content != Content::nothing && is_named(c, "date datum fecha");
        });
    }

    /// Of several, the one for the start of the measurement, or else the first.
    [[nodiscard]] std::optional<std::size_t> find(
        const std::function<bool(const Column&, std::size_t)>& matches) const {
        std::optional<std::size_t> found;
        for (std::size_t i = 0; i < table_.columns().size(); ++i) {
            const Column& column = table_.columns()[i];
            if (!matches(column, i) || is_named(column, "zone timezone offset duration birth dob"))
                continue;
            if (is_named(column, "start measurement measured")) return i;
            if (!found) found = i;
        }
        return found;
    }

    const Table& table_;
    std::optional<std::size_t> time_;
    std::optional<std::size_t> half_;  // AM or PM
    std::vector<std::size_t>
        date_parts_;  // the columns that make up a date, but for the time's own
    bool dated_;
};

}  // namespace cuffless::host::detail
