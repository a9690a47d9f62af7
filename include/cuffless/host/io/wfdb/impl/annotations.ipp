#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/wfdb/annotations.hpp"

namespace cuffless::host {

namespace detail {

/// Each word holds a code in its top six bits, and a step in time or a value in the other ten.
inline std::vector<Annotation> parse_annotations(std::string_view bytes) {
    enum Code : std::uint8_t { skip = 59, number, subtype, channel, text };
    constexpr std::string_view symbols = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
    const auto take_bytes = [&](std::size_t count) {
        if (bytes.size() < count) throw InputError("is cut short, or is not an annotation file");
        return std::exchange(bytes, bytes.substr(count)).substr(0, count);
    };
    const auto take_word = [&] {
        const std::string_view pair = take_bytes(2);
        return static_cast<unsigned char>(pair[1]) * 256U + static_cast<unsigned char>(pair[0]);
    };

    std::vector<Annotation> list;
    Annotation carried;  // the time, channel and number pass to the next
    for (unsigned word = take_word(); word != 0; word = take_word()) {
        const unsigned code = word >> 10;
        const unsigned value = word & 1023;
        const int signed_byte = static_cast<int>((value & 255) ^ 128) - 128;
        Annotation& last = list.empty() ? carried : list.back();
        if (code == skip) {
            const std::uint32_t high = take_word();
            carried.sample += static_cast<std::int32_t>(high << 16 | take_word());
        } else if (code == number) {
            last.number = carried.number = signed_byte;
        } else if (code == subtype) {
            last.subtype = signed_byte;
        } else if (code == channel) {
            last.channel = carried.channel = static_cast<int>(value & 255);
        } else if (code == text) {
            const std::string_view note = take_bytes(value + value % 2).substr(0, value);
            last.text = note.substr(0, note.find('\0'));
        } else {
            carried.sample += value;
            if (code == 0) continue;  // only moves the time
            list.push_back({carried.sample,
                            code < symbols.size() ? symbols[code] : ' ',
                            0,
                            carried.channel,
                            carried.number,
                            {}});
        }
    }
    return list;
}

}  // namespace detail

Annotations read_annotations(const std::filesystem::path& path) {
    const auto bytes = read_file<std::string>(path, detail::largest_annotations);
    Annotations annotations;
    try {
        annotations.list = detail::parse_annotations(bytes);
    } catch (const InputError& error) {
        throw InputError("{}: {}", path.string(), error.what());
    }
    // Notes at time 0 that begin with ## describe the file.
    constexpr std::string_view resolution = "## time resolution: ";
    std::erase_if(annotations.list, [&](const Annotation& note) {
        if (note.sample != 0 || !note.text.starts_with("## ")) return false;
        if (note.text.starts_with(resolution))
            annotations.rate_hz = detail::parse_number<double>(note.text.substr(resolution.size()));
        return true;
    });
    return annotations;
}

}  // namespace cuffless::host
