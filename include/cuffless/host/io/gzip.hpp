#pragma once

#ifdef CUFFLESS_HAS_MATIO  // HDF5 and zlib

#include <zlib.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <random>
#include <string>
#include <system_error>
#include <utility>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/input_file.hpp"
#include "cuffless/host/io/source.hpp"

namespace cuffless::host::detail {

/// Unpacks gzip's members, or a zlib stream, a block at a time.
class Inflater {
public:
    explicit Inflater(std::string packed) {
        constexpr int either_header = 32;
        if (inflateInit2_(&stream_, MAX_WBITS + either_header, ZLIB_VERSION, sizeof stream_) !=
            Z_OK)
            throw InputError("cannot be unpacked, as zlib does not start");
        feed(std::move(packed));
    }
    Inflater(const Inflater&) = delete;
    Inflater& operator=(const Inflater&) = delete;
    ~Inflater() { inflateEnd(&stream_); }

    /// For when `read` has given nothing.
    void feed(std::string packed) {
        packed_ = std::move(packed);
        stream_.next_in = reinterpret_cast<Bytef*>(packed_.data());
        stream_.avail_in = static_cast<uInt>(packed_.size());
    }

    /// Empty if it needs more input, or is damaged. Zeros after a member are padding.
    std::string read() {
        std::string block(std::size_t{1} << 15, '\0');
        stream_.next_out = reinterpret_cast<Bytef*>(block.data());
        stream_.avail_out = static_cast<uInt>(block.size());
        do {
            if (whole() && (stream_.avail_in == 0 || *stream_.next_in == 0)) break;
            if (whole()) inflateReset(&stream_);
            status_ = inflate(&stream_, Z_NO_FLUSH);
        } while (whole() && stream_.avail_out > 0);
        block.erase(damaged() ? 0 : block.size() - stream_.avail_out);
        return block;
    }

    [[nodiscard]] bool whole() const { return status_ == Z_STREAM_END; }
    [[nodiscard]] bool damaged() const {
        return !whole() && status_ != Z_OK && status_ != Z_BUF_ERROR;
    }

private:
    z_stream stream_{};
    std::string packed_;
    int status_ = Z_OK;
};

/// A stretch of a file, which may be packed. Reading a packed one backwards unpacks it again from
/// its start. The file is open only during a call, so that no forked process shares its position.
class FileStretch {
public:
    FileStretch(std::filesystem::path path, std::uint64_t from, std::uint64_t size, bool packed)
        : path_(std::move(path)), from_(from), size_(size) {
        if (packed) inflater_.emplace("");
    }

    /// Gives fewer bytes only at the end, or at damage.
    std::string read(std::uint64_t at, std::size_t count) {
        if (at < block_at_ || (!inflater_ && at > block_at_ + block_.size())) {
            if (inflater_) inflater_.emplace("");
            block_at_ = taken_ = inflater_ ? 0 : std::min(at, size_);
            block_.clear();
        }
        std::string bytes;
        while (bytes.size() < count) {
            const std::uint64_t within = at + bytes.size() - block_at_;
            if (within < block_.size()) {
                bytes.append(block_, within, count - bytes.size());
            } else if (!advance()) {
                break;
            }
        }
        return bytes;
    }

    /// Unpacks what is left. Nothing if it is cut short, or fails its checksum.
    std::optional<std::uint64_t> checked_size() {
        if (!inflater_) return size_;
        while (advance()) {
        }
        return inflater_->whole() ? std::optional(block_at_) : std::nullopt;
    }

private:
    std::string stored_block() {
        std::string block(std::min<std::uint64_t>(size_ - taken_, std::size_t{1} << 16), '\0');
        InputFile file(path_);
        file.seek(from_ + taken_);
        block.resize(file.read(block.data(), block.size()));
        taken_ += block.size();
        return block;
    }

    bool advance() {
        block_at_ += block_.size();
        while ((block_ = inflater_ ? inflater_->read() : stored_block()).empty()) {
            std::string packed = inflater_ && !inflater_->damaged() ? stored_block() : "";
            if (packed.empty()) return false;
            inflater_->feed(std::move(packed));
        }
        return true;
    }

    std::filesystem::path path_;
    std::uint64_t from_;
    std::uint64_t size_;
    std::uint64_t taken_ = 0;
    std::optional<Inflater> inflater_;
    std::string block_;
    std::uint64_t block_at_ = 0;
};

/// What a gzip file holds, in a private folder that lasts as long as this does.
class UnpackedCopy {
public:
    explicit UnpackedCopy(const std::filesystem::path& packed) {
        namespace fs = std::filesystem;
        std::error_code error;
        const fs::path folder =
            fs::temp_directory_path(error) / fmt::format("cuffless-{:x}", std::random_device()());
        if (error || !fs::create_directory(folder, error)) fail();
        folder_.path = folder;
        fs::permissions(folder, fs::perms::owner_all, error);
        path_ = folder / packed.stem();
        const File copy(std::fopen(path_.string().c_str(), "wb"));
        FileStretch bytes(packed, 0, fs::file_size(packed), true);
        std::string block;
        for (std::uint64_t at = 0; !(block = bytes.read(at, mebibyte)).empty();
             at += block.size()) {
            check_held_samples(static_cast<double>(at) / sizeof(double));
            if (!copy || std::fwrite(block.data(), block.size(), 1, copy.get()) != 1 ||
                std::fflush(copy.get()) != 0)
                fail();
        }
        if (!bytes.checked_size()) throw InputError("is a gzip file that is damaged or cut short");
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    [[noreturn]] static void fail() {
        throw InputError("cannot keep a temporary copy of it: {}", last_error());
    }

    struct Folder {
        ~Folder() {
            std::error_code ignored;
            if (!path.empty()) std::filesystem::remove_all(path, ignored);
        }
        std::filesystem::path path;
    } folder_;
    std::filesystem::path path_;
};

}  // namespace cuffless::host::detail

#endif
