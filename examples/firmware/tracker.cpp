// A tracker on bare metal: it needs no model, and keeps what it learns across a reboot.
// It sends each beat, and then their mean.

#include <cstdint>
#include <span>

#include <cuffless/monitor/paced.hpp>
#include <cuffless/track/tracker.hpp>

#include "main_loop.hpp"

namespace {

#ifdef FLOATING_POINT
using Number = float;
#else
using Number = cuffless::Q16;
#endif

#ifdef PPG_ALONE
constexpr int rate_hz = 25;
using Tracker = cuffless::PpgTracker<Number, rate_hz>;
#else
constexpr int rate_hz = 125;
using Tracker = cuffless::EcgPpgTracker<Number, rate_hz>;
#endif

#ifdef PACED  // each beat's work is spread over the following samples
constinit cuffless::Paced<Tracker> tracker;
constexpr auto& controls = tracker;
#else
constinit Tracker tracker;
constexpr Tracker* controls = &tracker;
#endif

constinit MainLoop<32> main_loop;
constinit cuffless::SpanSummary<Number> check;

/// By number, as `message` would take 1.4 KiB of flash.
void report(const char* call, cuffless::Result<> result) {
    if (!result) board::log(call, static_cast<std::uint8_t>(result.error()));
}

/// Stands in for a cuff's radio: a reading every 40 s, which is 15 s old when it comes.
void poll_cuff(std::uint32_t count) {
    if (count % (40 * rate_hz) != 35 * rate_hz) return;
    const auto step = static_cast<int>(count / (40 * rate_hz));
    const auto taken =
        controls->calibrate({120 + 4 * step, 78 + step}, controls->now_us() - 15'000'000);
    report("calibrate", taken);
}

}  // namespace

void on_sample_timer() { main_loop.on_sample_timer(); }

void run_application() {
    constexpr int off_s = 60;  // a real device would ask its clock
    decltype(main_loop)::start(rate_hz);
    main_loop.time([] { report("restore", controls->restore(board::update_slot(), off_s)); });
    main_loop.run<cuffless::Beat<Number>>(poll_cuff, [](cuffless::Sample sample, auto on_beat) {
        tracker.push({&sample, 1}, [&](const cuffless::Beat<Number>& beat) {
            check.add(beat, tracker.scatter_mmhg());
            on_beat(beat);
        });
    });
    main_loop.time([] {
        const cuffless::Beat<Number> mean = check.mean();
        board::send(std::as_bytes(std::span(&mean, 1)));
        controls->save(board::store);
    });
    main_loop.report_and_exit();
}
