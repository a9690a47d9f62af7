#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/limits.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

/// Throws if a file starts as a binary format does that is not read.
inline void refuse_binary(std::string_view start) {
    using namespace std::string_view_literals;
    struct Known {
        std::string_view magic;
        std::string_view advice;
    };
    constexpr std::string_view as_csv = "a spreadsheet or an archive; save the table as CSV";
    constexpr std::array<Known, 12> known{
        {{"PK\3\4", as_csv},
         {"\xD0\xCF\x11\xE0", as_csv},
         {"\x1F\x8B", "compressed; unpack it with gunzip (gzip is read with libhdf5-dev)"},
         {"VITA\3", "a VitalDB file, which is read only under a name that ends in .vital"},
         {"\x89HDF", "HDF5; write its channels as CSV with h5py"},
         {"\x93NUMPY", "a NumPy array; write it as CSV with numpy.savetxt"},
         {"PAR1\x15", "Parquet; convert it with pandas' read_parquet and to_csv"},
         {"\x80\x04\x95", "a Python pickle; write its arrays as CSV"},
         {"XDF:", "XDF; write its streams as CSV with pyxdf"},
         {"RIFF", "a WAV file; convert it to text with sox"},
         {"SQLite format 3\0"sv, "an SQLite database; export its table as CSV"},
         {"MATLAB ",
          "a MATLAB file, which cannot be read from a pipe, or from gzip unless it is named "
          ".mat.gz"}}};
    for (const auto& [magic, advice] : known) {
        if (start.starts_with(magic) && (magic != "MATLAB " || start.find("MAT-file") < 16))
            throw InputError("is {}", advice);
    }
}

/// Turns the blocks of a file into UTF-8 with '\n' for a line end. A Windows code page passes
/// through, as its numbers are ASCII.
class TextDecoder {
public:
    /// Stands for a zero byte within the text, as a serial port gives when it is opened.
    static constexpr char garbled = '\x7F';

    void decode(std::string& block) {
        if (at_start_) find_encoding(block);
        if (high_byte_) block = from_utf16(std::exchange(odd_byte_, {}) + block, *high_byte_);
        if (std::exchange(at_start_, false)) {
            while (block.starts_with("\xEF\xBB\xBF")) block.erase(0, 3);
        }
        drop_padding(block);
        if (!after_return_ && block.find('\r') == std::string::npos) return;
        std::size_t size = 0;
        for (const char c : block) {
            if (c != '\n' || !after_return_) block[size++] = c == '\r' ? '\n' : c;
            after_return_ = c == '\r';
        }
        block.resize(size);
    }

private:
    void find_encoding(std::string_view start) {
        refuse_binary(start);
        start = start.substr(0, 64);
        for (const std::size_t high : {std::size_t{0}, std::size_t{1}}) {
            std::size_t ascii = 0;
            for (std::size_t i = 0; i + 1 < start.size(); i += 2)
                ascii += start[i + high] == 0 && start[i + 1 - high] != 0 ? 1U : 0U;
            if (start.starts_with(high == 1 ? "\xFF\xFE" : "\xFE\xFF") || 4 * ascii > start.size())
                high_byte_ = high;
        }
    }

    /// A character beyond 16 bits, which can only be in a name, becomes "??".
    std::string from_utf16(std::string_view bytes, std::size_t high_byte) {
        std::string text;
        for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
            const unsigned unit = static_cast<unsigned char>(bytes[i + high_byte]) * 256U +
                                  static_cast<unsigned char>(bytes[i + 1 - high_byte]);
            append_utf8(text, unit >= 0xD800 && unit < 0xE000 ? unsigned{'?'} : unit);
        }
        odd_byte_ = bytes.substr(bytes.size() / 2 * 2);
        return text;
    }

    /// A logger that loses power leaves zeros at the end, and DOS leaves its end-of-file mark.
    void drop_padding(std::string& block) {
        constexpr std::string_view padding{"\0\x1A", 2};
        if (padded_ == 0 && block.find('\0') == std::string::npos &&
            block.find('\x1A') == std::string::npos)
            return;
        const std::size_t end = block.find_last_not_of(padding) + 1;
        const std::size_t trailing = block.size() - end;
        block.resize(end);
        std::size_t unprintable = end > 0 ? std::exchange(padded_, 0) : 0;
        const bool after_padding = unprintable > 0;
        for (char& c : block) {
            if (static_cast<unsigned char>(c) < '\t' || c == '\x1A') ++unprintable;
            if (padding.find(c) != std::string_view::npos) c = garbled;
        }
        padded_ += trailing;
        if (unprintable > std::min<std::size_t>(16, end / 2 + 1) + end / 100 ||
            padded_ > longest_line)
            throw InputError(
                "not a text file; give a CSV file, a WFDB header (.hea), an EDF file or a MATLAB "
                "file");
        if (after_padding) block.insert(0, 1, garbled);
    }

    std::optional<std::size_t> high_byte_;  // of UTF-16
    std::string odd_byte_;
    std::size_t padded_ = 0;
    bool at_start_ = true;
    bool after_return_ = false;
};

}  // namespace cuffless::host::detail
