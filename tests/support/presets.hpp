#pragma once

#include <string>
#include <string_view>
#include <type_traits>

#include "cuffless/presets/all.hpp"

namespace test {

/// Calls `visit(name, std::type_identity<Monitor>{})` for every preset in the scalar T. The name is
/// that of its fitted model: the method's, with "-ppg" for a method's second preset.
template <class T>
void for_each_preset(auto visit) {
    std::string_view previous;
    cuffless::detail::for_each_preset([&]<class Preset>(Preset preset) {
        const std::string name =
            std::string(preset.method) + (preset.method == previous ? "-ppg" : "");
        previous = preset.method;
        visit(name, std::type_identity<typename Preset::template Monitor<T>>{});
    });
}

}  // namespace test
