#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "cuffless/host/io/csv/format.hpp"
#include "cuffless/host/io/edf/format.hpp"
#include "cuffless/host/io/formats.hpp"
#include "cuffless/host/io/gzip.hpp"
#include "cuffless/host/io/mat/format.hpp"
#include "cuffless/host/io/vital.hpp"
#include "cuffless/host/io/wfdb/format.hpp"

namespace cuffless::host {

namespace detail {

struct FormatRegistry {
    std::mutex mutex;
    std::vector<Format> formats{wfdb_format(), edf_format(), mat_format(), vital_format(),
                                csv_format()};
};

inline FormatRegistry& format_registry() {
    static FormatRegistry registry;
    return registry;
}

inline bool has_extension(const Format& format, const std::filesystem::path& path) {
    return std::ranges::count(format.extensions, extension_of(path)) > 0;
}

/// Reads a gzip file of a binary format, which needs to seek, from a temporary copy.
inline Format unpacking(Format format) {
#ifdef CUFFLESS_HAS_MATIO
    if (!format.files) {
        format.open = [open = format.open](const Format::Path& path, const OpenOptions& options) {
            return open(UnpackedCopy(path).path(), options);
        };
        if (format.records)
            format.records = [records = format.records](const Format::Path& path) {
                return records(UnpackedCopy(path).path());
            };
        return format;
    }
#endif
    throw InputError("is {} in gzip, which is not read; unpack it with gunzip", format.name);
}

}  // namespace detail

std::vector<Format> formats() {
    detail::FormatRegistry& registry = detail::format_registry();
    const std::scoped_lock lock(registry.mutex);
    return registry.formats;
}

void register_format(Format format) {
    if (!format.open) throw InputError("the format {} has no function to open a file", format.name);
    for (std::string& extension : format.extensions) {
        extension = detail::lower(extension);
        if (!extension.starts_with('.')) extension.insert(0, 1, '.');
    }
    detail::FormatRegistry& registry = detail::format_registry();
    const std::scoped_lock lock(registry.mutex);
    registry.formats.insert(registry.formats.begin(), std::move(format));
}

namespace detail {

std::pair<std::filesystem::path, std::size_t> split_record(const std::filesystem::path& path) {
    const std::string text = path.string();
    const std::size_t mark = text.rfind('#');
    const std::string digits = mark == std::string::npos ? "" : text.substr(mark + 1);
    std::error_code ignored;
    if (digits.empty() || digits.size() > 9 || !std::ranges::all_of(digits, is_digit) ||
        std::filesystem::exists(path, ignored))
        return {path, 0};
    if (std::stoul(digits) == 0)
        throw InputError("{}: records are counted from 1", printable(text));
    return {text.substr(0, mark), std::stoul(digits)};
}

std::filesystem::path resolve(const std::filesystem::path& path) {
    if (const auto [file, record] = split_record(path); record > 0) return file;
    for (const Format& format : formats()) {
        if (has_extension(format, path)) break;
        if (const auto main = format.main_file ? format.main_file(path) : std::nullopt)
            return *main;
    }
    return path;
}

Format format_of(const std::filesystem::path& path) {
    std::string start(is_stored(path) ? 256 : 0, '\0');
    if (!start.empty()) start.resize(InputFile(path).read(start.data(), start.size()));
    const std::vector<Format> known = formats();
    const auto found = std::find_if(known.begin(), known.end() - 1, [&](const Format& format) {
        return has_extension(format, path) || (format.recognises && format.recognises(start));
    });
    const auto packed = std::find_if(known.begin(), known.end() - 1, [&](const Format& format) {
        return has_extension(format, without_gz(path));
    });
    if (found == known.end() - 1 && packed != found && start.starts_with("\x1F\x8B"))
        return unpacking(*packed);
    constexpr std::array<std::pair<std::string_view, std::string_view>, 3> not_read{
        {{".acq", "an AcqKnowledge file; save it as text or as a MATLAB file"},
         {".adicht", "a LabChart file; export it as text or as a MATLAB file"},
         {".dcm", "DICOM; write its waveform as CSV with pydicom"}}};
    for (const auto& [extension, advice] : not_read) {
        if (found == known.end() - 1 && extension_of(path) == extension &&
            start.find('\0') != std::string::npos)
            throw InputError("is {}", advice);
    }
    return *found;
}

}  // namespace detail

std::vector<std::filesystem::path> files_of(const std::filesystem::path& recording) {
    const std::filesystem::path main = detail::resolve(recording);
    try {
        const Format format = detail::format_of(main);
        if (format.files) return format.files(main);
    } catch (const InputError&) {
        return {main};  // reading the recording will say why
    }
    return {main};
}

std::vector<RecordEntry> records_of(const std::filesystem::path& path) {
    const auto [file, number] = detail::split_record(path);
    std::vector<RecordEntry> entries;
    try {
        const Format format = detail::is_stored(file) ? detail::format_of(file) : Format{};
        if (format.records) entries = format.records(file);
    } catch (const InputError&) {
        return {{path.string()}};  // reading the recording will say why
    }
    if (entries.size() < std::max<std::size_t>(number, 1)) return {{path.string()}};
    for (std::size_t i = 0; i < entries.size(); ++i)
        entries[i].name = file.string() + (entries.size() > 1 ? fmt::format("#{}", i + 1) : "");
    return number > 0 ? std::vector{entries[number - 1]} : entries;
}

std::string detail::recording_stem(const std::filesystem::path& recording) {
    const auto [file, number] = split_record(recording);
    return without_gz(file).stem().string() + (number > 0 ? fmt::format("#{}", number) : "");
}

}  // namespace cuffless::host
