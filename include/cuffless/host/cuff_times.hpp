#pragma once

// Where each row of a cuff's log lies against a recording.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/cuff_rows.hpp"

namespace cuffless::host::detail {

inline Moment parse_start(std::string_view text) {
    Moment start = parse_moment(text);
    if (std::isnan(start.days[0])) start.days[0] = start.days[1];
    if (std::isnan(start.days[1])) start.days[1] = start.days[0];
    if (!(start.of_day_s() < seconds_per_day) || (start.weekday >= 0 && !start.has_date) ||
        (start.has_date && start.days[0] != start.days[1]))
        throw InputError("--start {} is not a time like 10:00:00 or 2026-01-02T10:00:00",
                         in_quotes(text));
    return start;
}

/// Each dated row's seconds from the start, with the day first (0) or the month (1). A start with
/// no date is on the earliest day. Zones count only if both have one; otherwise the clocks are
/// alike.
inline std::vector<double> seconds_from(const Moment& start, std::span<CuffRow* const> rows,
                                        std::size_t order) {
    double first_day = start.days[0];
    for (const CuffRow* row : rows) {
        if (!start.has_date) first_day = std::fmin(first_day, row->when.moment.days.at(order));
    }
    std::vector<double> seconds;
    for (const CuffRow* row : rows) {
        const Moment& moment = row->when.moment;
        const double zones_s = moment.zone_s - start.zone_s;
        seconds.push_back((moment.days.at(order) - first_day) * seconds_per_day +
                          moment.of_day_s() - start.of_day_s() -
                          (std::isnan(zones_s) ? 0 : zones_s));
    }
    return seconds;
}

/// One order of day and month serves the whole file: the one that every date allows, or else the
/// one that brings a reading within a week of the start. The other puts it at least 20 days away.
inline void place_dates(std::span<CuffRow* const> rows, const Moment& start, const Warn& warn) {
    const std::array seconds{seconds_from(start, rows, 0), seconds_from(start, rows, 1)};
    const auto allowed = [&](std::size_t order) {
        return std::ranges::none_of(seconds.at(order), [](double s) { return std::isnan(s); });
    };
    if (!allowed(0) && !allowed(1))
        throw InputError(
            "some dates have the day first and others the month; write them as YYYY-MM-DD");
    std::array<const CuffRow*, 2> near{};
    for (std::size_t i = 0; i < rows.size() && allowed(0) && allowed(1); ++i) {
        for (std::size_t order = 0; order < 2 && seconds[0][i] != seconds[1][i]; ++order) {
            if (std::abs(seconds.at(order)[i]) < 7 * seconds_per_day) near.at(order) = rows[i];
        }
    }
    if (near[0] != nullptr && near[1] != nullptr)
        throw InputError(
            "{} and {} could have the day or the month first; write them as YYYY-MM-DD",
            in_quotes(near[0]->when.text), in_quotes(near[1]->when.text));
    const std::size_t order = !allowed(0) || near[1] != nullptr ? 1 : 0;
    if (near.at(order) != nullptr)
        warn(fmt::format("{} is taken to have the {} first, which puts it near --start",
                         in_quotes(near.at(order)->when.text), order == 0 ? "day" : "month"));
    for (std::size_t i = 0; i < rows.size(); ++i) {
        rows[i]->when.elapsed_s = seconds.at(order)[i];
        if (!start.has_date && rows[i]->when.elapsed_s >= seconds_per_day)
            throw InputError(
                "its readings are of more than one day, so give --start with its date, as in "
                "2026-01-02T10:00:00");
    }
}

/// A date beside a count of seconds must agree with it, as judged from the start or the first row.
inline void check_counted_dates(std::span<CuffRow> rows, const Moment& start) {
    for (CuffRow& row : rows) {
        const auto& when = row.when;
        const auto agrees = [&](std::size_t order) {
            const auto& first = rows[0].when;
            const double day = when.moment.days.at(order);
            if (start.has_date)
                return day == start.days[0] +
                                  std::floor((start.of_day_s() + when.elapsed_s) / seconds_per_day);
            return std::abs(day - first.moment.days.at(order) -
                            (when.elapsed_s - first.elapsed_s) / seconds_per_day) < 1;
        };
        if (!std::isnan(when.elapsed_s) && when.moment.has_date && !agrees(0) && !agrees(1))
            row.fault = fmt::format("{}: the date and the time into the recording disagree in {}",
                                    row.place, in_quotes(when.text));
    }
}

/// A weekday with no date is the first such day from the start, or from the first weekday given.
inline void date_weekdays(std::span<CuffRow> rows, const Moment& start) {
    constexpr double a_monday = 4;  // days since 1970
    double first_day = start.days[0];
    for (CuffRow& row : rows) {
        Moment& moment = row.when.moment;
        if (moment.has_date || std::isnan(moment.weekday)) continue;
        if (std::isnan(first_day)) first_day = a_monday + moment.weekday;
        const double ahead = std::fmod(a_monday + moment.weekday - first_day, 7);
        moment.days.fill(first_day + (ahead < 0 ? ahead + 7 : ahead));
        moment.has_date = true;
    }
}

/// Gives each row its seconds into the recording, or a fault.
inline void place_in_time(std::span<CuffRow> rows, std::string_view start_text, const Warn& warn) {
    const Moment start = start_text.empty() ? Moment{} : parse_start(start_text);
    check_counted_dates(rows, start);
    date_weekdays(rows, start);
    std::vector<CuffRow*> dated;
    double latest_s = 0;
    for (CuffRow& row : rows) {
        auto& [elapsed_s, moment, text] = row.when;
        if (!std::isnan(elapsed_s)) continue;
        if (std::isnan(moment.clock_s) ||
            (moment.has_date && std::isnan(std::fmax(moment.days[0], moment.days[1])))) {
            row.fault = fmt::format("{}: {} is not a time like 60, 10:01:00 or 2026-01-02 10:01",
                                    row.place, in_quotes(text));
        } else if (start_text.empty()) {
            // "10:01" could be minutes into the recording, or hours into the day.
            if (moment.has_date || moment.is_short ||
                text.find_first_not_of("0123456789:.,") != std::string::npos)
                throw InputError(
                    "{} is a time of day; give the time at which the recording began with --start, "
                    "or turn the times into seconds from the start",
                    in_quotes(text));
            elapsed_s = moment.clock_s;
        } else if (moment.has_date) {
            row.is_dated = true;
            dated.push_back(&row);
        } else {
            // An earlier time is tomorrow's, but for the last hour, unless the rows have come round
            // to it.
            row.is_dated = true;
            elapsed_s =
                std::fmod(moment.of_day_s() - start.of_day_s() + seconds_per_day, seconds_per_day);
            if (elapsed_s > 23 * 3600 && latest_s < 12 * 3600) elapsed_s -= seconds_per_day;
            latest_s = std::max(latest_s, elapsed_s);
        }
    }
    place_dates(dated, start, warn);
}

}  // namespace cuffless::host::detail
