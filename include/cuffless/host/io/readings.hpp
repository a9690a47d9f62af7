#pragma once

// Timed cuff readings, as text.

#include <filesystem>
#include <string_view>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/io/text.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host {

/// From "SECONDS:SBP/DBP".
CUFFLESS_DECL TimedReading parse_cuff_reading(std::string_view text);

/// From a CSV file with columns for the time since the recording began, sbp and dbp, in any order.
CUFFLESS_DECL std::vector<TimedReading> read_cuff_readings(const std::filesystem::path& path);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/impl/readings.ipp"
#endif
