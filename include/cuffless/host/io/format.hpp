#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/source.hpp"

namespace cuffless::host {

struct OpenOptions {
    bool rate_is_known = false;  ///< The user gave one, so a file that states none is no fault.
    Warn warn = ignore_warning;
    bool live = false;  ///< Standard input may be read as it arrives.
    OnCuffLine on_cuff_line = nullptr;
    std::size_t record = 0;  ///< The N of a path "FILE#N", or else 0.
};

/// One of the recordings in a file.
struct RecordEntry {
    std::string name;  ///< The path that reads it: "FILE#N", or the file's if it has no other.
    std::string person = {};  ///< The file's own number for them, if it has one.
    std::size_t samples = 0;  ///< Of its longest channel, without gaps; 0 if that is not known.
};

/// A kind of file that holds a recording. `register_format` adds one to those that are read.
struct Format {
    using Path = std::filesystem::path;

    std::string name;
    /// In lower case, with the dot. A folder of recordings is searched for these too.
    std::vector<std::string> extensions;
    /// Throws `InputError` for a file that it cannot read.
    std::function<std::unique_ptr<Source>(const Path&, const OpenOptions&)> open;

    // The rest are optional.

    /// Knows a file with another extension by its first 256 bytes, or all of a shorter one.
    std::function<bool(std::string_view start)> recognises = nullptr;
    /// Where a recording is several files: the one to open, if the path names another of them.
    std::function<std::optional<Path>(const Path&)> main_file = nullptr;
    /// All of those files, from the main one, so that no output replaces any.
    std::function<std::vector<Path>(const Path&)> files = nullptr;
    /// Where a file may hold several recordings: their people and lengths, in order.
    std::function<std::vector<RecordEntry>(const Path&)> records = nullptr;
};

}  // namespace cuffless::host
