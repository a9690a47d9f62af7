#pragma once

// What a researcher says of their recordings: who belongs together, and what they were doing.

#include <array>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/outcome.hpp"
#include "cuffless/host/eval/subject.hpp"
#include "cuffless/host/io/file.hpp"

namespace cuffless::host {
namespace detail {

/// A cell without the quotes around it, and with each doubled quote within them made single.
CUFFLESS_DECL std::string label_in(std::string_view cell);

/// A list may name a recording by its path, its file, or its file without the extension.
CUFFLESS_DECL std::array<std::string, 3> aliases(const std::string& recording);

}  // namespace detail

/// Takes groups from a CSV or TSV file of two columns: the recording and its group.
CUFFLESS_DECL void assign_groups(std::span<Subject> subjects, const std::filesystem::path& path,
                                 const Warn& warn = ignore_warning);

/// From a CSV file of start_s, end_s and label, with the recording before them unless the ranges
/// are the same for all.
CUFFLESS_DECL std::vector<Activity> read_activities(const std::filesystem::path& path);

/// The evaluation cut down to each label of its activities. Those with no such beat are left out.
CUFFLESS_DECL std::map<std::string, Evaluation> by_activity(const Evaluation& whole);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/labels.ipp"
#endif
