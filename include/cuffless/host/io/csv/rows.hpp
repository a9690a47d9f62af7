#pragma once

// The rows of delimited text, whatever its separator and whichever way round it lies.

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/csv/cells.hpp"
#include "cuffless/host/io/limits.hpp"
#include "cuffless/host/io/lines.hpp"
#include "cuffless/host/io/source.hpp"

namespace cuffless::host::detail {

/// The separator that most of the lines have. Commas come late, as they may be decimal.
inline char find_separator(std::span<const std::string> lines) {
    Cells cells;
    for (const char separator : {'\t', ';', '|', ',', ' '}) {
        std::size_t split = 0;
        bool named = false;
        for (const std::string& line : lines) {
            split_cells(line, separator, cells);
            if (cells.size() < 2) continue;
            named = named || &line == lines.data() || !parse_number<double>(cells[0]);
            ++split;
        }
        // Under one name, a single comma is a decimal comma.
        if (separator == ',' && !named && cells.size() == 2) continue;
        if (2 * split > lines.size()) return separator;
    }
    return ';';
}

inline bool is_comment(std::string_view line) {
    if (!line.starts_with('#')) return line.starts_with("```");
    return !is_spreadsheet_error(line.substr(0, line.find_first_of(",;\t| ")));
}

struct Row {
    Cells cells;  ///< They last until the next row is read.
    std::size_t number = 0;
    bool ended = true;  ///< False for a last line that may have been cut short.

    [[nodiscard]] bool empty() const {
        return std::ranges::all_of(cells, &std::string_view::empty);
    }
};

/// Gives the lines of a file as rows. A file of a few long lines holds a channel in each; it is
/// kept in memory, and a row is then one cell of every line.
class RowReader {
public:
    explicit RowReader(const std::filesystem::path& path) : lines_(path) {
        std::vector<std::string> first;
        for (std::size_t size = 0; first.size() < 400 && size < mebibyte;) {
            const auto line = lines_.next();
            if (!line) break;
            auto& kept = is_comment(line->text) ? comments_ : first;
            size += kept.emplace_back(line->text.substr(0, 1 << 15)).size() + sizeof(std::string);
        }
        separator_ = find_separator(first);
        if (lies_across(first)) load_channels();
        rewind(Pass::early);
    }
    RowReader(const RowReader&) = delete;
    RowReader& operator=(const RowReader&) = delete;

    [[nodiscard]] char separator() const { return separator_; }

    /// The lines near the top that are not rows.
    [[nodiscard]] const std::vector<std::string>& comments() const { return comments_; }

    /// For messages.
    [[nodiscard]] std::string place(std::size_t number) const {
        return fmt::format("{} {}", channels_.empty() ? "line" : "cell", number);
    }

    /// False at the end.
    bool next(Row& row) {
        if (!channels_.empty()) return next_across(row);
        auto line = lines_.next();
        while (line && is_comment(line->text)) line = lines_.next();
        if (!line) return false;
        split_cells(line->text, separator_, row.cells);
        row.number = line->number;
        row.ended = line->ended;
        return true;
    }

    void rewind(Pass pass) {
        if (channels_.empty()) lines_.rewind(pass);
        cursors_.clear();
        for (const std::string& line : channels_) cursors_.emplace_back(line, separator_);
        taken_ = 0;
    }

private:
    static constexpr std::size_t shortest_channel = 32;

    [[nodiscard]] bool lies_across(std::span<const std::string> first) const {
        Cells cells;
        std::size_t long_lines = 0;
        for (const std::string& line : first) {
            split_cells(line, separator_, cells);
            if (cells.size() < shortest_channel) continue;
            if (!parse_cell(cells[2]) && !parse_clock(cells[2])) return false;  // names of columns
            ++long_lines;
        }
        return long_lines > 0 &&
               (cells.size() > most_channels || first.size() < shortest_channel / 2);
    }

    void load_channels() {
        lines_.rewind(Pass::last);
        Cells cells;
        std::size_t size = 0;
        while (const auto line = lines_.next()) {
            if (is_comment(line->text)) continue;
            size += line->text.size();
            if (size > largest_table_of_rows) {
                throw InputError("channels as rows are read up to {} MiB; save them as columns",
                                 largest_table_of_rows / mebibyte);
            }
            split_cells(line->text, separator_, cells);
            const bool title = channels_.empty() && cells.size() < shortest_channel;
            if (!std::ranges::all_of(cells, &std::string_view::empty))
                (title ? comments_ : channels_).emplace_back(line->text);
            check_channel_count(channels_.size());
        }
        if (channels_.empty()) throw InputError("found no rows of numbers");
    }

    bool next_across(Row& row) {
        const auto ended = std::ranges::find_if(cursors_, &CellCursor::done);
        if (std::ranges::all_of(cursors_, &CellCursor::done)) return false;
        row.cells.clear();
        for (CellCursor& cursor : cursors_) row.cells.push_back(cursor.next());
        if (ended != cursors_.end() && !row.empty()) {
            throw InputError("channel {} ends after {} cells, and another goes on",
                             ended - cursors_.begin() + 1, taken_);
        }
        row.number = ++taken_;
        row.ended = true;
        return true;
    }

    LineReader lines_;
    char separator_ = ',';
    std::vector<std::string> comments_;
    std::vector<std::string> channels_;
    std::vector<CellCursor> cursors_;
    std::size_t taken_ = 0;
};

}  // namespace cuffless::host::detail
