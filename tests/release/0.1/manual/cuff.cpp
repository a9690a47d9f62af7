#include <cuffless/cuffless.hpp>

constinit cuffless::AutoMonitor<float> monitor;

const char* on_cuff(float systolic, float diastolic) {
    const auto taken = monitor.calibrate({systolic, diastolic});
    return taken ? "taken" : message(taken.error());
}
