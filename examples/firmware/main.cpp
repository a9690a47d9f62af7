// A blood-pressure monitor on bare metal, which runs a fitted model.

#include <cstdint>

#include <cuffless/monitor/paced.hpp>

#include "main_loop.hpp"
#include MODEL_HEADER  // from `cuffless export`

namespace {

using cuffless_model::Monitor;
constexpr std::uint32_t rate_hz = Monitor::FrontEndPolicy::rate.millihertz / 1000;

#ifdef PACED  // each beat's work is spread over the following samples
constinit cuffless::Paced<Monitor> monitor;
constexpr auto& controls = monitor;
#else
constinit Monitor monitor;
constexpr Monitor* controls = &monitor;
#endif

/// A quarter of a second outlasts the slowest push and the checksum of a new model. catch22 takes
/// far longer over a beat.
constexpr bool slow = std::same_as<Monitor, cuffless::Catch22Monitor<Monitor::Value, rate_hz>>;
constinit MainLoop<slow ? 128 : 32> main_loop;

/// A load that fails changes nothing, so the old model simply carries on.
void try_update() {
    const auto loaded = controls->load(board::update_slot());
    board::log(loaded ? "the new model is running" : message(loaded.error()));
}

void take_cuff_reading(int systolic, int diastolic) {
    const auto taken = controls->calibrate({Monitor::Value(systolic), Monitor::Value(diastolic)});
    if (!taken) board::log(message(taken.error()));
}

}  // namespace

void on_sample_timer() { main_loop.on_sample_timer(); }

void run_application() {
    if (const auto loaded = controls->load(cuffless_model::image); !loaded) {
        board::log(message(loaded.error()));
        board::exit(false);
    }
    // A real device would wait for word from its radio.
    const auto before = [](std::uint32_t count) {
        if (count == 60 * rate_hz) try_update();
        if (count == 90 * rate_hz) take_cuff_reading(126, 78);
    };
    decltype(main_loop)::start(rate_hz);
    main_loop.run<cuffless::Beat<Monitor::Value>>(
        before, [](cuffless::Sample sample, auto on_beat) { monitor.push({&sample, 1}, on_beat); });
    main_loop.report_and_exit();
}
