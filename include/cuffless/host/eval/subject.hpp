#pragma once

#include <functional>
#include <string>

#include "cuffless/host/session.hpp"

namespace cuffless::host {

/// A person to evaluate on. Their recording is loaded only when it is needed.
struct Subject {
    std::string name;
    std::function<Session(const Warn&)> load;
    /// Those who may be one person share a group, which is never split. Empty for one of their own.
    std::string group = {};
    bool simulated = false;
};

}  // namespace cuffless::host
