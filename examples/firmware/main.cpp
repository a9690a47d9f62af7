// A blood-pressure monitor on bare metal. The interrupt only queues samples; the main loop does
// the rest, so a beat's work never delays another interrupt.

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "board.hpp"
#include MODEL_HEADER  // from `cuffless export`

namespace {

using cuffless_model::Monitor;
constexpr std::uint32_t rate_hz = Monitor::FrontEndPolicy::rate.millihertz / 1000;

constinit Monitor monitor;

/// A quarter of a second outlasts the slowest push and the checksum of a new model. catch22 takes
/// far longer over a beat.
constexpr bool slow = std::same_as<Monitor, cuffless::Catch22Monitor<Monitor::Value, rate_hz>>;
constinit cuffless::Queue<cuffless::Sample, slow ? 128 : 32> samples;
std::atomic<bool> overrun;
std::atomic<bool> finished;

/// What the pushes cost, in ticks of the processor's clock.
struct Meter {
    std::uint64_t total = 0;
    std::uint64_t on_beats = 0;
    std::uint32_t worst = 0;

    void add(std::uint32_t ticks, bool beat) {
        total += ticks;
        on_beats += beat ? ticks : 0;
        worst = std::max(worst, ticks);
    }
};

/// A load that fails changes nothing, so the old model simply carries on.
void try_update() {
    const auto loaded = monitor.load(board::update_slot());
    board::log(loaded ? "the new model is running" : message(loaded.error()));
}

void take_cuff_reading(int systolic, int diastolic) {
    const auto taken = monitor.calibrate({Monitor::Value(systolic), Monitor::Value(diastolic)});
    if (!taken) board::log(message(taken.error()));
}

/// Times a loop of known length, so that the clock's ticks can be trusted as instructions.
std::uint32_t time_known_loop() {
    std::uint32_t turns = 50'000;
    const std::uint32_t start = board::clock_ticks();
    asm volatile(".syntax unified\n 1: subs %0, #1\n bne 1b" : "+l"(turns)::"cc");
    return board::clock_ticks() - start;
}

}  // namespace

void on_sample_timer() {
    const auto sample = board::read_converters();
    if (!sample) {
        finished = true;
    } else if (!samples.push(*sample)) {
        overrun = true;
    }
}

void run_application() {
    if (const auto loaded = monitor.load(cuffless_model::image); !loaded) {
        board::log(message(loaded.error()));
        board::exit(false);
    }
    board::start_sample_timer(rate_hz);
    board::log("ticks_per_100000_instructions", time_known_loop());

    Meter meter;
    for (std::uint32_t count = 0; !overrun;) {
        const bool last = finished;
        const auto sample = samples.pop();
        if (!sample) {
            if (last) break;
            board::wait_for_interrupt();
            continue;
        }
        // A real device would wait for word from its radio.
        if (count == 60 * rate_hz) try_update();
        if (count++ == 90 * rate_hz) take_cuff_reading(126, 78);

        const std::uint32_t start = board::clock_ticks();
        std::optional<cuffless::Beat<Monitor::Value>> beat;
        monitor.push({&*sample, 1}, [&](const auto& found) { beat = found; });
        meter.add(board::clock_ticks() - start, beat && beat->has_pressure());
        if (beat) board::send(std::as_bytes(std::span(&*beat, 1)));
    }
    board::log("ticks", meter.total);
    board::log("ticks_on_beats", meter.on_beats);
    board::log("worst_ticks", meter.worst);
    board::log("stack_bytes", board::deepest_stack_bytes());
    if (overrun) board::log("samples were lost: the main loop is too slow");
    board::exit(!overrun);
}
