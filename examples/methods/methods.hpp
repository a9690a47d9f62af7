#pragma once
// The presets by name. They are compiled once, a family to a file, for every program that needs
// one.

#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/method.hpp"

namespace methods {

inline constexpr const char* default_name = "auto";

const std::vector<cuffless::host::Method>& all();
std::vector<std::string> names();

/// Each throws if there is no such method.
const cuffless::host::Method& named(std::string_view name);
const cuffless::host::Method& of_model(cuffless::ImageBytes model);

std::vector<cuffless::host::Method> own();
std::vector<cuffless::host::Method> landry();
std::vector<cuffless::host::Method> processes();
std::vector<cuffless::host::Method> kasbekar();

}  // namespace methods
