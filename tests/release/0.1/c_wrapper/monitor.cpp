// The only C++ in the firmware. It needs no heap, exceptions or constructors at start-up.

#include "monitor.h"

#include <cuffless/cuffless.hpp>

namespace {

using cuffless::Q16;
static_assert(Q16(1).raw() == MONITOR_UNITS_PER_MMHG);

// NOLINTNEXTLINE(cert-err58-cpp): constinit runs nothing at start-up
constinit cuffless::PatMonitor<Q16> monitor;  // that of `cuffless fit --method pat`

MonitorPressure for_c(const cuffless::Pressure<Q16>& pressure) {
    return {pressure.value.raw(), pressure.low.raw(), pressure.high.raw()};
}

}  // namespace

const char* monitor_load(const uint8_t* image, size_t size) {
    const auto loaded = monitor.load({image, size});
    return loaded ? nullptr : message(loaded.error());
}

bool monitor_push(int32_t ecg, int32_t ppg, MonitorBeat* beat) {
    const auto found = monitor.push(ecg, ppg);
    if (!found) return false;
    *beat = {found->time_us, found->has_pressure(), for_c(found->systolic), for_c(found->diastolic),
             name(found->status)};
    return true;
}
