#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/io/csv/table.hpp"

namespace cuffless::host::detail {

/// A recording's rows, with what is broken in them mended so that the clock stays right. A message
/// is skipped. A row that is cut short, or two that are joined, become invalid samples.
class MendedRows {
public:
    explicit MendedRows(Table& table) : table_(table) {
        const auto rows = table.first_rows();
        const auto is_short = [&](const KeptRow& row) {
            return row.size() < table.width() && count_values(row) > 0;
        };
        is_ragged_ =
            20 * static_cast<std::size_t>(std::ranges::count_if(rows, is_short)) > rows.size();
        lost_.cells.assign(table.columns().size(), "nan");
        if (table.most_cells() > 1) return;
        std::vector<double> values;
        for (const KeptRow& row : rows) {
            if (const double x = table.parse(cell_at(row, 0)).value_or(no_value); !std::isnan(x))
                values.push_back(x);
        }
        usual_ = {quantile(values, 0.01), quantile(values, 0.99)};
    }

    void start(Pass pass) {
        table_.start(pass);
        counts_ = {};
    }

    [[nodiscard]] bool would_wait() { return counts_.to_give == 0 && table_.would_wait(); }

    /// Null at the end.
    const Row* next() {
        while (counts_.to_give == 0) {
            const Row* row = table_.next_line();
            if (row == nullptr) return nullptr;
            const std::size_t size = row->cells.size();
            const bool was_whole = std::exchange(counts_.last_was_whole, size >= table_.width());
            ++counts_.rows;
            lost_.number = row->number;
            if (is_message(*row)) {
                counts_.last_was_whole = was_whole;
                count_fault(counts_.messages, [&] { return table_.complaint(0); });
            } else if (size > table_.most_cells() ||
                       (size < table_.width() && was_whole && !is_ragged_ && !row->empty() &&
                        row->cells[0] != "!")) {
                counts_.to_give = rows_in(size);
                count_fault(counts_.broken, [&] { return table_.wrong_width(); });
            } else if (size == 1 && holds_two_values(row->cells[0])) {
                counts_.to_give = 2;
                count_fault(counts_.broken, [&] {
                    return fmt::format("{} holds two values run together",
                                       table_.place(row->number));
                });
            } else {
                counts_.leads_off += row->cells[0] == "!" ? 1U : 0U;
                return table_.complete();
            }
        }
        --counts_.to_give;
        return &lost_;
    }

    /// A cell of the latest row that is `needed` counts against the file if it is no number.
    double value(const Row& row, std::size_t column, bool needed) {
        if (const auto number = table_.parse(row.cells[column])) return *number;
        count_bad_cell(column, needed);
        return no_value;
    }

    void count_bad_cell(std::size_t column, bool needed) {
        const auto complaint = [&] { return table_.complaint(column); };
        if (needed) {
            count_fault(counts_.cells, complaint);
        } else if (counts_.idle_complaint.empty()) {
            counts_.idle_complaint = complaint();
        }
    }

    /// Says how much was mended, or refuses the file.
    void finish(const Warn& warn) const {
        refuse_if_too_broken();
        if (const auto line = table_.cut_line())
            warn(fmt::format("line {} is cut short, and was left out", *line));
        if (!counts_.idle_complaint.empty())
            warn(counts_.idle_complaint + "; such cells count as invalid");
        if (counts_.leads_off > 0)
            warn(fmt::format(
                "{} of its lines say '!', for a lead that is off, and are taken as invalid",
                counts_.leads_off));
        if (faults() == 0) return;
        std::vector<std::string> parts;
        if (counts_.messages > 0)
            parts.push_back(fmt::format("{} of text skipped", counts_.messages));
        if (counts_.broken > 0)
            parts.push_back(
                fmt::format("{} cut short or joined, and taken as invalid", counts_.broken));
        if (counts_.cells > 0)
            parts.push_back(fmt::format("{} with a cell taken as invalid", counts_.cells));
        warn(fmt::format("of its {} lines, {}; the first: {}", counts_.rows, joined(parts, "; "),
                         counts_.first_fault));
    }

private:
    struct Counts {
        std::size_t rows = 0;
        std::size_t messages = 0;
        std::size_t broken = 0;
        std::size_t cells = 0;
        std::size_t leads_off = 0;
        std::size_t to_give = 0;
        double last_value = no_value;
        bool last_was_whole = true;
        std::string first_fault;
        std::string idle_complaint;
    };

    [[nodiscard]] std::size_t faults() const {
        return counts_.messages + counts_.broken + counts_.cells;
    }

    void count_fault(std::size_t& count, auto describe) {
        if (faults() == 0) counts_.first_fault = describe();
        ++count;
        if (counts_.rows > 2000) refuse_if_too_broken();
    }

    void refuse_if_too_broken() const {
        if (10 * faults() <= counts_.rows) return;
        throw InputError(
            "{}; {} of its first {} lines are broken, and a tenth is the most that is mended",
            counts_.first_fault, faults(), counts_.rows);
    }

    /// A lost line end runs the last cell of one row into the first of the next.
    [[nodiscard]] std::size_t rows_in(std::size_t cells) const {
        const std::size_t width = table_.most_cells();
        if (cells > width && width > 1 && (cells - 1) % (width - 1) == 0)
            return (cells - 1) / (width - 1);
        return cells % width == 0 ? cells / width : 1;
    }

    /// In a table of one column, a lost line end makes 512 and 515 into 512515.
    bool holds_two_values(std::string_view cell) {
        if (table_.most_cells() > 1) return false;
        const auto is_within = [&](double x, double spans) {
            const double margin = spans * (usual_.second - usual_.first);
            return x >= usual_.first - margin && x <= usual_.second + margin;
        };
        const auto number = [&](std::string_view text) {
            return table_.parse(text).value_or(no_value);
        };
        const double whole = number(cell);
        if (is_within(whole, 20) || !is_within(counts_.last_value, 1) || cell.size() > 40) {
            counts_.last_value = whole;
            return false;
        }
        for (std::size_t cut = 1; cut < cell.size(); ++cut) {
            if (is_within(number(cell.substr(0, cut)), 1) && is_within(number(cell.substr(cut)), 1))
                return true;
        }
        counts_.last_value = whole;
        return false;
    }

    /// It begins with a word where a number belongs, and is not a row with one bad cell.
    [[nodiscard]] bool is_message(const Row& row) const {
        const std::string_view first = row.cells[0];
        if (first.empty() || is_digit(first[0]) ||
            (first[0] == '-' && first.size() > 1 && is_digit(first[1])))
            return false;
        if (content_of(first) != Content::word) return false;
        const auto is_number = [](std::string_view cell) {
            return content_of(cell) == Content::number;
        };
        if (row.cells.size() < table_.width() || row.cells.size() > table_.most_cells())
            return std::ranges::count_if(first, is_digit) * 2 <= std::ssize(first);
        if (!is_value(table_.columns()[0].content)) return has_lost_its_time(row);
        const auto letters = std::ranges::count_if(
            first, [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; });
        return letters >= 3 && (first.ends_with(':') || first.ends_with('=') ||
                                std::ranges::none_of(row.cells, is_number));
    }

    /// As a row of totals has, whose label stands in a column of dates.
    [[nodiscard]] bool has_lost_its_time(const Row& row) const {
        const auto clock = std::ranges::find(table_.columns(), Content::clock, &Column::content);
        const auto place = static_cast<std::size_t>(clock - table_.columns().begin());
        return place < row.cells.size() && std::ranges::none_of(row.cells[0], is_digit) &&
               content_of(row.cells[place]) != Content::clock;
    }

    Table& table_;
    Row lost_;
    Counts counts_;
    std::pair<double, double> usual_;  // the range of a lone column's first values
    bool is_ragged_;                   // rows leave out their last cells as a matter of course
};

}  // namespace cuffless::host::detail
