#pragma once

// The interrupt only queues samples, and the main loop does the rest, so a beat's work never delays
// another interrupt.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include <atomic>
#include <cuffless/core/queue.hpp>

#include "board.hpp"

/// `Capacity` samples must outlast the slowest push.
template <std::size_t Capacity>
class MainLoop {
public:
    void on_sample_timer() {
        const auto sample = board::read_converters();
        if (!sample) {
            finished_ = true;
        } else if (!samples_.push(*sample)) {
            overrun_ = true;
        }
    }

    static void start(std::uint32_t rate_hz) {
        board::start_sample_timer(rate_hz);
        board::log("ticks_per_100000_instructions", time_known_loop());
    }

    /// Counts the cost of work other than a push, after `start`.
    void time(auto work) {
        const std::uint32_t start = board::clock_ticks();
        work();
        other_ticks_ += board::clock_ticks() - start;
    }

    /// Calls `before(count)` and `push(sample, on_beat)` for each sample, and sends the beats.
    template <class Beat>
    void run(auto before, auto push) {
        std::optional<Beat> beat;
        for (std::uint32_t count = 0; !overrun_; beat.reset()) {
            const bool last = finished_;
            const auto sample = samples_.pop();
            if (!sample) {
                if (last) break;
                board::wait_for_interrupt();
                continue;
            }
            before(count++);
            const std::uint32_t start = board::clock_ticks();
            push(*sample, [&](const Beat& found) { beat = found; });
            const std::uint32_t ticks = board::clock_ticks() - start;
            ticks_ += ticks;
            ticks_on_beats_ += beat && beat->has_pressure() ? ticks : 0;
            worst_ticks_ = std::max(worst_ticks_, ticks);
            if (beat) board::send(std::as_bytes(std::span(&*beat, 1)));
        }
    }

    /// Says what the pushes cost, in ticks of the processor's clock.
    [[noreturn]] void report_and_exit() const {
        board::log("ticks", ticks_);
        board::log("ticks_on_beats", ticks_on_beats_);
        board::log("other_ticks", other_ticks_);
        board::log("worst_ticks", worst_ticks_);
        board::log("stack_bytes", board::deepest_stack_bytes());
        if (overrun_) board::log("samples were lost: the main loop is too slow");
        board::exit(!overrun_);
    }

private:
    /// Times a loop of known length, so that the clock's ticks can be trusted as instructions.
    static std::uint32_t time_known_loop() {
        const std::uint32_t start = board::clock_ticks();
        board::spin(50'000);
        return board::clock_ticks() - start;
    }

    cuffless::Queue<cuffless::Sample, Capacity> samples_;
    std::atomic<bool> overrun_;
    std::atomic<bool> finished_;
    std::uint64_t ticks_ = 0;
    std::uint64_t ticks_on_beats_ = 0;
    std::uint32_t other_ticks_ = 0;
    std::uint32_t worst_ticks_ = 0;
};
