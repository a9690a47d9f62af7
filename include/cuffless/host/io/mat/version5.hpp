#pragma once

// MATLAB files of versions 4 and 5, as MathWorks' "MAT-File Format" lays them out. libmatio is not
// used, as it holds a whole variable, and a data set is one variable.

#ifdef CUFFLESS_HAS_MATIO

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "cuffless/host/io/gzip.hpp"
#include "cuffless/host/io/mat/variables.hpp"
#include "cuffless/host/io/stored_numbers.hpp"

namespace cuffless::host::detail {

/// The bytes of one variable, and a place in them.
struct MatCursor {
    static constexpr std::uint32_t matrix = 14, compressed = 15, utf8 = 16;

    void require(bool holds) const {
        if (!holds) throw InputError("its variable number {} is damaged or cut short", variable);
    }

    std::string take(std::uint64_t count) {
        require(count <= end - at);
        check_held_samples(real(count) / sizeof(double));
        std::string taken = bytes->read(std::exchange(at, at + count), count);
        require(taken.size() == count);
        return taken;
    }

    std::uint32_t word() { return stored_number<std::uint32_t>(take(4), big_endian); }

    /// Steps over the next element, and gives a cursor on its data. `wanted` is its type, if known.
    MatCursor element(std::uint32_t wanted = 0) {
        const std::uint32_t tag = word();
        const bool small = tag > 0xFFFF;  // its type, size and data share 8 bytes
        const std::uint64_t size = small ? tag >> 16U : word();
        require(size <= end - at && (!small || size <= 4) &&
                (wanted == 0 || (tag & 0xFFFFU) == wanted));
        MatCursor data{bytes, at, at + size, big_endian, variable, tag & 0xFFFFU};
        at = std::min(end, at + (small ? 4 : (size + 7) / 8 * 8));
        return data;
    }

    std::string name(std::uint64_t size) {
        const std::string padded = take(size);
        return printable(padded.substr(0, padded.find('\0')));
    }

    std::shared_ptr<FileStretch> bytes;
    std::uint64_t at = 0;
    std::uint64_t end = 0;
    bool big_endian = false;
    std::size_t variable = 0;
    std::uint32_t type = 0;
};

class Mat5Array final : public MatArray {
public:
    explicit Mat5Array(MatCursor rest) {
        if (rest.at == rest.end) return;  // an empty cell or field
        const std::uint32_t flags = rest.element(6).word();
        const std::uint32_t code = flags & 0xFFU;
        if (code > 15) return;  // such as a table, which has no dimensions
        MatCursor list = rest.element(5);
        list.require(list.end - list.at >= 8 && list.end - list.at <= 256);
        for (sides.clear(); list.at < list.end;) sides.push_back(list.word());
        MatCursor label = rest.element();
        name = label.name(label.end - label.at);
        if (code == 1 || code == 2) {
            kind = code == 1 ? Kind::cells : Kind::structs;
            if (code == 2) read_fields(rest);
            rest.require(size() * real(stride()) * 8 <= real(rest.end - rest.at));
            data_ = next_ = rest;
        } else if ((code == 4 || code > 5) && (flags & 0x800U) == 0 && size() > 0) {  // not complex
            kind = code == 4 ? Kind::text : Kind::numbers;
            data_ = rest.element();
            type_ = find_number_type(" bBhHiIf d  qQ  BHI", data_.type);
            rest.require(type_ != nullptr &&
                         size() * real(type_->size) <= real(data_.end - data_.at));
        }
    }

    /// Of version 4, which has only matrices. `file` moves past it.
    Mat5Array(MatCursor& file, std::nullptr_t) {
        const std::uint32_t code = file.word();
        sides = {file.word(), file.word()};
        const double parts = file.word() == 0 ? 1 : 2;
        name = file.name(file.word());
        type_ = find_number_type("dfihHB", code % 1000 / 10);
        file.require(code < 2000 && type_ != nullptr &&
                     parts * size() * real(type_->size) <= real(file.end - file.at));
        if (parts == 1 && code % 10 < 2) kind = code % 10 == 0 ? Kind::numbers : Kind::text;
        data_ = file;
        file.at += static_cast<std::uint64_t>(parts * size()) * type_->size;
    }

    std::shared_ptr<MatArray> element(std::size_t index, std::size_t field) override {
        const std::size_t wanted = index * stride() + field;
        if (wanted < passed_) std::tie(next_, passed_) = std::pair{data_, 0U};
        for (; passed_ < wanted; ++passed_) next_.element(MatCursor::matrix);
        ++passed_;
        return std::make_shared<Mat5Array>(next_.element(MatCursor::matrix));
    }

    std::vector<double> values(std::size_t first_row, std::size_t row_count) override {
        MatCursor place = data_;
        if (data_.type == MatCursor::utf8) return code_points(place.take(place.end - place.at));
        const auto count = static_cast<std::size_t>(size());
        const bool whole = row_count == sides[0];
        const std::size_t step = whole ? 4096 : sides[0];
        std::vector<double> found;
        found.reserve(whole ? count : 0);
        for (std::size_t i = first_row; i < count; i += step) {
            place.at = data_.at + i * type_->size;
            type_->append(place.take((whole ? std::min(step, count - i) : row_count) * type_->size),
                          place.big_endian, found);
        }
        return found;
    }

    std::string name;

private:
    [[nodiscard]] std::size_t stride() const { return kind == Kind::cells ? 1 : fields.size(); }

    void read_fields(MatCursor& rest) {
        const std::uint32_t width = rest.element(5).word();
        MatCursor names = rest.element(1);
        rest.require(width > 0 && (names.end - names.at) / width <= 100'000);
        while (names.at < names.end) fields.push_back(names.name(width));
    }

    static std::vector<double> code_points(std::string_view text) {
        std::vector<double> codes;
        while (!text.empty()) {
            const std::size_t size = std::max<std::size_t>(utf8_length(text), 1);
            unsigned code =
                static_cast<unsigned char>(text[0]) & (size == 1 ? 0xFFU : 0x7FU >> size);
            for (const char byte : text.substr(1, size - 1))
                code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
            codes.push_back(code);
            text.remove_prefix(size);
        }
        return codes;
    }

    MatCursor data_;
    MatCursor next_;
    std::size_t passed_ = 0;
    const NumberType* type_ = nullptr;
};

/// Throws unless each variable is whole.
class Mat5File final : public MatArray {
public:
    Mat5File(const std::filesystem::path& path, std::string_view header) : path_(path) {
        kind = Kind::structs;
        sides = {1, 1};
        const std::uint64_t size = std::filesystem::file_size(path);
        const bool big_endian = header.ends_with(std::string_view("\1\0MI", 4));
        version4_ = !big_endian && !header.ends_with(std::string_view("\0\1IM", 4));
        if (version4_ && header.substr(0, 4).find('\0') == std::string_view::npos)
            throw InputError("is not a MATLAB file of version 4, 5 or 7.3");
        file_ = {std::make_shared<FileStretch>(path, 0, size, false), version4_ ? 0 : header.size(),
                 size, version4_ ? stored_number<std::uint32_t>(header) >= 1000 : big_endian, 1};
        std::uint64_t largest = 0;
        for (; file_.at + 8 <= file_.end; ++file_.variable) {
            const MatCursor start = file_;
            auto array = open(file_, true);
            // The nameless one is MATLAB's own store for tables, strings and other objects.
            if (array->name.empty()) continue;
            fields.push_back(array->name);
            starts_.push_back(start);
            if (file_.at - start.at <= largest) continue;
            largest = file_.at - start.at;
            kept_ = {starts_.size() - 1, std::move(array)};
        }
    }

    std::shared_ptr<MatArray> element(std::size_t /*index*/, std::size_t field) override {
        MatCursor start = starts_.at(field);
        return field == kept_.first ? kept_.second : open(start, false);
    }

    std::vector<double> values(std::size_t /*first*/, std::size_t /*count*/) override { return {}; }

private:
    std::shared_ptr<Mat5Array> open(MatCursor& file, bool check) const {
        if (version4_) return std::make_shared<Mat5Array>(file, nullptr);
        MatCursor own = file;
        const bool packed = file.word() == MatCursor::compressed;
        const std::uint64_t size = file.word();
        file.require(size <= file.end - file.at);
        own.end = file.at += size;
        if (packed) {
            own.bytes = std::make_shared<FileStretch>(path_, file.at - size, size, true);
            own.at = 0;
            own.end = check ? own.bytes->checked_size().value_or(0) : UINT64_MAX;
        }
        own.require(own.word() == MatCursor::matrix);
        // This length may exceed the data, because libmatio overstates it for compressed text.
        const std::uint64_t length = own.word();
        own.end = std::min(own.end, own.at + length);
        return std::make_shared<Mat5Array>(own);
    }

    std::filesystem::path path_;
    bool version4_;
    MatCursor file_;
    std::vector<MatCursor> starts_;
    /// The largest variable keeps its place, so that its records are unpacked once if read in turn.
    std::pair<std::size_t, std::shared_ptr<MatArray>> kept_;
};

}  // namespace cuffless::host::detail

#endif
