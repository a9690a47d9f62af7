#pragma once

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/csv.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/wfdb.hpp"

namespace cuffless::host {

inline constexpr double lowest_rate_hz = 20;
inline constexpr double highest_rate_hz = 20'000;

namespace detail {

inline bool is_header(const std::filesystem::path& path) {
    return lower(path.extension().string()) == ".hea";
}

/// A WFDB record may also be named without its extension, or by its signal file.
inline std::filesystem::path resolve(const std::filesystem::path& path) {
    std::error_code ignored;
    const std::string extension = lower(path.extension().string());
    const auto header = std::filesystem::path(path).replace_extension(".hea");
    const bool part = extension == ".dat" || extension == ".mat" ||
                      (extension.empty() && !std::filesystem::exists(path, ignored));
    return part && std::filesystem::exists(header, ignored) ? header : path;
}

}  // namespace detail

/// The files that reading a recording opens.
inline std::vector<std::filesystem::path> files_of(const std::filesystem::path& recording) {
    std::vector files{detail::resolve(recording)};
    if (!detail::is_header(files[0])) return files;
    const auto header = read_file<std::string>(files[0]);
    for (const std::string_view line : detail::words(header, "\r\n")) {
        if (const auto fields = detail::words(line); !fields.empty())
            files.push_back(files[0].parent_path() / fields[0]);
    }
    return files;
}

/// Reads a WFDB record, or else a CSV file; "-" is standard input. `rate_hz` overrides the file's
/// own.
inline Recording read_recording(const std::filesystem::path& given,
                                std::optional<double> rate_hz = {},
                                const Warn& warn = ignore_warning) {
    const std::filesystem::path path = detail::resolve(given);
    const std::string name = path == "-" ? "standard input" : path.string();
    const Warn named_warn = [&](const std::string& line) {
        warn(fmt::format("{}: {}", name, line));
    };
    auto text = read_file<std::string>(path);
    try {
        Recording recording = detail::is_header(path) ? parse_wfdb(text, path.parent_path())
                                                      : parse_csv(std::move(text), named_warn);
        recording.name = name;
        if (recording.length() == 0) throw InputError("holds no samples");
        if (rate_hz && recording.rate_hz > 0 && std::abs(*rate_hz / recording.rate_hz - 1) > 2e-4) {
            named_warn(fmt::format("the file says {:.6g} Hz, but --rate {:g} is used",
                                   recording.rate_hz, *rate_hz));
        }
        recording.rate_hz = rate_hz.value_or(recording.rate_hz);
        if (recording.rate_hz == 0) {
            throw InputError(
                "its rate is unknown; give --rate, or a time column with its unit, such as time_s "
                "or time_ms");
        }
        if (!(recording.rate_hz >= lowest_rate_hz && recording.rate_hz <= highest_rate_hz)) {
            throw InputError(
                "a rate of {:.6g} Hz is outside {:g} to {:g} Hz; if it is wrong, give --rate",
                recording.rate_hz, lowest_rate_hz, highest_rate_hz);
        }
        return recording;
    } catch (const InputError& error) {
        throw InputError("{}: {}", name, error.what());
    }
}

}  // namespace cuffless::host
