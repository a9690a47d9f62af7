#pragma once

// The lines of a text file of any size, in any usual encoding and with any line end.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/io/limits.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

/// Whether a file will be read once more after this time.
enum class Pass : std::uint8_t { early, last };

/// Bytes that can be read again. Those of a pipe are kept in a temporary file until the last pass.
class Rereadable {
public:
    explicit Rereadable(const std::filesystem::path& path) : file_(path) {
        if (is_stored(path)) return;
        copy_.reset(std::tmpfile());
        if (!copy_) fail();
    }

    /// Gives fewer bytes only at the end.
    std::size_t read(char* data, std::size_t size) {
        std::size_t old = 0;
        if (replaying_) {
            old = std::fread(data, 1, size, copy_.get());
            replaying_ = old == size;
            if (replaying_) return size;
            if (std::ferror(copy_.get()) != 0) fail();
        }
        const std::size_t fresh = file_.read(data + old, size - old);
        if (copy_ && pass_ == Pass::early &&
            std::fwrite(data + old, 1, fresh, copy_.get()) != fresh)
            fail();
        return old + fresh;
    }

    void rewind(Pass pass) {
        pass_ = pass;
        replaying_ = copy_ != nullptr;
        if (!copy_) file_.seek(0);
        if (copy_ && std::fseek(copy_.get(), 0, SEEK_SET) != 0) fail();
    }

private:
    [[noreturn]] static void fail() {
        throw InputError("cannot keep a temporary copy of it: {}", last_error());
    }

    InputFile file_;
    File copy_;
    Pass pass_ = Pass::early;
    bool replaying_ = false;
};

/// Turns the blocks of a file into UTF-8 with '\n' for a line end. A Windows code page passes
/// through, as its numbers are ASCII.
class TextDecoder {
public:
    /// Every block but the last has an even size.
    void decode(std::string& block) {
        if (at_start_) find_encoding(block);
        if (high_byte_) block = from_utf16(block, *high_byte_);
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
        if (start.starts_with("PK\3\4") || start.starts_with("\xD0\xCF\x11\xE0"))
            throw InputError("is a spreadsheet or an archive; save the table as CSV");
        if (start.starts_with("\x1F\x8B")) throw InputError("is compressed; unpack it with gunzip");
        if (start.size() < 2) return;
        if (start.starts_with("\xFF\xFE") || (start[0] != 0 && start[1] == 0)) high_byte_ = 1;
        if (start.starts_with("\xFE\xFF") || (start[0] == 0 && start[1] != 0)) high_byte_ = 0;
    }

    /// A character beyond 16 bits, which can only be in a name, becomes "??".
    static std::string from_utf16(std::string_view bytes, std::size_t high_byte) {
        std::string text;
        for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
            const unsigned unit = static_cast<unsigned char>(bytes[i + high_byte]) * 256U +
                                  static_cast<unsigned char>(bytes[i + 1 - high_byte]);
            append_utf8(text, unit >= 0xD800 && unit < 0xE000 ? unsigned{'?'} : unit);
        }
        return text;
    }

    /// A logger that loses power leaves zeros at the end, and DOS leaves its end-of-file mark.
    void drop_padding(std::string& block) {
        constexpr std::string_view padding{"\0\x1A", 2};
        const std::size_t end =
            padded_ > 0 ? 0 : std::min({block.find('\0'), block.find('\x1A'), block.size()});
        padded_ += block.size() - end;
        if (block.find_first_not_of(padding, end) != std::string::npos || padded_ > longest_line) {
            throw InputError(
                "not a text file; give a CSV file, a WFDB header (.hea) or an EDF file");
        }
        block.resize(end);
    }

    std::optional<std::size_t> high_byte_;  // of UTF-16
    std::size_t padded_ = 0;
    bool at_start_ = true;
    bool after_return_ = false;
};

struct Line {
    std::string_view text;  ///< Lasts until the next line is read.
    std::size_t number;
    bool ended;  ///< False for a last line that may have been cut short.
};

class LineReader {
public:
    explicit LineReader(const std::filesystem::path& path) : bytes_(path) {}

    /// The next line that is not blank. A quoted cell may hold line breaks.
    std::optional<Line> next() {
        while (start_ < text_.size() || fill()) {
            const std::size_t number = ++number_;
            std::size_t size = line_size();
            while (join_quoted(size)) size = line_size();
            const Line line{rest().substr(0, size), number, size < rest().size()};
            start_ = std::min(start_ + size + 1, text_.size());
            if (line.text.find_first_not_of(' ') != std::string_view::npos) return line;
        }
        return std::nullopt;
    }

    void rewind(Pass pass) {
        bytes_.rewind(pass);
        decoder_ = {};
        text_.clear();
        start_ = number_ = 0;
    }

private:
    [[nodiscard]] std::string_view rest() const { return std::string_view(text_).substr(start_); }

    bool fill() {
        block_.resize(std::size_t{1} << 15);
        block_.resize(bytes_.read(block_.data(), block_.size()));
        if (block_.empty()) return false;
        decoder_.decode(block_);
        text_.erase(0, std::exchange(start_, 0)).append(block_);
        return true;
    }

    std::size_t line_size() {
        for (std::size_t searched = 0;;) {
            const std::size_t end = rest().find('\n', searched);
            searched = std::min(end, rest().size());
            if (searched > longest_line) {
                throw InputError("line {} is longer than the limit of {} MiB", number_,
                                 longest_line / mebibyte);
            }
            if (end != std::string_view::npos || !fill()) return searched;
        }
    }

    /// Where a line ends within a quoted cell that closes soon, turns its breaks into spaces.
    bool join_quoted(std::size_t size) {
        constexpr std::size_t reach = 1024;
        constexpr std::string_view edges = ",;\t|\n";
        const std::string_view line = rest().substr(0, size);
        if (line.find('"') == std::string_view::npos || size > 16 * reach ||
            std::ranges::count(line, '"') % 2 == 0)
            return false;
        const std::size_t open = line.rfind('"');
        if (open > 0 && edges.find(line[open - 1]) == std::string_view::npos) return false;
        if (rest().size() <= size + reach) fill();
        const std::size_t close = rest().substr(0, size + reach).find('"', size);
        if (close == std::string_view::npos ||
            (close + 1 < rest().size() && edges.find(rest()[close + 1]) == std::string_view::npos))
            return false;
        for (std::size_t i = start_ + size; i < start_ + close; ++i) {
            if (text_[i] != '\n') continue;
            text_[i] = ' ';
            ++number_;
        }
        return true;
    }

    Rereadable bytes_;
    TextDecoder decoder_;
    std::string block_;
    std::string text_;
    std::size_t start_ = 0;
    std::size_t number_ = 0;
};

}  // namespace cuffless::host::detail
