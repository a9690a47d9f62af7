#include "cuffless/host/fit/beat_network.hpp"
#include "cuffless/host/fit/linear.hpp"
#include "cuffless/host/fit/narx.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/presets/all.hpp"
#include "methods.hpp"

std::vector<cuffless::host::Method> methods::landry() {
    using namespace cuffless;
    return {
        host::make_method<MeanMonitor<float>, true>("mean", "MeanMonitor"),
        host::make_method<PatMonitor<float>, true>("pat", "PatMonitor"),
        host::make_method<NarxMonitor<float>, true>("narx", "NarxMonitor"),
        host::make_method<AnnMonitor<float>, true>("ann", "AnnMonitor"),
        host::make_method<FusionMonitor<float>, true>("fusion", "FusionMonitor"),
    };
}
