#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "cuffless/beat/timing.hpp"

namespace cuffless::detail {

/// The last few events of a detector, each with the ticks since it was reported.
template <class Event, std::size_t N>
class RecentEvents {
public:
    struct Entry {
        Event event{};
        Stopwatch since;
    };

    constexpr void tick(const std::optional<Event>& event) {
        for (Entry& entry : entries_) entry.since.tick();
        if (!event) return;
        for (std::size_t i = N - 1; i > 0; --i) entries_[i] = entries_[i - 1];
        entries_[0] = {*event, Stopwatch(0)};
    }

    /// 0 is the newest. An unused entry is as old as a `Stopwatch` goes.
    constexpr const Entry& operator[](std::size_t i) const { return entries_[i]; }

private:
    std::array<Entry, N> entries_{};
};

}  // namespace cuffless::detail
