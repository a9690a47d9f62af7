#pragma once
// Timed cuff readings, as text.

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/io/file.hpp"
#include "cuffless/host/io/text.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host {

/// From "SECONDS:SBP/DBP".
inline TimedReading parse_cuff_reading(std::string_view text) {
    const std::size_t colon = text.find(':');
    const std::size_t slash = text.find('/');
    if (colon < slash && slash != std::string_view::npos) {
        const auto time_s = detail::parse_number<double>(text.substr(0, colon));
        const auto high = detail::parse_number<double>(text.substr(colon + 1, slash - colon - 1));
        const auto low = detail::parse_number<double>(text.substr(slash + 1));
        if (time_s && high && low) return {*time_s, {*high, *low}};
    }
    throw InputError("{} is not a cuff reading; write SECONDS:SBP/DBP, as in 60:122/78",
                     detail::in_quotes(text));
}

/// A CSV file with the columns time_s, sbp and dbp.
inline std::vector<TimedReading> read_cuff_readings(const std::filesystem::path& path) {
    const auto text = read_file<std::string>(path);
    std::vector<TimedReading> readings;
    for (const std::string_view line : detail::words(text, "\r\n")) {
        const auto cells = detail::words(line, ",");
        if (cells.size() != 3 || cells[0] == "time_s") continue;
        readings.push_back(
            parse_cuff_reading(fmt::format("{}:{}/{}", cells[0], cells[1], cells[2])));
    }
    return readings;
}

}  // namespace cuffless::host
