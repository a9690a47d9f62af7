#pragma once

#include <fmt/format.h>

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <random>
#include <system_error>
#include <utility>

#include "cuffless/host/io/output_file.hpp"

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

namespace cuffless::host {

namespace detail {

/// Waits until the disk has what was written. A file system that cannot promise that is let be.
inline bool sync_to_disk(std::FILE* file) {
#ifdef _WIN32
    return _commit(_fileno(file)) == 0;
#else
    return fsync(fileno(file)) == 0 || errno == EINVAL || errno == ENOTSUP;
#endif
}

/// Makes a new name in a folder last through a power cut, where the system lets a folder be opened.
inline void sync_folder_of(const std::filesystem::path& path) {
    const File folder(std::fopen((path.parent_path() / ".").string().c_str(), "rb"));
    if (folder) sync_to_disk(folder.get());
}

inline void replace_part_file(PartFileName from, PartFileName to) {
    for (auto& slot : part_files) {
        if (PartFileName expected = from; slot.compare_exchange_strong(expected, to)) return;
    }
}

}  // namespace detail

OutputFile::OutputFile(std::filesystem::path path) : path_(std::move(path)) {
    namespace fs = std::filesystem;
    std::error_code ignored;
    if (path_ == "-") {
        file_.reset(stdout);
    } else if (fs::exists(path_, ignored) && !fs::is_regular_file(path_, ignored)) {
        file_.reset(std::fopen(path_.string().c_str(), "wb"));
    } else {
        if (fs::is_symlink(path_, ignored)) path_ = fs::weakly_canonical(path_);
        part_ = fmt::format("{}.{:08x}.part", path_.string(), std::random_device{}());
        detail::replace_part_file(nullptr, part_.c_str());
        file_.reset(std::fopen(part_.string().c_str(), "wbx"));
        if (!file_) {
            detail::replace_part_file(part_.c_str(), nullptr);
        } else if (const auto old = fs::status(path_, ignored); fs::exists(old)) {
            fs::permissions(part_, old.permissions(), ignored);  // a private file stays so
        }
    }
    if (!file_) fail();
}

OutputFile::~OutputFile() {
    file_.reset();
    std::error_code ignored;
    if (part_.empty()) return;
    std::filesystem::remove(part_, ignored);
    detail::replace_part_file(part_.c_str(), nullptr);
}

void OutputFile::flush() {
    if (std::fflush(file_.get()) != 0) fail();
}

void OutputFile::commit() {
    flush();
    if (part_.empty()) return;
    // Without the sync, a power cut could leave the new name on an empty file.
    if (!detail::sync_to_disk(file_.get()) || std::fclose(file_.release()) != 0) fail();
    std::error_code error;
    std::filesystem::rename(part_, path_, error);
    if (error) throw InputError("cannot write {}: {}", path_.string(), error.message());
    detail::replace_part_file(part_.c_str(), nullptr);
    part_.clear();
    detail::sync_folder_of(path_);
}

void OutputFile::write(const void* data, std::size_t size) {
    if (size > 0 && std::fwrite(data, 1, size, file_.get()) != size) fail();
}

void OutputFile::fail() const {
    throw InputError("cannot write {}: {}", path_.string(), detail::last_error());
}

}  // namespace cuffless::host
