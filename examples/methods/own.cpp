#include "cuffless/host/fit/ridge.hpp"
#include "cuffless/host/fit/trend_member.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/presets/all.hpp"
#include "methods.hpp"

std::vector<cuffless::host::Method> methods::own() {
    using namespace cuffless;
    return {host::with_or_without_ecg(
        host::make_method<AutoMonitor<float>, true>("auto", "AutoMonitor"),
        host::make_method<AutoPpgMonitor<float>, true>("auto", "AutoPpgMonitor"))};
}
