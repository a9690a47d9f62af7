#include <cuffless/cuffless.hpp>

constinit cuffless::AutoMonitor<float, 125> monitor;  // or cuffless::Q16, with no FPU

void show(float systolic, float low, float high, const char* status);

bool start(cuffless::ImageBytes model) {  // from `cuffless fit` and `cuffless export`
    return static_cast<bool>(monitor.load(model));
}

void on_sample(std::int32_t ecg, std::int32_t ppg) {
    const auto beat = monitor.push(ecg, ppg);
    if (beat && beat->has_pressure())
        show(beat->systolic.value, beat->systolic.low, beat->systolic.high, name(beat->status));
}
