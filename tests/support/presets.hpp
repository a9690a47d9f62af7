#pragma once

#include <string>
#include <type_traits>

#include "cuffless/presets/all.hpp"

namespace test {

/// Calls `visit(name, std::type_identity<Monitor>{})` for every preset in the scalar T.
template <class T>
void for_each_preset(auto visit) {
    using namespace cuffless;
    visit("auto", std::type_identity<AutoMonitor<T>>{});
    visit("catch22", std::type_identity<Catch22Monitor<T>>{});
    visit("mean", std::type_identity<MeanMonitor<T>>{});
    visit("pat", std::type_identity<PatMonitor<T>>{});
    visit("narx", std::type_identity<NarxMonitor<T>>{});
    visit("ann", std::type_identity<AnnMonitor<T>>{});
    visit("fusion", std::type_identity<FusionMonitor<T>>{});
    visit("gpr", std::type_identity<GprMonitor<T>>{});
    visit("wfd", std::type_identity<WfdMonitor<T>>{});
}

}  // namespace test
