#pragma once

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <limits>
#include <memory>
#include <string>
#include <system_error>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/io/limits.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host {
namespace detail {

struct CloseFile {
    void operator()(std::FILE* file) const {
        if (file != stdin && file != stdout) static_cast<void>(std::fclose(file));
    }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

inline std::string last_error() { return std::generic_category().message(errno); }

/// A file to read; "-" is standard input.
class InputFile {
public:
    CUFFLESS_DECL explicit InputFile(const std::filesystem::path& path);

    /// Gives fewer bytes only at the end.
    CUFFLESS_DECL std::size_t read(void* data, std::size_t size);

    CUFFLESS_DECL void seek(std::uintmax_t offset);

private:
    [[noreturn]] void fail() const { throw InputError("cannot read {}: {}", name_, last_error()); }

    std::string name_;
    File file_;
};

/// In lower case, with the dot.
inline std::string extension_of(const std::filesystem::path& path) {
    return lower(path.extension().string());
}

/// False for standard input, a pipe or a device, which can be read only once.
CUFFLESS_DECL bool is_stored(const std::filesystem::path& path);

}  // namespace detail

/// All of a file; "-" is standard input. One of more than `most_bytes` is refused.
template <class Bytes = std::vector<std::uint8_t>>
Bytes read_file(const std::filesystem::path& path,
                std::size_t most_bytes = std::numeric_limits<std::size_t>::max() / 2) {
    detail::InputFile file(path);
    const auto check = [&](std::uintmax_t size) {
        if (size <= most_bytes) return;
        throw InputError("{} is larger than the limit of {} MiB", detail::printable(path.string()),
                         most_bytes / detail::mebibyte);
    };
    if (detail::is_stored(path)) check(std::filesystem::file_size(path));
    Bytes bytes;
    std::size_t size = 0;
    while (size == bytes.size()) {
        bytes.resize(std::min(2 * size + 4096, most_bytes + 1));
        size += file.read(&bytes[size], bytes.size() - size);
        check(size);
    }
    bytes.resize(size);
    return bytes;
}

/// The bytes of a model image, unless there are more than any model has.
inline std::vector<std::uint8_t> read_model_file(const std::filesystem::path& path) {
    return read_file(path, detail::largest_model);
}

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/io/impl/input_file.ipp"
#endif
