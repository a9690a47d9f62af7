#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <limits>
#include <system_error>

#include "cuffless/host/io/input_file.hpp"

namespace cuffless::host {

namespace detail {

InputFile::InputFile(const std::filesystem::path& path)
    : name_(printable(path.string())),
      file_(path == "-" ? stdin : std::fopen(path.string().c_str(), "rb")) {
    if (!file_) fail();
}

std::size_t InputFile::read(void* data, std::size_t size) {
    const std::size_t count = std::fread(data, 1, size, file_.get());
    if (std::ferror(file_.get()) != 0) fail();
    return count;
}

void InputFile::seek(std::uintmax_t offset) {
    // In steps, as a long may have 32 bits.
    constexpr std::uintmax_t longest = std::numeric_limits<long>::max();
    for (int from = SEEK_SET; from == SEEK_SET || offset > 0; from = SEEK_CUR) {
        const std::uintmax_t step = std::min(offset, longest);
        if (std::fseek(file_.get(), static_cast<long>(step), from) != 0) fail();
        offset -= step;
    }
}

bool is_stored(const std::filesystem::path& path) {
    std::error_code ignored;
    return path != "-" && std::filesystem::is_regular_file(path, ignored);
}

}  // namespace detail

}  // namespace cuffless::host
