#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "cuffless/host/io/csv/channels.hpp"
#include "cuffless/host/io/csv/mending.hpp"
#include "cuffless/host/io/csv/time_base.hpp"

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

/// A table whose rows are evenly spaced, but for any gaps.
class EvenRowSource final : public Source {
public:
    /// `time` is the column that `clock` came from, if any.
    EvenRowSource(std::unique_ptr<Table> table, const std::vector<ChannelColumn>& columns,
                  RowClock clock, std::optional<TimeColumn> time, Warn warn)
        : table_(std::move(table)),
          rows_(*table_),
          clock_(std::move(clock)),
          time_(std::move(time)),
          warn_(std::move(warn)) {
        for (const ChannelColumn& column : columns) {
            lanes_.push_back(
                {column.index, Bridge(column.spacing > 1 ? column.spacing : 0), column.likely});
            channels.push_back(column.channel);
        }
        frame_rate_hz = clock_.rate_hz;
        frames = clock_.frames;
        rows_.start(Pass::last);
    }

    bool read(std::size_t count, SampleBlock& block) override {
        for (waiting = false; count > 0 && !waiting; --count) {
            if (given_ == settled_ && !ended_) take_row();
            if (given_ == settled_ && ended_) return finish(block);
            if (given_ < settled_) give(block);
            waiting = given_ == settled_ && !ended_ && rows_.would_wait();
        }
        return true;
    }

private:
    struct Lane {
        std::size_t column;
        Bridge bridge;
        bool likely;
    };

    /// An empty row is layout where there is a clock, and a lost sample where there is none.
    void take_row() {
        const bool timed = clock_.frames > 0 || clock_.live;
        const Row* row = nullptr;
        while ((row = rows_.next()) != nullptr && row->empty()) lost_ += timed ? 0U : 1U;
        ended_ = row == nullptr;
        if (!ended_) {
            for (std::size_t i = 0; i < lanes_.size(); ++i)
                held_.push_back(
                    channels[i].wanted ? rows_.value(*row, lanes_[i].column, lanes_[i].likely) : 0);
            if (row->begins_block && !timed) {
                lost_ += static_cast<std::size_t>(std::min(frame_rate_hz, highest_rate_hz) *
                                                  unknown_pause_s);
                ++restarts_;
            }
            if (clock_.live && time_) {
                const auto time = time_->next(*table_, row->cells, row->begins_block);
                clock_.live->add(taken_, time.value_or(no_value));
                restarts_ = time_->restarts();
            }
            ++taken_;
        }
        settled_ = clock_.live ? clock_.live->settle(taken_, ended_, clock_.gaps) : taken_;
    }

    /// The next row, or one of the samples that were lost before it.
    void give(SampleBlock& block) {
        if (next_gap_ < clock_.gaps.size() && clock_.gaps[next_gap_].row == given_)
            lost_ += clock_.gaps[next_gap_++].lost;
        for (std::size_t i = 0; i < lanes_.size(); ++i) {
            if (channels[i].wanted)
                lanes_[i].bridge.push(lost_ > 0 ? no_value : held_.front(), block[i]);
            if (lost_ == 0) held_.pop_front();
        }
        lost_ > 0 ? --lost_ : ++given_;
    }

    bool finish(SampleBlock& block) {
        for (std::size_t i = 0; i < lanes_.size(); ++i) lanes_[i].bridge.finish(block[i]);
        if (clock_.frames == 0) tell_gaps(clock_.gaps, restarts_, warn_);  // not known till now
        rows_.finish(warn_);
        return false;
    }

    std::unique_ptr<Table> table_;
    MendedRows rows_;
    RowClock clock_;
    std::optional<TimeColumn> time_;
    Warn warn_;
    std::vector<Lane> lanes_;
    std::deque<double> held_;  // the values of the rows that are taken and not yet given
    std::size_t taken_ = 0;
    std::size_t settled_ = 0;  // rows whose place in time is known
    std::size_t given_ = 0;
    std::size_t next_gap_ = 0;
    std::size_t lost_ = 0;  // still to give, before the next row
    std::size_t restarts_ = 0;
    bool ended_ = false;
};

}  // namespace cuffless::host::detail
