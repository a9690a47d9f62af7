#include "cuffless/host/fit/best_of.hpp"
#include "cuffless/host/fit/elastic_net.hpp"
#include "cuffless/host/fit/residual_network.hpp"
#include "cuffless/host/fit/trees.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/presets/catch22.hpp"
#include "methods.hpp"

std::vector<cuffless::host::Method> methods::kasbekar() {
    using namespace cuffless;
    return {host::make_method<Catch22Monitor<float>, true>("catch22", "Catch22Monitor")};
}
