#include "cuffless/host/fit/process_member.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/presets/all.hpp"
#include "methods.hpp"

std::vector<cuffless::host::Method> methods::processes() {
    using namespace cuffless;
    return {
        host::make_method<GprMonitor<float>, true>("gpr", "GprMonitor"),
        host::make_method<WfdMonitor<float>, true>("wfd", "WfdMonitor"),
    };
}
