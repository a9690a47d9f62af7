#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/csv/table.hpp"
#include "cuffless/host/io/csv/time.hpp"
#include "cuffless/host/io/csv/timestamps.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/source.hpp"

namespace cuffless::host::detail {

/// Draws straight lines across the empty cells of a channel that is slower than the rows. A longer
/// run of them stays NaN.
class Bridge {
public:
    explicit Bridge(std::size_t longest) : longest_(longest) {}

    void push(double x, std::vector<double>& output) {
        if (std::isnan(x)) {
            if (++waiting_ > longest_) finish(output);
            return;
        }
        for (std::size_t i = 1; i <= waiting_; ++i)
            output.push_back(last_ + (x - last_) * real(i) / real(waiting_ + 1));
        output.push_back(x);
        last_ = x;
        waiting_ = 0;
    }

    void finish(std::vector<double>& output) {
        output.insert(output.end(), std::exchange(waiting_, 0), no_value);
        last_ = no_value;
    }

private:
    std::size_t longest_;
    std::size_t waiting_ = 0;
    double last_ = no_value;
};

/// Delimited text. With a time column it is read twice, as the rate must be known first.
class CsvSource final : public Source {
public:
    /// If the caller knows the rate, a time column that cannot be used is passed over.
    CsvSource(const std::filesystem::path& path, bool rate_is_known, Warn warn)
        : table_(path, warn), warn_(std::move(warn)) {
        for (std::size_t i = 0; i < table_.columns().size(); ++i) add_channel(i);
        const double stated_hz = stated_rate_hz(table_.titles());
        if (const auto time = find_time_column(table_)) {
            try {
                follow(*time);
            } catch (const UnusableTime& error) {
                const std::string name = in_quotes(table_.columns()[time->index()].name);
                if (!rate_is_known && time->unit().seconds > 0)
                    throw InputError("in column {}, {}; --rate ignores it", name, error.what());
                warn_(fmt::format("column {} is ignored, as its {}", name, error.what()));
            }
        }
        if (frame_rate_hz == 0) frame_rate_hz = stated_hz;
        if (stated_hz > 0 && !rate_is_known && rates_differ(stated_hz, frame_rate_hz)) {
            warn_(
                fmt::format("its heading says {:g} Hz, but its times say {:.6g} Hz, which is used",
                            stated_hz, frame_rate_hz));
        }
        table_.start(Pass::last);
    }

    bool read(std::size_t count, SampleBlock& block) override {
        for (; count > 0; --count) {
            if (row_ == nullptr && !advance()) return finish(block);
            const bool lost = lost_ > 0;
            for (std::size_t i = 0; i < lanes_.size(); ++i) {
                if (channels[i].wanted)
                    lanes_[i].bridge.push(lost ? no_value : value(lanes_[i]), block[i]);
            }
            if (lost) {
                --lost_;
            } else {
                row_ = nullptr;
            }
        }
        return true;
    }

private:
    struct Lane {
        std::size_t column;
        Bridge bridge;
        bool strict;  // a word in it is an error, as the channel is likely to be used
        bool warned = false;
    };

    /// The rows from one sample of a column to the next.
    [[nodiscard]] std::size_t usual_spacing(std::size_t column) const {
        std::vector<double> spacings;
        double since = no_value;
        for (const KeptRow& row : table_.first_rows()) {
            if (count_filled(row) > 0) since += 1;
            if (std::isnan(table_.parse(cell_at(row, column)).value_or(0))) continue;
            if (!std::isnan(since)) spacings.push_back(since);
            since = 0;
        }
        return spacings.size() < 16 ? 1 : static_cast<std::size_t>(quantile(spacings, 0.9));
    }

    void add_channel(std::size_t index) {
        const Column& column = table_.columns()[index];
        if (column.content == Content::word) {
            check_for_units(index);
            return;
        }
        if (time_unit(column) || (!column.named && column.content == Content::nothing)) return;
        const std::size_t spacing = usual_spacing(index);
        const bool likely = has_role(column.name);
        if (spacing > 1 && likely) {
            warn_(fmt::format("column {} has a sample about every {} rows, and is interpolated",
                              in_quotes(column.name), spacing));
        }
        lanes_.push_back({index, Bridge(spacing > 1 ? spacing : 0), likely || !column.named});
        channels.push_back({column.name, column.unit});
    }

    /// A column of words holds notes, unless they are like "0.5 mV".
    void check_for_units(std::size_t index) const {
        const Column& column = table_.columns()[index];
        const std::string_view cell = cell_at(table_.first_rows()[0], index);
        std::string_view unit = cell;
        if (!take_number<double>(unit) || trim(unit).empty() ||
            std::ranges::any_of(unit, is_digit) || !(has_role(column.name) || time_unit(column)))
            return;
        warn_(fmt::format("column {} is left out, as cells like {} are not bare numbers",
                          in_quotes(column.name), in_quotes(cell)));
    }

    void follow(TimeColumn time) {
        ClockFit fit;
        std::size_t rows = 0;
        table_.start(Pass::early);
        while (const Row* row = table_.next()) {
            if (row->empty()) continue;
            const auto value = time.next(table_, row->cells[time.index()]);
            if (!value) throw InputError("{}", table_.complaint(time.index()));
            fit.add(rows++, *value);
        }
        Clock clock = fit.finish();
        timed_ = true;
        gaps_ = std::move(clock.gaps);
        frames = real(rows) + clock.lost;
        if (!gaps_.empty()) {
            warn_(fmt::format("{:.0f} samples are lost in {} gap{}, first before data row {}",
                              clock.lost, gaps_.size(), gaps_.size() == 1 ? "" : "s",
                              gaps_[0].row + 1));
        }

        const auto [seconds, stated] = time.unit();
        const double rate_hz = seconds > 0 ? 1 / (clock.period * seconds) : 0;
        if (!stated && rate_hz < 10) return;  // not seconds, then, and a rate is never guessed
        // A whole rate that is within half a sample over the file is the rate that was meant.
        const bool whole = std::abs(rate_hz - std::round(rate_hz)) * frames < 0.5 * rate_hz;
        frame_rate_hz = whole ? std::round(rate_hz) : rate_hz;
        if (clock.stray * seconds > 0.25) {
            warn_(fmt::format("its rate is not steady: times stray by {:.2g} s from {:.6g} Hz",
                              clock.stray * seconds, frame_rate_hz));
        }
    }

    /// Takes the next row, and counts the samples lost before it. An empty row is layout where
    /// there is a clock, and a lost sample where there is none.
    bool advance() {
        while ((row_ = table_.next()) != nullptr && row_->empty()) lost_ += timed_ ? 0U : 1U;
        if (next_gap_ < gaps_.size() && gaps_[next_gap_].row == rows_read_)
            lost_ += gaps_[next_gap_++].lost;
        ++rows_read_;
        return row_ != nullptr;
    }

    double value(Lane& lane) {
        if (const auto number = table_.parse(row_->cells[lane.column])) return *number;
        if (lane.strict) throw InputError("{}", table_.complaint(lane.column));
        if (!std::exchange(lane.warned, true))
            warn_(table_.complaint(lane.column) + "; such cells count as invalid");
        return no_value;
    }

    bool finish(SampleBlock& block) {
        for (std::size_t i = 0; i < lanes_.size(); ++i) lanes_[i].bridge.finish(block[i]);
        if (const auto line = table_.cut_line())
            warn_(fmt::format("line {} is cut short, and was left out", *line));
        return false;
    }

    Table table_;
    Warn warn_;
    std::vector<Lane> lanes_;
    bool timed_ = false;
    std::vector<Gap> gaps_;
    std::size_t next_gap_ = 0;
    std::size_t rows_read_ = 0;
    const Row* row_ = nullptr;
    std::size_t lost_ = 0;  // still to give, before row_
};

}  // namespace cuffless::host::detail
