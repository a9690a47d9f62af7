#pragma once

// Single-segment WFDB records in formats 16 and 212, which covers MATLAB files with a WFDB header.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host {
namespace detail {

struct WfdbSignal {
    std::string file;
    int format = 0;
    std::size_t offset = 0;
    double gain = 200;  // the format's defaults
    double baseline = 0;
    std::string unit = "mV";
    std::string name;
};

/// FILE FORMAT[+OFFSET] [GAIN[(BASELINE)][/UNIT] [BITS [ZERO [FIRST [SUM [BLOCK [NAME]]]]]]]
inline WfdbSignal parse_wfdb_signal(std::string_view line) {
    const auto fields = words(line);
    if (fields.size() < 2) throw InputError("the signal line {} has no format", in_quotes(line));
    WfdbSignal signal;
    signal.file = fields[0];

    std::string_view format = fields[1];
    signal.format = take_number<int>(format).value_or(0);
    if (take(format, '+')) signal.offset = take_number<std::size_t>(format).value_or(0);
    if (!format.empty() || (signal.format != 16 && signal.format != 212)) {
        throw InputError("signal format {} is not supported; 16 and 212 are", in_quotes(fields[1]));
    }

    if (fields.size() > 4) signal.baseline = parse_number<double>(fields[4]).value_or(no_value);
    if (fields.size() > 2) {
        std::string_view scale = fields[2];
        const double gain = take_number<double>(scale).value_or(no_value);
        if (gain != 0) signal.gain = gain;
        if (take(scale, '(')) {
            signal.baseline = take_number<double>(scale).value_or(no_value);
            take(scale, ')');
        }
        if (take(scale, '/')) signal.unit = scale;
    }
    if (!std::isfinite(signal.gain + signal.baseline)) {
        throw InputError("the signal line {} has no readable gain or baseline", in_quotes(line));
    }
    if (fields.size() > 8) {
        signal.name = trim(line.substr(static_cast<std::size_t>(fields[8].data() - line.data())));
    }
    return signal;
}

/// Sample `index` of a file, counting across its signals; NaN for the format's invalid value.
inline double wfdb_sample(std::span<const std::uint8_t> bytes, int format, std::size_t index) {
    if (format == 16) {
        const auto value = static_cast<std::int16_t>(bytes[2 * index] | bytes[2 * index + 1] << 8);
        return value == -32768 ? no_value : value;
    }
    const std::size_t at = index / 2 * 3;
    const int bits = index % 2 == 0 ? bytes[at] | (bytes[at + 1] & 0x0F) << 8
                                    : bytes[at + 2] | (bytes[at + 1] & 0xF0) << 4;
    return bits == 2048 ? no_value : (bits ^ 2048) - 2048;
}

/// Appends the signals that share one file. A `length` of 0 takes the file's own.
inline void read_wfdb_file(const std::filesystem::path& folder, std::span<const WfdbSignal> group,
                           std::size_t& length, std::vector<Signal>& signals) {
    const WfdbSignal& first = group.front();
    const auto file = read_file(folder / first.file);
    const auto bytes = std::span(file).subspan(std::min(first.offset, file.size()));
    const std::size_t held =
        (first.format == 16 ? bytes.size() / 2 : bytes.size() * 2 / 3) / group.size();
    if (length == 0) length = held;
    if (held < length) {
        throw InputError("the header promises {} samples, but {} holds {}", length, first.file,
                         held);
    }
    for (std::size_t column = 0; column < group.size(); ++column) {
        const WfdbSignal& spec = group[column];
        if (spec.format != first.format)
            throw InputError("the header gives {} two formats", first.file);
        std::vector<double> samples(length);
        for (std::size_t i = 0; i < length; ++i) {
            samples[i] =
                (wfdb_sample(bytes, spec.format, i * group.size() + column) - spec.baseline) /
                spec.gain;
        }
        signals.push_back(
            {spec.name.empty() ? fmt::format("signal {}", signals.size() + 1) : spec.name,
             spec.unit, std::move(samples)});
    }
}

}  // namespace detail

/// Reads a record from the text of its header and the files in `folder`.
inline Recording parse_wfdb(std::string_view header, const std::filesystem::path& folder) {
    auto lines = detail::words(header, "\r\n");
    std::erase_if(lines, [](std::string_view line) {
        return detail::trim(line).empty() || detail::trim(line).starts_with('#');
    });
    auto fields = detail::words(lines.empty() ? "" : lines[0]);
    const auto count = detail::parse_number<std::size_t>(fields.size() > 1 ? fields[1] : "");
    if (!count) throw InputError("not a WFDB header: its first line gives no number of signals");
    if (fields[0].find('/') != std::string_view::npos) {
        throw InputError("multi-segment records are not supported; give the header of one segment");
    }
    if (*count != lines.size() - 1) {
        throw InputError("the header promises {} signals, but describes {}", *count,
                         lines.size() - 1);
    }

    Recording recording;
    recording.rate_hz =
        fields.size() > 2 ? detail::take_number<double>(fields[2]).value_or(0) : 250;
    const auto stated = detail::parse_number<std::size_t>(fields.size() > 3 ? fields[3] : "0");
    if (!stated)
        throw InputError("the header's length {} is not a number", detail::in_quotes(fields[3]));
    std::size_t length = *stated;

    std::vector<detail::WfdbSignal> specs;
    for (std::size_t i = 1; i < lines.size(); ++i)
        specs.push_back(detail::parse_wfdb_signal(lines[i]));
    for (auto first = specs.begin(); first != specs.end();) {
        const auto last =
            std::find_if(first, specs.end(), [&](auto& s) { return s.file != first->file; });
        detail::read_wfdb_file(folder, {first, last}, length, recording.signals);
        first = last;
    }
    for (Signal& signal : recording.signals) signal.samples.resize(length, no_value);
    return recording;
}

}  // namespace cuffless::host
