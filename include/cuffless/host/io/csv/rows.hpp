#pragma once

// The rows of delimited text, whatever its separator and whichever way round it lies.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/io/csv/cells.hpp"
#include "cuffless/host/io/csv/instruments.hpp"
#include "cuffless/host/io/csv/serial.hpp"
#include "cuffless/host/io/limits.hpp"
#include "cuffless/host/io/lines.hpp"
#include "cuffless/host/io/source.hpp"

namespace cuffless::host::detail {

/// Whether lines like "470,112" hold one number or two; nothing if their digits do not show it.
/// Only a fraction begins with 0, and only a second channel moves smoothly while the first steps.
inline std::optional<bool> comma_is_decimal(std::span<const std::string> lines) {
    std::vector<double> steps;
    std::pair<std::string_view, double> last;
    for (const std::string& line : lines) {
        const auto parts = words(trim(line), ",");
        const auto second = parts.size() == 2 && parse_number<double>(parts[0])
                                ? parse_number<double>(parts[1])
                                : std::nullopt;
        if (!second) continue;
        if (!is_digit(parts[1][0]) || line.find('.') != std::string::npos) return false;
        if (parts[1].size() > 1 && parts[1][0] == '0') return true;
        if (!last.first.empty() && parts[0] != last.first)
            steps.push_back(std::abs(*second - last.second) / std::pow(10, real(parts[1].size())));
        last = {parts[0], *second};
    }
    if (steps.size() >= 20 && median(steps) < 0.08) return false;
    return std::nullopt;
}

/// The separator that most of the lines have. Commas come late, as they may be decimal.
inline char find_separator(std::span<const std::string> lines) {
    Cells cells;
    for (const char separator : {'\t', ';', '|', ',', ' '}) {
        std::size_t split = 0;
        bool named = false;
        std::size_t pairs = 0;
        for (const std::string& line : lines) {
            split_cells(line, separator, cells);
            if (cells.size() < 2) continue;
            named = named || &line == lines.data() || !parse_number<double>(cells[0]);
            ++split;
            pairs += cells.size() == 2 ? 1U : 0U;
        }
        // Under one name, a single comma is taken to be decimal unless the digits show otherwise.
        const bool headed = named && !parse_cell(lines[0].substr(0, lines[0].find(',')));
        if (separator == ',' && 2 * pairs > split && !headed &&
            comma_is_decimal(lines).value_or(!named))
            continue;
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
    bool ended = true;            ///< False for a last line that may have been cut short.
    std::string_view stamp = {};  ///< The time that a terminal put before the line.
    bool begins_block = false;    ///< An instrument's heading came again before it.

    [[nodiscard]] bool empty() const {
        return std::ranges::all_of(cells, &std::string_view::empty);
    }
};

/// Gives the lines of a file as rows. A file of a few long lines holds a channel in each; it is
/// kept in memory, and a row is then one cell of every line.
class RowReader {
public:
    explicit RowReader(const std::filesystem::path& path, std::size_t live_lines = 0)
        : lines_(path, live_lines) {
        std::vector<std::string> first;
        std::vector<std::size_t> numbers;
        for (std::size_t size = 0; first.size() < 400 && size < mebibyte;) {
            const auto line = lines_.next();
            if (!line) break;
            size += first.emplace_back(line->text.substr(0, 1 << 15)).size() + sizeof(std::string);
            numbers.push_back(line->number);
        }
        dialect_ = recognise_instrument({first, path.stem().string()});
        if (dialect_) {
            separator_ = dialect_->separator;
            if (dialect_->heading_lines > 0)
                heading_end_ = numbers[std::min(dialect_->heading_lines, numbers.size()) - 1];
        } else {
            learn_form(first);
        }
        rewind(Pass::early);
    }
    RowReader(const RowReader&) = delete;
    RowReader& operator=(const RowReader&) = delete;

    [[nodiscard]] char separator() const { return separator_; }

    /// What is known of the columns without looking at the rows.
    [[nodiscard]] const std::optional<Dialect>& dialect() const { return dialect_; }

    [[nodiscard]] bool is_stamped() const { return stamped_ || !tags_.empty(); }
    /// Whether a log's first line is only a part of a row.
    [[nodiscard]] bool begins_damaged() const { return begins_damaged_; }
    [[nodiscard]] bool is_live() const { return lines_.is_live(); }
    void wait_for_lines(std::size_t count) { lines_.wait_for_lines(count); }
    [[nodiscard]] bool would_wait() {
        return !(labelled_ && labelled_->ready()) && lines_.would_wait();
    }

    /// The lines near the top that are not rows.
    [[nodiscard]] const std::vector<std::string>& comments() const { return comments_; }

    /// For messages.
    [[nodiscard]] std::string place(std::size_t number) const {
        return fmt::format("{} {}", channels_.empty() ? "line" : "cell", number);
    }

    /// False at the end.
    bool next(Row& row) {
        if (!channels_.empty()) return next_across(row);
        row.begins_block = false;
        while (!labelled_ || !labelled_->ready()) {
            auto line = lines_.next();
            if (!line) return false;
            row.stamp = unwrap(line->text);
            if (is_no_row(*line)) continue;
            if (dialect_ && repeats_heading(*dialect_, line->text, line->number)) {
                row.begins_block = true;
                continue;
            }
            row.number = line->number;
            row.ended = line->ended;
            if (!labelled_) {
                split_cells(line->text, separator_, row.cells);
                if (dialect_ && is_note(row.cells.back())) row.cells.pop_back();
                return true;
            }
            if (labelled_->push(line->text)) continue;
            row.cells = {line->text};
            return true;
        }
        labelled_->pop(row.cells);
        return true;
    }

    void rewind(Pass pass) {
        pass_ = pass;
        if (channels_.empty()) lines_.rewind(pass);
        if (labelled_) labelled_->clear();
        cursors_.clear();
        for (const std::string& line : channels_) cursors_.emplace_back(line, separator_);
        taken_ = 0;
    }

    OnCuffLine on_cuff_line;

private:
    static bool is_note(std::string_view cell) {
        return cell.starts_with('#') && !is_spreadsheet_error(cell);
    }

    /// A cuff reading among the rows is passed on.
    [[nodiscard]] bool is_no_row(const Line& line) const {
        const auto mmhg = cuff_line(line.text);
        if (mmhg && on_cuff_line && pass_ == Pass::last) on_cuff_line(mmhg->first, mmhg->second);
        return mmhg || line.text.empty() || is_comment(line.text) || line.number <= heading_end_;
    }

    /// Takes off a line what a terminal or ESP-IDF put around it, and gives its time. Nothing is
    /// left of a line of the log that is not under one of the samples' tags.
    std::string_view unwrap(std::string_view& line) const {
        const std::string_view stamp = stamped_ ? take_stamp(line) : "";
        const auto logged = as_log_line(line);
        if (!logged && tags_.empty()) return stamp;
        line = logged && std::ranges::count(tags_, logged->tag) > 0 ? logged->text : "";
        return logged ? logged->stamp : stamp;
    }

    /// The usual tags, if most lines have one once the board has started.
    void find_tags(std::span<const std::string> later) {
        std::vector<std::string_view> tags;
        for (std::string_view line : later) {
            if (stamped_) take_stamp(line);
            if (const auto logged = as_log_line(line)) tags.push_back(logged->tag);
        }
        for (const std::string_view tag : tags) {
            if (2 * tags.size() > later.size() &&
                10 * std::ranges::count(tags, tag) > std::ssize(tags) &&
                std::ranges::count(tags_, tag) == 0)
                tags_.emplace_back(tag);
        }
    }

    void learn_form(std::span<const std::string> lines) {
        const auto has_stamp = [](std::string_view line) { return !take_stamp(line).empty(); };
        stamped_ =
            2 * static_cast<std::size_t>(std::ranges::count_if(lines, has_stamp)) > lines.size();
        find_tags(lines.subspan(lines.size() / 2));
        std::vector<std::string> rows;
        for (std::string_view line : lines) {
            unwrap(line);
            if (!line.empty()) (is_comment(line) ? comments_ : rows).emplace_back(line);
        }
        separator_ = find_separator(rows);
        labelled_ = LabelledRows::recognise(rows);
        if (!tags_.empty() && lines.size() > 1) {
            std::string_view first = lines[0];
            std::string_view second = lines[1];
            if (stamped_) take_stamp(first);
            unwrap(second);
            begins_damaged_ = !as_log_line(first) && !second.empty();
        }
        if (labelled_) {
            begins_damaged_ = begins_damaged_ || labelled_->is_partial(rows[0]);
            dialect_ = {0, 0, {}, separator_};
            for (const std::string& name : labelled_->names()) dialect_->columns.push_back({name});
        } else if (lies_across(rows)) {
            load_channels();
        }
    }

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
    Pass pass_ = Pass::early;
    char separator_ = ',';
    std::optional<Dialect> dialect_;
    std::optional<LabelledRows> labelled_;
    std::size_t heading_end_ = 0;  // the number of a dialect's last line of heading
    bool stamped_ = false;
    bool begins_damaged_ = false;
    std::vector<std::string> tags_;  // of ESP-IDF's lines that hold samples
    std::vector<std::string> comments_;
    std::vector<std::string> channels_;
    std::vector<CellCursor> cursors_;
    std::size_t taken_ = 0;
};

}  // namespace cuffless::host::detail
