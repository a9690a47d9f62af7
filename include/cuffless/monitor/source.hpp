#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <cstdint>

#include "cuffless/beat/reading.hpp"
#include "cuffless/monitor/front_end.hpp"

namespace cuffless::detail {

/// A front end that finds its own sensors, and so must be told what a pause did to them.
template <class State>
concept FollowsSensors = requires(State& state) { state.pause(Placement::unknown); };

/// The first half of a pipeline: a front end, and the clock that its ticks drive.
template <Scalar T, FrontEnd<T> Front>
class Source {
    std::int64_t now_us_ = 0;
    bool has_rate_;

public:
    StateOf<Front, T> front;

    constexpr explicit Source(SampleRate rate)
        : has_rate_(rate.valid()), front(rate.valid() ? rate : SampleRate(analysis_rate_hz)) {}

    [[nodiscard]] constexpr bool has_rate() const { return has_rate_; }

    /// The time of the next sample.
    [[nodiscard]] constexpr std::int64_t now_us() const { return now_us_; }

    /// That of a beat's R peak, until the next frame.
    [[nodiscard]] constexpr std::int64_t time_of(const Heartbeat<T>& beat) const {
        return now_us_ - tick_us - ticks_to_us(beat.age_ticks);
    }

    constexpr void push(const Sensors& sensors, const Sample& sample, auto&& on_frame,
                        auto&& on_beat) {
        if (!has_rate_) [[unlikely]]
            return;
        const auto tick = [&](const Frame<T>& frame) {
            now_us_ += tick_us;
            on_frame(frame);
        };
        front.push(sensors, sample, tick, on_beat);
    }

    /// Forgets the signals, and sets the time of the next sample.
    constexpr void restart(std::int64_t time_us, Placement placement) {
        now_us_ = time_us;
        if constexpr (FollowsSensors<StateOf<Front, T>>) {
            front.pause(placement);
        } else {
            front.restart();
        }
    }
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
