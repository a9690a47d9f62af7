#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "cuffless/beat/timing.hpp"
#include "cuffless/core/delay_line.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless::detail {

/// The last few events of a detector, 0 the newest, each with the ticks since it was reported.
template <class Event, std::size_t N>
class RecentEvents {
public:
    static constexpr std::size_t capacity = N;

    constexpr void tick(const std::optional<Event>& event) {
        since_newest_.tick();
        if (!event) return;
        const std::size_t gap = since_newest_.elapsed();
        for (std::size_t i = N - 1; i > 0; --i)
            entries_[i] = {entries_[i - 1].event, entries_[i - 1].before_newest + gap};
        entries_[0] = {*event, 0};
        since_newest_ = Stopwatch(0);
    }

    constexpr const Event& operator[](std::size_t i) const { return entries_[i].event; }

    /// An unused entry is as old as a `Stopwatch` goes.
    [[nodiscard]] constexpr std::size_t since(std::size_t i) const {
        return std::min(entries_[i].before_newest + since_newest_.elapsed(), Stopwatch::limit);
    }

    /// The age that an event reported in its field `Age`, brought up to date.
    template <auto Age>
    [[nodiscard]] constexpr auto age(std::size_t i) const {
        const auto reported = entries_[i].event.*Age;
        return reported + decltype(reported)(since(i));
    }

    /// Whether that is at least a whole number of ticks. It costs less than `age`.
    template <auto Age>
    [[nodiscard]] constexpr bool has_age(std::size_t i, std::size_t least) const {
        auto reported = entries_[i].event.*Age;
        const auto whole = ScalarTraits<decltype(reported)>::whole(reported);
        return static_cast<std::size_t>(whole) + since(i) >= least;
    }

private:
    struct Entry {
        Event event{};
        std::size_t before_newest = 0;
    };

    Stopwatch since_newest_;
    std::array<Entry, N> entries_{};
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
