#pragma once
// The presets by name. They are compiled once, for every program that needs one.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/features.hpp"
#include "cuffless/host/method.hpp"

namespace methods {

inline constexpr const char* default_name = "auto";

const std::vector<cuffless::host::Method>& all();
std::vector<std::string> names();

/// Each throws if there is no such method.
const cuffless::host::Method& named(std::string_view name);
const cuffless::host::Method& of_model(cuffless::ImageBytes model);

/// What `features --set` writes.
struct FeatureSet {
    std::string name;
    bool needs_ecg;
    std::span<const cuffless::FeatureName> columns;
    cuffless::host::FeatureColumns (*extract)(const cuffless::host::Session&);
};

const std::vector<FeatureSet>& feature_sets();

}  // namespace methods
