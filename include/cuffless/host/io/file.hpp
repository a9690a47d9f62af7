#pragma once

#include <fmt/format.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <random>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "cuffless/host/error.hpp"

namespace cuffless::host {
namespace detail {

struct CloseFile {
    void operator()(std::FILE* file) const {
        if (file != stdin && file != stdout) static_cast<void>(std::fclose(file));
    }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

inline std::string last_error() { return std::generic_category().message(errno); }

}  // namespace detail

/// All of a file; "-" is standard input.
template <class Bytes = std::vector<std::uint8_t>>
Bytes read_file(const std::filesystem::path& path) {
    const detail::File file(path == "-" ? stdin : std::fopen(path.string().c_str(), "rb"));
    if (!file) throw InputError("cannot read {}: {}", path.string(), detail::last_error());
    Bytes bytes;
    std::size_t size = 0;
    while (size == bytes.size()) {
        bytes.resize(2 * size + 65536);
        size += std::fread(&bytes[size], 1, bytes.size() - size, file.get());
        if (std::ferror(file.get()) != 0) {
            throw InputError("cannot read {}: {}", path.string(), detail::last_error());
        }
    }
    bytes.resize(size);
    return bytes;
}

/// A file that is written whole or not at all: it replaces its target only on `commit`.
/// "-" is standard output; that, a pipe and a device are written directly.
class OutputFile {
public:
    explicit OutputFile(std::filesystem::path path) : path_(std::move(path)) {
        namespace fs = std::filesystem;
        std::error_code ignored;
        if (path_ == "-") {
            file_.reset(stdout);
        } else if (fs::exists(path_, ignored) && !fs::is_regular_file(path_, ignored)) {
            file_.reset(std::fopen(path_.string().c_str(), "wb"));
        } else {
            if (fs::is_symlink(path_, ignored)) path_ = fs::weakly_canonical(path_);
            draft_ = fmt::format("{}.{:08x}.part", path_.string(), std::random_device{}());
            file_.reset(std::fopen(draft_.string().c_str(), "wbx"));
        }
        if (!file_) fail();
    }
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    ~OutputFile() {
        file_.reset();
        std::error_code ignored;
        if (!draft_.empty()) std::filesystem::remove(draft_, ignored);
    }

    void write(std::string_view text) { write(text.data(), text.size()); }
    void write(std::span<const std::uint8_t> bytes) { write(bytes.data(), bytes.size()); }

    void commit() {
        if (std::fflush(file_.get()) != 0) fail();
        if (draft_.empty()) return;
        if (std::fclose(file_.release()) != 0) fail();
        std::error_code error;
        std::filesystem::rename(draft_, path_, error);
        if (error) throw InputError("cannot write {}: {}", path_.string(), error.message());
        draft_.clear();
    }

private:
    void write(const void* data, std::size_t size) {
        if (size > 0 && std::fwrite(data, 1, size, file_.get()) != size) fail();
    }

    [[noreturn]] void fail() const {
        throw InputError("cannot write {}: {}", path_.string(), detail::last_error());
    }

    std::filesystem::path path_;
    std::filesystem::path draft_;
    detail::File file_;
};

template <class Contents>
void write_file(const std::filesystem::path& path, const Contents& contents) {
    OutputFile file(path);
    file.write(contents);
    file.commit();
}

}  // namespace cuffless::host
