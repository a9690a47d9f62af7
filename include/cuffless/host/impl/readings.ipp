#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/cuff_rows.hpp"
#include "cuffless/host/cuff_times.hpp"
#include "cuffless/host/readings.hpp"

namespace cuffless::host {

TimedReading parse_cuff_reading(std::string_view text) {
    const std::size_t colon = text.rfind(':');
    const std::size_t slash = text.find('/');
    if (colon < slash && slash != std::string_view::npos) {
        const std::string_view time = text.substr(0, colon);
        const auto time_s = std::ranges::count(time, ':') == 2 ? detail::parse_clock(time)
                                                               : detail::parse_number<double>(time);
        const auto high = detail::parse_number<double>(text.substr(colon + 1, slash - colon - 1));
        const auto low = detail::parse_number<double>(text.substr(slash + 1));
        if (time_s && high && low) return {*time_s, {*high, *low}};
    }
    throw InputError("{} is not a cuff reading; write SECONDS:SBP/DBP, as in 60:122/78",
                     detail::in_quotes(text));
}

namespace detail {

std::vector<LoggedReading> read_cuff_log(const std::filesystem::path& path, std::string_view start,
                                         const Warn& warn, bool grows) {
    const Warn tell = [&](const std::string& line) { warn(path.string() + ": " + line); };
    try {
        std::vector<CuffRow> rows =
            extension_of(path) == ".xml" ? health_rows(path) : table_rows(path, !start.empty());
        place_in_time(rows, start, tell);

        std::vector<LoggedReading> readings;
        std::vector<std::string> faults;
        for (CuffRow& row : join_halves(std::move(rows))) {
            const LoggedReading reading{{row.when.elapsed_s, {row.mmhg[0], row.mmhg[1]}},
                                        row.is_dated ? row.when.text : ""};
            try {
                if (row.fault.empty()) reading.check(HUGE_VAL, -HUGE_VAL);
            } catch (const InputError& error) {
                row.fault = fmt::format("{}: {}", row.place, error.what());
            }
            if (row.fault.empty()) {
                readings.push_back(reading);
            } else if (grows || (row.is_dated && std::abs(reading.time_s) >= seconds_per_day)) {
                faults.push_back(row.fault);
            } else {
                throw InputError("{}", row.fault);
            }
        }
        if (!faults.empty())
            tell(fmt::format("{}; it {} left out", faults.back(),
                             faults.size() == 1
                                 ? "is"
                                 : fmt::format("and {} more bad rows are", faults.size() - 1)));
        return readings;
    } catch (const InputError& error) {
        throw InputError("{}: {}", path.string(), error.what());
    }
}

void warn_of_other_days(const std::string& file, std::span<const LoggedReading> readings,
                        std::string_view why, const Warn& warn) {
    if (readings.empty()) return;
    const LoggedReading& nearest =
        *std::ranges::min_element(readings, {}, [](auto& one) { return std::abs(one.time_s); });
    warn(fmt::format(
        "{}: {} left out, as {}; {}{:g}/{:g} at {}", file,
        readings.size() == 1 ? "1 reading is" : fmt::format("{} readings are", readings.size()),
        why, readings.size() == 1 ? "it is " : "the nearest is ", nearest.mmhg.systolic,
        nearest.mmhg.diastolic, printable(nearest.date)));
}

}  // namespace detail

std::vector<TimedReading> read_cuff_readings(const std::filesystem::path& path,
                                             std::string_view start, double seconds,
                                             const Warn& warn) {
    std::vector<TimedReading> during;
    std::vector<detail::LoggedReading> others;
    for (const auto& reading : detail::read_cuff_log(path, start, warn)) {
        if (reading.date.empty() || (reading.time_s >= 0 && reading.time_s <= seconds)) {
            during.push_back({reading.time_s, reading.mmhg});
        } else {
            others.push_back(reading);
        }
    }
    detail::warn_of_other_days(path.string(), others, "outside the recording", warn);
    return during;
}

std::vector<TimedReading> read_cuff_readings(const std::filesystem::path& path,
                                             std::string_view start) {
    const auto log = detail::read_cuff_log(path, start, ignore_warning);
    return {log.begin(), log.end()};
}

}  // namespace cuffless::host
