#pragma once

// The estimates of a model that was fitted and run elsewhere.

#include <filesystem>
#include <span>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/protocol.hpp"
#include "cuffless/host/eval/subject.hpp"
#include "cuffless/host/method.hpp"

namespace cuffless::host {

/// A CSV of `recording,time_s,sbp,dbp` as a method for `evaluate`, named by the file's stem. A
/// column `method` with several names gives one for each. docs/evaluation.md has the other columns.
CUFFLESS_DECL std::vector<Method> read_predictions(const std::filesystem::path& path,
                                                   std::span<const Subject> subjects,
                                                   Protocol protocol = Protocol::ends,
                                                   const Warn& warn = ignore_warning);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/predictions.ipp"
#endif
