#pragma once

#include <string>
#include <tuple>

#include "cuffless/host/methods.hpp"
#include "support/simulated.hpp"

namespace test {

/// Calls `check(name, std::type_identity<Monitor>{})` for every preset in the scalar T.
template <class T>
void for_each_preset(auto check) {
    const auto visit = [&]<class Method>(Method method) {
        const std::string name(method.name);
        CAPTURE(name);
        check(name, std::type_identity<host::MonitorOf<Method, T>>{});
    };
    std::apply([&](auto... method) { (visit(method), ...); }, host::methods);
}

}  // namespace test
