#pragma once

// Delimited text. With a time column it is read twice, as the rate must be known first.

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cuffless/host/io/csv/source.hpp"
#include "cuffless/host/io/csv/timed_source.hpp"
#include "cuffless/host/io/format.hpp"

namespace cuffless::host::detail {

inline constexpr std::size_t lines_to_learn_from = 250;  // of live input

/// The time columns that stand before channels of their own, if there are several and they differ.
inline std::vector<TimeTrial> channels_own_clocks(const Table& table,
                                                  std::vector<TimeTrial> trials) {
    std::erase_if(trials, [&](const TimeTrial& trial) {
        const std::size_t next = trial.column.index() + 1;
        return !trial.times_each_row() || next == table.columns().size() ||
               !has_role(table.columns()[next].name);
    });
    const auto differs = [&](const TimeTrial& trial) { return trial.times != trials[0].times; };
    return std::ranges::any_of(trials, differs) ? trials : std::vector<TimeTrial>{};
}

/// Gives `fit` the time of each row. Live input is waited for until its times span 2 s.
inline std::pair<std::size_t, bool> read_times(Table& table, TimeColumn& time, ClockFit& fit,
                                               bool may_wait) {
    for (const TimeColumn fresh = time;; time = fresh, fit = {}) {
        MendedRows rows(table);
        std::size_t count = 0;
        for (rows.start(Pass::early); const Row* row = rows.next();) {
            if (row->empty()) continue;
            const auto value = time.next(table, row->cells, row->begins_block);
            if (!value) rows.count_bad_cell(time.index(), true);
            fit.add(count++, value.value_or(no_value));
        }
        rows.finish(ignore_warning);
        const double seconds = time.unit().seconds;
        if (!may_wait || !table.is_live() || seconds == 0 || fit.span() * seconds >= 1.9 ||
            count > 10'000)
            return {count, table.is_live()};
        table.wait_for_lines(lines_to_learn_from);
    }
}

inline std::unique_ptr<Source> open_csv(const std::filesystem::path& path,
                                        const OpenOptions& options) {
    const Warn& warn = options.warn;
    auto table = std::make_unique<Table>(path, warn, options.live ? lines_to_learn_from : 0);
    table->on_cuff_line(options.on_cuff_line);
    // Standard input cannot be given again, so a clock that restarts in it is no error.
    auto trials = try_time_columns(*table, options.live);
    if (!trials.empty() && trials[0].column.index() == 0 && trials[0].begins_midway()) {
        warn("the time in its first row is cut short, and that row is left out");
        table->leave_out_first_row();
        trials = try_time_columns(*table, options.live);
    }
    const auto columns = channel_columns(*table, warn);
    if (columns.empty())
        throw InputError("holds no signals, as each of its columns is of text or of times");
    const double stated_hz =
        table->stated_rate_hz() > 0 ? table->stated_rate_hz() : stated_rate_hz(table->titles());
    // Beside a stated rate, times with no unit may be a timer's ticks.
    if (stated_hz == 0) std::ranges::for_each(trials, &TimeTrial::infer_unit);
    const auto name_of = [&](const TimeTrial& trial) {
        return "column " + in_quotes(table->columns()[trial.column.index()].name);
    };
    const auto resampled = [&](const std::vector<TimeTrial>& clocks) {
        auto source = std::make_unique<TimedRowSource>(std::move(table), columns, clocks, warn);
        warn(fmt::format(
            "{}, so it is resampled by its times to {:g} Hz",
            clocks.size() > 1 ? "its channels keep different times" : "its rows are uneven",
            source->frame_rate_hz));
        return source;
    };
    if (const auto own = channels_own_clocks(*table, trials);
        !own.empty() && !options.rate_is_known) {
        for (const TimeTrial& trial : own) trial.tell_unit(name_of(trial), warn);
        return resampled(own);
    }
    if (trials.empty())
        return std::make_unique<EvenRowSource>(std::move(table), columns, RowClock{stated_hz},
                                               std::nullopt, warn);

    const TimeTrial& best = *std::ranges::max_element(trials, {}, &TimeTrial::merit);
    auto clock = fit_row_clock(best, name_of(best), {stated_hz}, options,
                               [&](TimeColumn& time, ClockFit& fit) {
                                   return read_times(*table, time, fit, !options.rate_is_known);
                               });
    if (!clock) return resampled({best});
    return std::make_unique<EvenRowSource>(std::move(table), columns, std::move(*clock),
                                           best.column, warn);
}

inline Format csv_format() { return {"CSV", {".csv"}, open_csv}; }

}  // namespace cuffless::host::detail
