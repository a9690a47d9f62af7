#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "cuffless/host/io/csv/channels.hpp"
#include "cuffless/host/io/csv/mending.hpp"
#include "cuffless/host/io/csv/time_base.hpp"

namespace cuffless::host::detail {

/// A table whose rows are unevenly spaced, or whose channels have time columns of their own. Each
/// channel is resampled by the nearest of `clocks` to its left.
class TimedRowSource final : public Source {
public:
    TimedRowSource(std::unique_ptr<Table> table, const std::vector<ChannelColumn>& columns,
                   const std::vector<TimeTrial>& clocks, Warn warn)
        : table_(std::move(table)), rows_(*table_), warn_(std::move(warn)) {
        std::vector<double> steps_s;
        for (const TimeTrial& clock : clocks) {
            steps_s.push_back(usual_step_s(clock));
            clocks_.push_back(clock.column);
            origin_s_ = std::min(origin_s_, clock.times[0] * clock.unit.seconds);
        }
        frame_rate_hz = std::max(std::round(1 / std::ranges::min(steps_s)), 1.0);
        places_ = last_places_ = std::vector<double>(clocks_.size());
        for (const ChannelColumn& column : columns) {
            std::size_t own = 0;
            while (own + 1 < clocks_.size() && clocks_[own + 1].index() < column.index) ++own;
            const double step = steps_s[own] * frame_rate_hz * real(column.spacing);
            lanes_.push_back({column, own, GridResampler(longest_step * step)});
            channels.push_back(column.channel);
            channels.back().filled_share = std::min(1 / step, 1.0);
        }
        rows_.start(Pass::last);
    }

    bool read(std::size_t count, SampleBlock& block) override {
        for (waiting = false; count > 0 && !waiting; --count) {
            const Row* row = rows_.next();
            if (row == nullptr) return finish(block);
            for (std::size_t i = 0; i < clocks_.size(); ++i) places_[i] = place_of(*row, i);
            for (std::size_t i = 0; i < lanes_.size(); ++i) {
                auto& [column, clock, resampler] = lanes_[i];
                if (!channels[i].wanted) continue;
                const double x = rows_.value(*row, column.index, column.likely);
                if (!std::isnan(x) || column.spacing == 1)
                    resampler.push(places_[clock], x, block[i]);
            }
            waiting = rows_.would_wait();
        }
        return true;
    }

private:
    struct Lane {
        ChannelColumn column;
        std::size_t clock;
        GridResampler resampler;
    };

    /// A gap is filled at once, so its length is limited.
    double place_of(const Row& row, std::size_t clock) {
        TimeColumn& column = clocks_[clock];
        const auto time = column.next(*table_, row.cells);
        if (!time) rows_.count_bad_cell(column.index(), true);
        const double place =
            (time.value_or(no_value) * column.unit().seconds - origin_s_) * frame_rate_hz;
        if ((place - furthest_) * real(lanes_.size()) > 1e7 ||
            place < last_places_[clock] - frame_rate_hz)
            throw InputError("{}: time in column {} jumps or runs backwards; --rate ignores it",
                             table_->place(row.number),
                             in_quotes(table_->columns()[column.index()].name));
        if (place > last_places_[clock]) last_places_[clock] = place;
        if (place > furthest_) furthest_ = place;
        return place;
    }

    bool finish(SampleBlock& block) {
        for (std::size_t i = 0; i < lanes_.size(); ++i) {
            if (channels[i].wanted)
                lanes_[i].resampler.finish(static_cast<std::size_t>(furthest_ + 1e-6) + 1,
                                           block[i]);
        }
        tell_gaps({}, clocks_[0].restarts(), warn_);
        rows_.finish(warn_);
        return false;
    }

    std::unique_ptr<Table> table_;
    MendedRows rows_;
    Warn warn_;
    std::vector<TimeColumn> clocks_;
    std::vector<Lane> lanes_;
    std::vector<double> places_;
    std::vector<double> last_places_;
    double origin_s_ = HUGE_VAL;
    double furthest_ = 0;
};

}  // namespace cuffless::host::detail
