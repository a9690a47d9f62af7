#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <limits>
#include <memory>
#include <random>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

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
    explicit InputFile(const std::filesystem::path& path)
        : name_(printable(path.string())),
          file_(path == "-" ? stdin : std::fopen(path.string().c_str(), "rb")) {
        if (!file_) fail();
    }

    /// Gives fewer bytes only at the end.
    std::size_t read(void* data, std::size_t size) {
        const std::size_t count = std::fread(data, 1, size, file_.get());
        if (std::ferror(file_.get()) != 0) fail();
        return count;
    }

    void seek(std::uintmax_t offset) {
        // In steps, as a long may have 32 bits.
        constexpr std::uintmax_t longest = std::numeric_limits<long>::max();
        for (int from = SEEK_SET; from == SEEK_SET || offset > 0; from = SEEK_CUR) {
            const std::uintmax_t step = std::min(offset, longest);
            if (std::fseek(file_.get(), static_cast<long>(step), from) != 0) fail();
            offset -= step;
        }
    }

private:
    [[noreturn]] void fail() const { throw InputError("cannot read {}: {}", name_, last_error()); }

    std::string name_;
    File file_;
};

/// False for standard input, a pipe or a device, which can be read only once.
inline bool is_stored(const std::filesystem::path& path) {
    std::error_code ignored;
    return path != "-" && std::filesystem::is_regular_file(path, ignored);
}

using DraftName = const std::filesystem::path::value_type*;

/// The part files that are being written. It needs no lock, so a signal handler may read it.
inline constinit std::array<std::atomic<DraftName>, 16> drafts{};

inline void replace_draft(DraftName from, DraftName to) {
    for (auto& slot : drafts) {
        if (DraftName expected = from; slot.compare_exchange_strong(expected, to)) return;
    }
}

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

/// Gives `visit` the name of the part file of each `OutputFile` that is not yet committed. A signal
/// handler may call it, to remove them.
void for_each_part_file(auto visit) {
    for (const auto& slot : detail::drafts) {
        if (const detail::DraftName name = slot.load()) visit(name);
    }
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
            detail::replace_draft(nullptr, draft_.c_str());
            file_.reset(std::fopen(draft_.string().c_str(), "wbx"));
            if (!file_) {
                detail::replace_draft(draft_.c_str(), nullptr);
            } else if (const auto old = fs::status(path_, ignored); fs::exists(old)) {
                fs::permissions(draft_, old.permissions(), ignored);  // a private file stays so
            }
        }
        if (!file_) fail();
    }
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    ~OutputFile() {
        file_.reset();
        std::error_code ignored;
        if (draft_.empty()) return;
        std::filesystem::remove(draft_, ignored);
        detail::replace_draft(draft_.c_str(), nullptr);
    }

    void write(std::string_view text) { write(text.data(), text.size()); }
    void write(std::span<const std::uint8_t> bytes) { write(bytes.data(), bytes.size()); }

    /// Meets a full disk now. Of files that belong together, flush all before committing any.
    void flush() {
        if (std::fflush(file_.get()) != 0) fail();
    }

    void commit() {
        flush();
        if (draft_.empty()) return;
        if (std::fclose(file_.release()) != 0) fail();
        std::error_code error;
        std::filesystem::rename(draft_, path_, error);
        if (error) throw InputError("cannot write {}: {}", path_.string(), error.message());
        detail::replace_draft(draft_.c_str(), nullptr);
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
