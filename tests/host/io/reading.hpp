#pragma once

// What the tests of the readers share; reader.cpp defines it.

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/io/recording.hpp"

namespace test {

struct Read : cuffless::host::Recording {
    std::string warnings;

    [[nodiscard]] bool warned(std::string_view part) const {
        return warnings.find(part) != std::string::npos;
    }
};

Read read_path(const std::filesystem::path& path, std::optional<double> rate_hz = {});
Read read_bytes(std::string_view bytes, std::optional<double> rate_hz = {});

/// With this in place of NaN, samples can be compared.
inline constexpr double lost = -1e99;
std::vector<double> marked(std::vector<double> samples);

/// The folder of public files in every format; empty if CUFFLESS_DATA is not set.
std::filesystem::path public_formats();

}  // namespace test
