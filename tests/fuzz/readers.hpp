#pragma once

// What must hold of the readers for any bytes. They may throw InputError, and nothing else.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/io/read.hpp"
#include "cuffless/host/io/wfdb/annotations.hpp"
#include "cuffless/host/readings.hpp"
#include "support/scratch.hpp"

namespace fuzz {

namespace host = cuffless::host;

inline void require(bool holds, const char* what) {
    if (!holds) throw std::logic_error(what);
}

/// Why the input was refused; empty if it was not.
inline std::string refusal(auto read) {
    try {
        read();
        return "";
    } catch (const host::InputError& error) {
        std::string message = error.what();
        require(!message.empty() && message.find('\n') == std::string::npos,
                "a message is one line");
        return message;
    }
}

/// A few bytes can stand for days of gap, so only the start is read.
inline std::vector<std::vector<double>> read_start(const std::filesystem::path& path,
                                                   std::optional<double> rate_hz,
                                                   std::size_t pieces) {
    constexpr std::size_t length = 600;
    host::RecordingReader reader(path, rate_hz);
    std::vector<std::vector<double>> channels(reader.outline().signals.size());
    for (std::size_t count = 0; count < pieces; ++count) {
        const auto piece = reader.next(length / pieces);
        if (!piece) break;
        require(piece->signals.size() == channels.size(), "a piece has every channel");
        for (std::size_t i = 0; i < channels.size(); ++i) {
            const auto& samples = piece->signals[i].samples;
            require(samples.size() == piece->length(), "channels have one length");
            channels[i].insert(channels[i].end(), samples.begin(), samples.end());
        }
    }
    return channels;
}

inline std::string check_recording(const std::filesystem::path& path,
                                   std::optional<double> rate_hz = {}) {
    std::vector<std::vector<double>> whole;
    std::string why = refusal([&] { whole = read_start(path, rate_hz, 1); });
    if (!why.empty()) return why;
    const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
    const auto same_channel = [&](auto& a, auto& b) { return std::ranges::equal(a, b, same); };
    require(std::ranges::equal(whole, read_start(path, rate_hz, 12), same_channel),
            "the size of the pieces changes nothing");
    return why;
}

inline std::filesystem::path put(const char* name, std::string_view bytes) {
    static const test::Scratch folder;
    std::filesystem::remove(folder / name);  // truncating would make the system write it out
    std::ofstream(folder / name, std::ios::binary) << bytes;
    return folder / name;
}

/// Each is true if the input could be read.
inline bool csv(std::string_view input) {
    const auto path = put("table.csv", input);
    // Most inputs name no systolic column, and trying them all would halve the rate of fuzzing.
    if (input.find("SYS") != std::string_view::npos)
        return refusal([&] { host::read_cuff_readings(path); }).empty();
    const std::string why = check_recording(path);
    return why.empty() ||
           (why.find("--rate") != std::string::npos && check_recording(path, 125).empty());
}

/// EDF, MATLAB and VitalDB files, which are known by their first bytes.
inline bool binary(std::string_view input) { return check_recording(put("file", input)).empty(); }

/// The input is the files of a record, with a line of ==== between them.
inline bool wfdb(std::string_view input) {
    constexpr std::string_view divider = "\n====\n";
    std::vector<std::filesystem::path> files;
    for (const char* name : {"r.hea", "a.dat", "b.dat", "s.hea", "t.hea", "u.hea", "r.atr"}) {
        const std::string_view part = input.substr(0, input.find(divider));
        files.push_back(put(name, part));
        input.remove_prefix(std::min(part.size() + divider.size(), input.size()));
    }
    refusal([&] { host::read_annotations(files.back()); });
    require(host::files_of(files[0])[0] == files[0], "a header is among its record's files");
    return check_recording(files[0]).empty();
}

}  // namespace fuzz
