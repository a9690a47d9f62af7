#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/csv/heading.hpp"
#include "cuffless/host/io/csv/rows.hpp"
#include "cuffless/host/io/recording.hpp"

namespace cuffless::host::detail {

/// A table as people save it, read a row at a time. Its form is learnt from its first rows.
class Table {
public:
    /// Rows that `is_aside` picks are given, but do not show what a column holds.
    Table(const std::filesystem::path& path, const Warn& warn, std::size_t live_lines = 0,
          bool (*is_aside)(const KeptRow&) = nullptr)
        : reader_(path, live_lines), titles_(reader_.comments()) {
        if (reader_.begins_damaged())
            warn("its first line is partial or garbled, and what it has lost is left out");
        std::vector<std::string> stamps;
        for (std::size_t cells = 0;
             first_.size() < 2000 && cells < 100'000 && reader_.next(row_);) {
            if (!row_.ended && reader_.is_live()) break;
            check_channel_count(row_.cells.size());
            KeptRow& kept = first_.emplace_back();
            for (const std::string_view cell : row_.cells) kept.emplace_back(cell.substr(0, 200));
            stamps.emplace_back(row_.stamp);
            cells += kept.size();
        }
        while (!first_.empty() && count_filled(first_.back()) == 0) first_.pop_back();
        const auto& dialect = reader_.dialect();
        dialect ? take_columns(*dialect) : find_columns(warn, is_aside);
        if (reader_.is_stamped()) {
            for (std::size_t i = 0; i < first_.size(); ++i) {
                first_[i].resize(columns_.size());
                first_[i].push_back(stamps[heading_rows_ + i]);
            }
            columns_.push_back(
                {"the terminal's time", "ms", content_of(first_, columns_.size()), true});
        }

        const auto thousands =
            dialect && dialect->decimal_comma ? '\0' : find_thousands_mark(first_);
        if (!thousands) warn("a number like 1,234 is ambiguous, and its comma is taken as decimal");
        thousands_ = thousands.value_or(0);
    }

    /// By an instrument's heading; 0 if it gives none.
    [[nodiscard]] double stated_rate_hz() const {
        return reader_.dialect() ? reader_.dialect()->rate_hz : 0;
    }

    /// The cells in a usual line, and the most that one may have.
    [[nodiscard]] std::size_t width() const { return width_; }
    [[nodiscard]] std::size_t most_cells() const {
        return columns_.size() - (reader_.is_stamped() ? 1 : 0);
    }

    [[nodiscard]] bool is_live() const { return reader_.is_live(); }
    [[nodiscard]] bool would_wait() { return reader_.would_wait(); }
    void wait_for_lines(std::size_t count) { reader_.wait_for_lines(count); }

    [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
    [[nodiscard]] std::span<const KeptRow> first_rows() const { return first_; }

    /// The comments, and the rows above the names.
    [[nodiscard]] const std::vector<std::string>& titles() const { return titles_; }

    [[nodiscard]] std::string place(std::size_t number) const { return reader_.place(number); }

    void leave_out_first_row() {
        first_.erase(first_.begin());
        ++heading_rows_;
    }

    void on_cuff_line(OnCuffLine take) { reader_.on_cuff_line = std::move(take); }

    /// Goes to the first row of data.
    void start(Pass pass) {
        reader_.rewind(pass);
        for (std::size_t i = 0; i < heading_rows_; ++i) reader_.next(row_);
        cut_line_.reset();
    }

    /// A row as its line has it, or null at the end. A last line that was plainly cut short is not
    /// given.
    Row* next_line() {
        if (!reader_.next(row_)) return nullptr;
        Cells& cells = row_.cells;
        if (!row_.ended && !row_.empty() && (is_cut_short(cells) || reader_.is_live())) {
            cut_line_ = row_.number;
            return nullptr;
        }
        while (cells.size() > most_cells() && cells.back().empty()) cells.pop_back();
        return &row_;
    }

    /// Gives that row a cell for each column.
    const Row* complete() {
        row_.cells.resize(most_cells());
        if (reader_.is_stamped()) row_.cells.push_back(row_.stamp);
        return &row_;
    }

    /// Both of those, for a table in which no row may be broken.
    const Row* next() {
        if (next_line() == nullptr) return nullptr;
        if (row_.cells.size() > most_cells()) throw InputError("{}", wrong_width());
        return complete();
    }

    [[nodiscard]] std::string wrong_width() const {
        return fmt::format("{} has {} cells, but there are {} columns", place(row_.number),
                           row_.cells.size(), most_cells());
    }

    /// Known once `next` has reached the end.
    [[nodiscard]] std::optional<std::size_t> cut_line() const { return cut_line_; }

    [[nodiscard]] std::optional<double> parse(std::string_view cell) const {
        return parse_cell(cell, thousands_);
    }

    /// What to say of a cell of the latest row that cannot be parsed.
    [[nodiscard]] std::string complaint(std::size_t column) const {
        return fmt::format("{}: {} in column {} is not a number", place(row_.number),
                           in_quotes(row_.cells[column]), in_quotes(columns_[column].name));
    }

private:
    void take_columns(const Dialect& dialect) {
        if (first_.empty()) throw InputError("found no rows of numbers");
        check_channel_count(dialect.columns.size());
        width_ = dialect.columns.size();
        for (const auto& [name, unit, unknown, named, alias, wraps_at] : dialect.columns) {
            const Content content =
                name.empty() ? Content::word : content_of(first_, columns_.size());
            columns_.push_back(
                {printable(name), printable(unit), content, true, printable(alias), wraps_at});
        }
    }

    void find_columns(const Warn& warn, bool (*is_aside)(const KeptRow&)) {
        std::size_t dropped = 0;
        if (begins_midway(first_)) {
            warn("its first line is partial or garbled, and is left out");
            first_.erase(first_.begin());
            dropped = 1;
        }
        Heading heading = find_heading(first_);
        for (const KeptRow& row : std::span(first_).first(heading.titles))
            titles_.push_back(joined(row, " "));
        first_.erase(first_.begin(), first_.begin() + static_cast<std::ptrdiff_t>(heading.size));
        heading_rows_ = dropped + heading.size;
        width_ = heading.width;
        if (is_aside != nullptr && !std::ranges::all_of(first_, is_aside))
            std::erase_if(first_, is_aside);
        name_columns(heading);
    }

    [[nodiscard]] bool is_cut_short(const Cells& cells) const {
        if (cells.size() < width_) return true;
        return cells.size() <= most_cells() && is_value(columns_[cells.size() - 1].content) &&
               content_of(cells.back()) == Content::word;
    }

    /// NumPy writes the names as a comment.
    [[nodiscard]] KeptRow names_in_comment(std::size_t filled) const {
        Cells cells;
        if (!reader_.comments().empty())
            split_cells(trim(reader_.comments().back(), "# "), reader_.separator(), cells);
        const KeptRow names(cells.begin(), cells.end());
        const auto is_remark = [](auto& cell) { return cell.find_first_of(":=") != cell.npos; };
        const bool fits = (names.size() == width_ || names.size() == filled) &&
                          count_values(names) == 0 && std::ranges::none_of(names, is_remark);
        return fits ? names : KeptRow{};
    }

    /// Where spaces separate, "ECG (mV)" was split in two.
    void rejoin_units(KeptRow& names) const {
        for (std::size_t i = names.size(); i-- > 1;) {
            if (!names[i].starts_with('(') && !names[i].starts_with('[')) continue;
            names[i - 1] += ' ' + names[i];
            names.erase(names.begin() + static_cast<std::ptrdiff_t>(i));
        }
        if (names.size() > width_) {
            throw InputError("has {} names for {} columns; put a name with spaces in quotes",
                             names.size(), width_);
        }
    }

    void name_columns(Heading& heading) {
        KeptRow& names = heading.names;
        if (names.empty()) names = names_in_comment(heading.filled);
        if (reader_.separator() == ' ') rejoin_units(names);
        if (!names.empty() && names.size() >= heading.filled)
            width_ = std::min(width_, names.size());
        for (std::string& name : names) replace_all(name, "\"\"", "\"");
        for (std::size_t i = 0; i < (names.empty() ? width_ : names.size()); ++i) {
            const std::string_view name = cell_at(names, i);
            const std::string_view unit = trim(cell_at(heading.units, i), "()[] -");
            columns_.push_back({name.empty() ? std::to_string(i + 1) : printable(name),
                                printable(unit.empty() ? unit_in(name) : std::string(unit)),
                                content_of(first_, i), !name.empty()});
        }
    }

    RowReader reader_;
    Row row_;
    std::vector<std::string> titles_;
    std::vector<KeptRow> first_;
    std::vector<Column> columns_;
    std::size_t heading_rows_ = 0;
    std::size_t width_ = 0;
    char thousands_ = 0;
    std::optional<std::size_t> cut_line_;
};

/// The one column that `matches`. `aliases` names it in the message if there is none, or two.
std::size_t find_column(const Table& table, std::string_view aliases, auto matches) {
    const auto& columns = table.columns();
    const auto found = std::ranges::find_if(columns, matches);
    if (found == columns.end())
        throw InputError("has no column named {}", joined(words(aliases), " or "));
    if (const auto other = std::find_if(found + 1, columns.end(), matches);
        other != columns.end()) {
        throw InputError("both {} and {} could be {}; rename one", in_quotes(found->name),
                         in_quotes(other->name), words(aliases)[0]);
    }
    return static_cast<std::size_t>(found - columns.begin());
}

}  // namespace cuffless::host::detail
