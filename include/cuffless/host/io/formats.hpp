#pragma once

// The registry of file formats.

#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/io/format.hpp"
#include "cuffless/host/io/input_file.hpp"

namespace cuffless::host {

/// The formats that are read, in the order that they are tried. The last, CSV, also takes any file
/// that no other does.
CUFFLESS_DECL std::vector<Format> formats();

/// From now on every reader in this program tries the format first. Any thread may call it.
CUFFLESS_DECL void register_format(Format format);

namespace detail {

inline std::filesystem::path without_gz(std::filesystem::path path) {
    return extension_of(path) == ".gz" ? path.replace_extension() : path;
}

/// The FILE and N of "FILE#N". N is 0 for any other path, and for a file that has such a name.
CUFFLESS_DECL std::pair<std::filesystem::path, std::size_t> split_record(
    const std::filesystem::path& path);

/// The file to open for a recording, which a path may name as a record or by another of its files.
CUFFLESS_DECL std::filesystem::path resolve(const std::filesystem::path& path);

CUFFLESS_DECL Format format_of(const std::filesystem::path& path);

/// A recording's name without its folder and extension: "Part_1#3" of "uci/Part_1.mat#3".
CUFFLESS_DECL std::string recording_stem(const std::filesystem::path& recording);

}  // namespace detail

/// The files that reading a recording opens, as far as its headers can be read.
CUFFLESS_DECL std::vector<std::filesystem::path> files_of(const std::filesystem::path& recording);

/// The recordings in a file, without reading their samples. Most files hold one.
CUFFLESS_DECL std::vector<RecordEntry> records_of(const std::filesystem::path& path);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/impl/formats.ipp"
#endif
