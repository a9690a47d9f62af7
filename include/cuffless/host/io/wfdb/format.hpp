#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include "cuffless/host/io/format.hpp"
#include "cuffless/host/io/wfdb/source.hpp"

namespace cuffless::host::detail {

/// A record may also be named without its extension, or by its signal file.
inline std::optional<std::filesystem::path> wfdb_header_of(const std::filesystem::path& path) {
    std::error_code ignored;
    const std::string extension = extension_of(path);
    auto header = std::filesystem::path(path).replace_extension(".hea");
    const bool part = extension == ".dat" || extension == ".mat" ||
                      (extension.empty() && path != "-" && !std::filesystem::exists(path, ignored));
    if (part && std::filesystem::exists(header, ignored)) return header;
    return std::nullopt;
}

/// The header, those of its segments, and their signal files, as far as the headers can be read.
inline std::vector<std::filesystem::path> wfdb_files(const std::filesystem::path& record) {
    std::vector files{record};
    const auto folder = record.parent_path();
    for (std::size_t i = 0, headers = 1; i < headers; ++i) {
        if (extension_of(files[i]) != ".hea" || !is_stored(files[i])) continue;
        try {
            const WfdbHeader header = read_wfdb_header(files[i]);
            for (const auto& signal : header.signals) files.push_back(folder / signal.file);
            if (i > 0) continue;
            for (const auto& segment : header.segments)
                files.push_back(folder / (segment.name + ".hea"));
            headers += header.segments.size();
        } catch (const InputError&) {
            continue;  // reading the recording will say why
        }
    }
    return files;
}

inline Format wfdb_format() {
    const auto open = [](const std::filesystem::path& path, const OpenOptions& options) {
        return std::make_unique<WfdbSource>(path, options.warn);
    };
    return {"WFDB", {".hea"}, open, nullptr, wfdb_header_of, wfdb_files};
}

}  // namespace cuffless::host::detail
