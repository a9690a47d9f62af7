#pragma once
#include "cuffless/core/prologue.inc"

// Rinkevičius's treatment of features that are missing or noisy.

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "cuffless/core/delay_line.hpp"
#include "cuffless/features/feature_set.hpp"
#include "cuffless/signal/statistics.hpp"

namespace cuffless {

/// Gives each `missing` value of a series that of the nearest beat which has one, or of the earlier
/// of two. It looks ahead, so it is for recordings; a Monitor has `WithMedian`.
template <Scalar T>
constexpr void fill_nearest(std::span<T> series) {
    for (std::size_t first = 0; first < series.size(); ++first) {
        std::size_t end = first;
        while (end < series.size() && series[end] == missing<T>) ++end;
        if (first == 0 && end == series.size()) return;
        for (std::size_t i = first; i < end; ++i) {
            const bool earlier = first > 0 && (end == series.size() || i - first < end - i);
            series[i] = series[earlier ? first - 1 : end];
        }
        first = end;
    }
}

/// For each beat, the median over `width_s` centred on it. It too looks ahead. Times rise, and the
/// workspace holds the most beats that any window has.
template <Scalar T>
constexpr Result<> centred_median(std::span<const T> times_s, std::span<const T> series, T width_s,
                                  std::span<T> medians, std::span<T> workspace) {
    if (series.size() != times_s.size() || medians.size() != series.size() || width_s < T{})
        return Error::bad_argument;
    const T reach = width_s * literal<T>(0.5);
    for (std::size_t i = 0, first = 0, end = 0; i < series.size(); ++i) {
        while (times_s[i] - times_s[first] > reach) ++first;
        while (end < series.size() && (end <= i || times_s[end] - times_s[i] <= reach)) ++end;
        if (end - first > workspace.size()) return Error::small_workspace;
        std::ranges::copy(series.subspan(first, end - first), workspace.begin());
        medians[i] = median_in_place(workspace.first(end - first));
    }
    return {};
}

/// A set with each missing feature held from the last beat that had it, and then the median of
/// that over the last `Seconds` of good beats. The median takes one value a second, which bounds
/// its memory at any heart rate.
template <class Features, std::size_t Seconds>
struct WithMedian {
    static constexpr SectionId id{"MEDN", Features::id, Seconds};
    static constexpr std::size_t count = 2 * Features::count;
    static constexpr bool undoes_high_pass = detail::UndoesHighPass<Features>;

    template <Scalar T>
    class State {
    public:
        constexpr State() { held_.fill(missing<T>); }

        constexpr void step(const Frame<T>& frame) { detail::feed(features_, frame); }

        constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            const auto now = features_.measure(beat);
            for (std::size_t i = 0; i < now.size(); ++i) {
                if (now[i] != missing<T>) held_[i] = now[i];
            }
            due_s_ -= beat.interval_s;
            while (due_s_ < T{}) {
                due_s_ += T(1);
                history_.push(held_);
                seen_ = std::min(seen_ + 1, Seconds);
            }

            std::array<T, count> x;
            for (std::size_t i = 0; i < now.size(); ++i) {
                std::array<T, Seconds> values;
                std::size_t known = 0;
                for (; known < seen_ && history_[known][i] != missing<T>; ++known)
                    values[known] = history_[known][i];
                x[i] = held_[i];
                x[now.size() + i] =
                    known == 0 ? held_[i] : median_in_place(std::span(values).first(known));
            }
            return x;
        }

    private:
        typename Features::template State<T> features_;
        std::array<T, Features::count> held_{};
        DelayLine<std::array<T, Features::count>, Seconds> history_;
        std::size_t seen_ = 0;
        T due_s_{};
    };
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
