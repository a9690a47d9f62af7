#pragma once

// How a WFDB signal file stores its numbers, as signal(5) of the WFDB Applications Guide lays out.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/file.hpp"

namespace cuffless::host::detail {

struct WfdbFormat {
    int code;
    int bits;
    std::size_t samples;  ///< So many are packed...
    std::size_t bytes;    ///< ...in so many; 0 for FLAC.

    /// The lowest number marks an invalid sample. Differences have no such mark.
    [[nodiscard]] std::int64_t invalid() const {
        return code == 8 ? INT64_MIN : -(std::int64_t{1} << (bits - 1));
    }
};

inline WfdbFormat wfdb_format(int code) {
    static constexpr std::array<WfdbFormat, 13> formats{{{8, 8, 1, 1},
                                                         {16, 16, 1, 2},
                                                         {24, 24, 1, 3},
                                                         {32, 32, 1, 4},
                                                         {61, 16, 1, 2},
                                                         {80, 8, 1, 1},
                                                         {160, 16, 1, 2},
                                                         {212, 12, 2, 3},
                                                         {310, 10, 3, 4},
                                                         {311, 10, 3, 4},
                                                         {508, 8, 1, 0},
                                                         {516, 16, 1, 0},
                                                         {524, 24, 1, 0}}};
    for (const WfdbFormat& format : formats) {
        if (format.code == code) return format;
    }
    throw InputError("the header's format {} is not known", code);
}

/// The numbers of one signal file, in the order of its frames.
class WfdbNumbers {
public:
    WfdbNumbers() = default;
    WfdbNumbers(const WfdbNumbers&) = delete;
    WfdbNumbers& operator=(const WfdbNumbers&) = delete;
    virtual ~WfdbNumbers() = default;

    /// How many it holds; 0 if it does not say.
    [[nodiscard]] virtual std::uintmax_t size() const = 0;

    /// The next so many, or fewer if the file ends. They last until the next call.
    virtual std::span<const std::int32_t> read(std::size_t count) = 0;
};

/// Every format but FLAC.
class PackedNumbers final : public WfdbNumbers {
public:
    PackedNumbers(const std::filesystem::path& path, WfdbFormat format, std::size_t offset)
        : file_(path), format_(format) {
        const std::uintmax_t bytes = std::filesystem::file_size(path);
        size_ = held_by(bytes - std::min<std::uintmax_t>(offset, bytes));
        if (size_ > 0) file_.seek(offset);
    }

    [[nodiscard]] std::uintmax_t size() const override { return size_; }

    std::span<const std::int32_t> read(std::size_t count) override {
        // The last pack may have held numbers of this call's frames.
        numbers_.erase(numbers_.begin(), numbers_.begin() + static_cast<std::ptrdiff_t>(given_));
        const std::size_t old = numbers_.size();
        if (old < count) {
            const std::size_t packs = (count - old + format_.samples - 1) / format_.samples;
            bytes_.assign(packs * format_.bytes, 0);
            const std::size_t got = file_.read(bytes_.data(), bytes_.size());
            numbers_.resize(old + packs * format_.samples);
            unpack(&numbers_[old]);
            numbers_.resize(old + static_cast<std::size_t>(held_by(got)));
        }
        given_ = std::min(count, numbers_.size());
        return std::span(numbers_).first(given_);
    }

private:
    /// A file may end within a pack. In format 310 a second sample needs all four bytes.
    [[nodiscard]] std::uintmax_t held_by(std::uintmax_t bytes) const {
        if (format_.code == 310) bytes -= bytes % 2;
        return bytes * format_.samples / format_.bytes;
    }

    /// Calls `split` with each pack as a little-endian word.
    template <std::size_t Bytes>
    void each_pack(auto split) const {
        for (std::size_t at = 0; at < bytes_.size(); at += Bytes) {
            std::uint32_t word = 0;
            for (std::size_t i = 0; i < Bytes; ++i) word |= std::uint32_t{bytes_[at + i]} << 8 * i;
            split(word);
        }
    }

    void unpack(std::int32_t* out) const {
        // Takes the low bits of each word as two's complement.
        const auto put = [&out, spare = 32 - format_.bits](auto... word) {
            ((*out++ = static_cast<std::int32_t>(word << spare) >> spare), ...);
        };
        using Word = std::uint32_t;
        const int code = format_.code;
        if (code == 8) each_pack<1>(put);
        if (code == 16) each_pack<2>(put);
        if (code == 24) each_pack<3>(put);
        if (code == 32) each_pack<4>(put);
        if (code == 61) each_pack<2>([&](Word w) { put(w << 8 | w >> 8); });
        if (code == 80) each_pack<1>([&](Word w) { put(w ^ 0x80); });
        if (code == 160) each_pack<2>([&](Word w) { put(w ^ 0x8000); });
        if (code == 212) each_pack<3>([&](Word w) { put(w, (w >> 4 & 0xF00) | w >> 16); });
        if (code == 310)
            each_pack<4>([&](Word w) { put(w >> 1, w >> 17, (w >> 11 & 0x1F) | (w >> 27 << 5)); });
        if (code == 311) each_pack<4>([&](Word w) { put(w, w >> 10, w >> 20); });
    }

    InputFile file_;
    WfdbFormat format_;
    std::uintmax_t size_ = 0;
    std::vector<std::uint8_t> bytes_;
    std::vector<std::int32_t> numbers_;
    std::size_t given_ = 0;
};

}  // namespace cuffless::host::detail
