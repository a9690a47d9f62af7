#pragma once

// The registry of file formats.

#include <filesystem>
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

/// The file to open for a recording, which a path may name by another of its files.
CUFFLESS_DECL std::filesystem::path resolve(const std::filesystem::path& path);

CUFFLESS_DECL Format format_of(const std::filesystem::path& path);

}  // namespace detail

/// The files that reading a recording opens, as far as its headers can be read.
CUFFLESS_DECL std::vector<std::filesystem::path> files_of(const std::filesystem::path& recording);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/impl/formats.ipp"
#endif
