#pragma once

// Which column of a table keeps its time, and in what unit.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/io/csv/table.hpp"

namespace cuffless::host::detail {

struct TimeUnit {
    double seconds = 0;  ///< In one step of the column; 0 if it only counts samples.
    bool stated = false;
};

/// What a column's name and unit say of it as a clock; nothing if it is not one.
inline std::optional<TimeUnit> time_unit(const Column& column) {
    if (column.content == Content::clock) return TimeUnit{1, true};
    if (has_role(column.name)) return std::nullopt;
    const std::string text = lower(column.name) + ' ' + lower(column.unit);
    const auto has = [&](std::string_view list) {
        return has_word(column.name + ' ' + column.unit, list);
    };
    const auto contains = [&](std::string_view part) {
        return text.find(part) != std::string::npos;
    };
    if (has("sample samples index n counter seq sequence") && !contains("time")) {
        // PhysioBank's export counts samples, and gives their interval as the unit.
        std::string_view unit = column.unit;
        const double interval = has("s sec") ? take_number<double>(unit).value_or(0) : 0;
        return TimeUnit{std::isfinite(interval) ? std::max(interval, 0.0) : 0, true};
    }
    const std::string name = lower(without_unit(column.name));
    if (!contains("time") && !has_any(words(name, " _-./"), "t ts date clock elapsed zeit") &&
        !has_any(std::array{std::string_view(name)},
                 "s sec secs seconds ms msec millis milliseconds us micros microseconds ns "
                 "nanoseconds min minutes hrs hour hours days"))
        return std::nullopt;
    if (has("ns") || contains("nano")) return TimeUnit{1e-9, true};
    if (has("us \xC2\xB5s \xCE\xBCs") || contains("micro")) return TimeUnit{1e-6, true};
    if (has("ms msec msecs timems timestampms") || contains("milli")) return TimeUnit{1e-3, true};
    if (has("min minutes")) return TimeUnit{60, true};
    // "h:mm:ss" and "time of day" name no unit.
    const bool in_parts = has("mm ss s sec secs of");
    if (has("h hr hrs hour hours") && !in_parts) return TimeUnit{3600, true};
    if (has("d day days") && !in_parts) return TimeUnit{seconds_per_day, true};
    return TimeUnit{1, has("s sec secs") || contains("second")};
}

/// A time since 1970 shows its unit by its size, from 2001 to 2096.
inline std::optional<TimeUnit> epoch_unit(double time) {
    for (const double seconds : {1e-3, 1e-6, 1e-9}) {
        if (time * seconds > 1e9 && time * seconds < 4e9) return TimeUnit{seconds, true};
    }
    return std::nullopt;
}

/// What is put between blocks, and where a clock restarts, as the true pause is not known.
inline constexpr double unknown_pause_s = 1;

/// The dates or weekdays that stand in a column of their own, beside times of day.
class DayColumn {
public:
    static std::optional<DayColumn> beside(const Table& table, std::size_t clock) {
        const KeptRow& row = table.first_rows()[table.first_rows().size() / 2];
        const auto has_day = [](const Moment& own) { return own.is_dated() || own.weekday >= 0; };
        if (has_day(parse_moment(cell_at(row, clock))) ||
            std::ranges::count(cell_at(row, clock), ':') < 2 ||
            has_word(table.columns()[clock].name, "elapsed"))
            return std::nullopt;
        std::optional<DayColumn> found;
        for (std::size_t i = 0; i < table.columns().size(); ++i) {
            const Column& column = table.columns()[i];
            const Moment day = parse_moment(cell_at(row, i));
            if (has_day(day) && (!found || day.is_dated()) && !has_word(column.name, "birth dob") &&
                (column.content == Content::word ||
                 (column.content == Content::number && has_word(column.name, "date datum"))))
                found.emplace().index_ = i;
        }
        return found;
    }

    /// An empty cell keeps the last day.
    double since_first_s(const auto& cells) {
        if (const std::string_view cell = cell_at(cells, index_); cell != last_) {
            const auto midnight_s = days_.next((last_ = cell) + " 0:00:00");
            if (midnight_s && std::isnan(first_s_)) first_s_ = *midnight_s;
            if (midnight_s) since_s_ = *midnight_s - first_s_;
        }
        return since_s_;
    }

private:
    std::size_t index_ = 0;
    ClockColumn days_;
    std::string last_;
    double first_s_ = no_value;
    double since_s_ = 0;
};

/// Reads the times of one column, and carries them on where a clock or a counter wraps round.
class TimeColumn {
public:
    /// With `may_restart`, so it does where a board reboots.
    TimeColumn(const Column& column, std::size_t index, TimeUnit unit, bool may_restart = false,
               std::optional<DayColumn> days = {})
        : index_(index),
          clock_(column.content == Content::clock),
          days_(std::move(days)),
          may_restart_(may_restart),
          unit_(unit),
          wraps_at_(column.wraps_at) {}

    [[nodiscard]] std::size_t index() const { return index_; }
    [[nodiscard]] TimeUnit unit() const { return unit_; }
    void set_unit(TimeUnit unit) { unit_ = unit; }
    [[nodiscard]] std::size_t restarts() const { return restarts_; }

    /// NaN for an empty cell, and nothing for one that is not a time.
    std::optional<double> next(const Table& table, const auto& cells, bool new_block = false) {
        const std::string_view cell = cell_at(cells, index_);
        auto time = clock_ ? dates_.next(cell) : std::nullopt;
        if (time && days_) *time += days_->since_first_s(cells);
        if (!time) time = table.parse(cell);
        if (!time || std::abs(*time) > 1e20) return std::nullopt;
        return next(*time, new_block);
    }

    double next(double time, bool new_block = false) {
        if (!(std::abs(time) <= 1e20)) return no_value;
        if (!unit_.stated && std::isnan(last_)) unit_ = epoch_unit(time).value_or(unit_);
        const double pause = unit_.seconds > 0 ? unknown_pause_s / unit_.seconds : HUGE_VAL;
        const bool fell = time < last_ || (time == last_ && wraps_at_ > 0);
        const double span = fell && !new_block ? wrap(time) : 0;
        const bool restarted = may_restart_ && span == 0 && time < last_ - pause;
        // One such time alone may only have lost a digit.
        if (!std::exchange(doubted_, restarted) && restarted && !new_block) return no_value;
        if (restarted || (new_block && unit_.seconds > 0 && time < last_ + pause)) {
            carried_ += last_ + pause - time;
            ++restarts_;
        }
        carried_ += span;
        last_ = time;
        return time + carried_;
    }

private:
    [[nodiscard]] double wrap(double time) const {
        if (wraps_at_ > 0) return wraps_at_;
        const auto wraps_at = [&](double span, double longest_step) {
            return last_ < span && time + span - last_ < longest_step;
        };
        if (clock_) {
            if (wraps_at(3600, 60)) return 3600;  // a spreadsheet shows only minutes and seconds
            return wraps_at(seconds_per_day, seconds_per_day / 2) ? seconds_per_day : 0;
        }
        for (const double span : {0x1p8, 0x1p16, 0x1p24, 0x1p32}) {
            if (wraps_at(span, span / 8)) return span;
        }
        return 0;
    }

    std::size_t index_;
    bool clock_;
    ClockColumn dates_;
    std::optional<DayColumn> days_;
    bool may_restart_;
    bool doubted_ = false;
    std::size_t restarts_ = 0;
    TimeUnit unit_;
    double wraps_at_;
    double last_ = no_value;
    double carried_ = 0;
};

/// A time column, with the times of its first rows, in its own unit.
struct TimeTrial {
    /// `time_of(column, row)` reads one of those rows.
    TimeTrial(TimeColumn fresh, const auto& first_rows, auto time_of) : column(fresh) {
        for (const auto& row : first_rows) {
            const double time = time_of(fresh, row);
            if (std::isnan(time)) continue;
            if (times.empty() || time != times.back()) {
                times.push_back(time);
                places.push_back(real(rows));
            }
            ++rows;
        }
        unit = fresh.unit();
    }

    /// Whether the first time has lost its leading digits, as when a port is opened within a row.
    [[nodiscard]] bool begins_midway() const {
        if (times.size() < 20 || places[1] != 1) return false;
        double longest = 0;
        for (std::size_t i = 2; i < std::min<std::size_t>(times.size(), 66); ++i)
            longest = std::max(longest, times[i] - times[i - 1]);
        return std::abs(times[1] - times[0]) > 8 * longest && times[0] >= 0 &&
               (times[0] < 0.9 * times[1] || times[0] > times[1]);
    }

    /// For a column that states no unit: the one that makes its rate 10 Hz to 2 kHz, of which there
    /// is at most one. Steps of exactly 1 may only count the samples, so they get none.
    void infer_unit() {
        const std::size_t stride = std::clamp<std::size_t>(times.size() / 16, 1, 64);
        std::vector<double> periods;
        for (std::size_t i = stride; i < times.size(); ++i)
            periods.push_back((times[i] - times[i - stride]) / (places[i] - places[i - stride]));
        if (unit.stated || (times.size() == rows && median(steps_s()) == 1)) return;
        const double period = median(std::move(periods));
        for (const double seconds : {1e-3, 1e-6, 1e-9}) {
            if (period * seconds >= 0.00049 && period * seconds <= 0.1) unit.seconds = seconds;
        }
        column.set_unit(unit);
    }

    /// Says which unit `infer_unit` found, if it found one.
    void tell_unit(std::string_view name, const Warn& warn) const {
        if (unit.stated || unit.seconds == 1) return;
        const char* const small = unit.seconds == 1e-6 ? "micro" : "nano";
        warn(fmt::format("{} has no unit, and is taken to be in {}seconds; --rate overrules it",
                         name, unit.seconds == 1e-3 ? "milli" : small));
    }

    /// It moves, has a unit, states it, and is fine.
    [[nodiscard]] auto merit() const {
        return std::tuple{times.size() > 1, unit.seconds > 0, unit.stated, times.size()};
    }

    /// Whether each row has a later time of its own, in a known unit.
    [[nodiscard]] bool times_each_row() const {
        return unit.seconds > 0 && times.size() >= 32 && times.size() == rows &&
               std::ranges::is_sorted(times);
    }

    [[nodiscard]] std::vector<double> steps_s() const {
        std::vector<double> steps;
        for (std::size_t i = 1; i < times.size(); ++i)
            steps.push_back((times[i] - times[i - 1]) * unit.seconds);
        return steps;
    }

    TimeColumn column;
    TimeUnit unit;
    std::vector<double> times;   ///< Without repeats.
    std::vector<double> places;  ///< The row of each, among those with a time.
    std::size_t rows = 0;
};

inline std::vector<TimeTrial> try_time_columns(const Table& table, bool may_restart = false) {
    const auto time_of = [&](TimeColumn& column, const KeptRow& row) {
        return column.next(table, row).value_or(no_value);
    };
    std::vector<TimeTrial> trials;
    for (std::size_t i = 0; i < table.columns().size(); ++i) {
        const Column& column = table.columns()[i];
        if (const auto unit = time_unit(column); unit && is_value(column.content))
            trials.emplace_back(
                TimeColumn(column, i, *unit, may_restart, DayColumn::beside(table, i)),
                table.first_rows(), time_of);
    }
    return trials;
}

/// From a line above the table such as "Sampling rate: 500 Hz" or "fs = 500"; 0 if there is none,
/// or if two of them differ.
inline double stated_rate_hz(std::span<const std::string> titles) {
    double found = 0;
    for (const std::string& title : titles) {
        const std::string text = lower(title);
        const auto parts = words(text, " \t#:=;,_()[]\"");
        for (auto part = parts.begin(); part != parts.end(); ++part) {
            const bool follows_sample = part != parts.begin() && part[-1].starts_with("sampl");
            if (!has_any({part, 1}, follows_sample ? "rate frequency freq" : "fs samplerate"))
                continue;
            std::string_view rest = std::string_view(text).substr(
                static_cast<std::size_t>(part->data() - text.data()) + part->size());
            rest = trim(rest, " \t:=;,_()[]\"hz");
            const auto number = rest.substr(0, rest.find_first_not_of("0123456789.,"));
            double rate_hz = parse_cell(trim(number, ".,")).value_or(0);
            if (trim(rest.substr(number.size())).starts_with('k')) rate_hz *= 1000;
            if (!(rate_hz > 0)) continue;
            if (found > 0 && rate_hz != found) return 0;
            found = rate_hz;
        }
    }
    return found;
}

}  // namespace cuffless::host::detail
