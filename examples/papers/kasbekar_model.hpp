#pragma once
// What in Kasbekar's program needs the trainers, which are slow to compile.

#include <cuffless/host/fit/importance.hpp>
#include <cuffless/host/method.hpp>
#include <span>
#include <vector>

namespace papers {

/// `Catch22Monitor`, but after a reading it gives the personalised model's answer as it stands.
cuffless::host::Method kasbekar_method();

cuffless::Pressures<std::vector<cuffless::host::Importance>> kasbekar_importances(
    std::span<const cuffless::host::Session> sessions, const cuffless::host::FitOptions& options);

}  // namespace papers
