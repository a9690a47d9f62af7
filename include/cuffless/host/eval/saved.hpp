#pragma once

// An evaluation's beats as a file, so that many jobs can each do a part and one can merge them.
//
// It is a CSV whose first cell says what a row is. A `person` row owns the rows after it.

#include <filesystem>
#include <span>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/outcome.hpp"
#include "cuffless/host/io/file.hpp"

namespace cuffless::host {

/// All but the activities, which can be given after merging. Such files may be joined end to end.
CUFFLESS_DECL void save_results(const std::filesystem::path& path, const Evaluation& evaluation);

/// Throws if the parts differ in protocol, or hold one method on one person twice.
CUFFLESS_DECL Evaluation merge_results(std::span<const std::filesystem::path> paths);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/saved.ipp"
#endif
