#pragma once

// From a column of times to a rate and the gaps in it.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/csv_table.hpp"
#include "cuffless/host/numbers.hpp"

namespace cuffless::host::detail {

inline constexpr double seconds_per_day = 86400;

/// Seconds from [[H:]M:]S, with any date before or after it. Only the time of day is used, so the
/// order of day and month does not matter.
inline std::optional<double> parse_clock(std::string_view cell) {
    for (std::string_view word : words(cell, " T[]Z+")) {
        if (word.find(':') == std::string_view::npos) continue;
        word = word.substr(0, word.find('-'));
        double seconds = 0;
        for (const std::string_view part : words(word, ":")) {
            const auto value = parse_cell(part);
            if (!value) return std::nullopt;
            seconds = 60 * seconds + *value;
        }
        const std::string text = lower(cell);
        if (!text.ends_with("am") && !text.ends_with("pm")) return seconds;
        return std::fmod(seconds, seconds_per_day / 2) +
               (text.ends_with("pm") ? seconds_per_day / 2 : 0);
    }
    return std::nullopt;
}

/// What a column's name and unit say of it as a clock.
struct TimeUnit {
    double seconds = 0;  ///< In one step of the column; 0 if it only counts samples.
    bool stated = false;
};

/// Nothing if the column is not a clock.
inline std::optional<TimeUnit> time_unit(std::string_view name, std::string_view unit) {
    const std::string text = lower(name) + ' ' + lower(unit);
    const auto parts = words(text, " _-()[]/");
    const auto has = [&](std::string_view some) {
        return std::ranges::find_first_of(parts, words(some)) != parts.end();
    };
    const auto contains = [&](std::string_view part) {
        return text.find(part) != std::string::npos;
    };
    if (has("sample samples index n") && !contains("time")) {
        // PhysioBank's export counts samples, and gives their interval as the unit.
        return TimeUnit{has("s sec") ? take_number<double>(unit).value_or(0) : 0, true};
    }
    if (!contains("time") && !has("t date clock elapsed s sec seconds ms millis us micros ns"))
        return std::nullopt;
    if (has("ns") || contains("nano")) return TimeUnit{1e-9, true};
    if (has("us \xC2\xB5s \xB5s") || contains("micro")) return TimeUnit{1e-6, true};
    if (has("ms msec") || contains("milli")) return TimeUnit{1e-3, true};
    if (has("min minutes")) return TimeUnit{60, true};
    return TimeUnit{1, has("s sec secs") || contains("second")};
}

struct Clock {
    double period = 0;
    std::vector<std::pair<std::size_t, double>>
        gaps;  ///< Before this row, this many samples are lost.
};

/// Finds the period behind times that may jitter, be rounded, or come once a packet (the other rows
/// repeating it or NaN). A step far longer than its rows explain is a gap.
inline Clock fit_clock(std::span<const double> times) {
    std::vector<std::size_t> marks;
    for (std::size_t i = 0; i < times.size(); ++i) {
        if (std::isfinite(times[i]) && (marks.empty() || times[i] != times[marks.back()]))
            marks.push_back(i);
    }
    if (marks.size() < 2) throw InputError("the time column does not advance; give --rate");
    const auto elapsed = [&](std::size_t a, std::size_t b) {
        return times[marks[b]] - times[marks[a]];
    };
    const auto rows = [&](std::size_t a, std::size_t b) { return real(marks[b] - marks[a]); };

    const std::size_t stride = std::clamp<std::size_t>(marks.size() / 16, 1, 16);
    std::vector<double> values;
    for (std::size_t i = stride; i < marks.size(); ++i)
        values.push_back(elapsed(i - stride, i) / rows(i - stride, i));
    const double rough = median(values);
    const auto excess = [&](std::size_t i) { return elapsed(i - 1, i) - rows(i - 1, i) * rough; };
    values.clear();
    for (std::size_t i = 1; i < marks.size(); ++i) values.push_back(std::abs(excess(i)));
    const double slack = std::max(0.75 * rough, 4 * quantile(values, 0.75));

    Clock clock;
    double steady_time = 0;
    double steady_rows = 0;
    for (std::size_t i = 1; i < marks.size(); ++i) {
        if (!(rough > 0) || (elapsed(i - 1, i) < 0 && excess(i) < -2 * slack)) {
            throw InputError("time runs backwards at data row {}, from {} to {}", marks[i] + 1,
                             times[marks[i - 1]], times[marks[i]]);
        }
        if (excess(i) > slack) {
            clock.gaps.emplace_back(i, 0);
        } else {
            steady_time += elapsed(i - 1, i);
            steady_rows += rows(i - 1, i);
        }
    }
    clock.period = steady_time > 0 ? steady_time / steady_rows : rough;
    for (auto& [at, lost] : clock.gaps) {
        lost = std::max(0.0, std::round(elapsed(at - 1, at) / clock.period - rows(at - 1, at)));
        at = marks[at];
    }
    return clock;
}

}  // namespace cuffless::host::detail
