// The file whose time to compile is reported: the device half, and Landry's whole Monitor.

#include <cuffless/cuffless.hpp>

// NOLINTNEXTLINE(misc-use-internal-linkage): the compiler would then drop it
bool first_beat(cuffless::ImageBytes image, std::int32_t ecg, std::int32_t ppg) {
    static cuffless::FusionMonitor<float> monitor;
    return monitor.load(image) && monitor.push(ecg, ppg);
}
