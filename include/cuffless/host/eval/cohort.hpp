#pragma once

// People to evaluate on, from files or from the simulator.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/labels.hpp"
#include "cuffless/host/io/read.hpp"
#include "cuffless/host/simulate/simulate.hpp"

namespace cuffless::host {
namespace detail {

/// A folder's files with those extensions and any .gz, but for cuff readings (.cuff.csv), in order;
/// anything else stands for itself.
CUFFLESS_DECL std::vector<std::filesystem::path> files_in(const std::filesystem::path& path,
                                                          const std::set<std::string>& extensions);

}  // namespace detail

CUFFLESS_DECL Subject recorded_subject(const std::filesystem::path& path,
                                       const ChannelNames& names = {},
                                       std::optional<double> rate_hz = {});

/// One person for each recording in the files and folders. One that is named twice counts once.
/// Groups come from a folder's groups.tsv, or else from a file's own numbers for its people.
CUFFLESS_DECL std::vector<Subject> find_subjects(std::span<const std::string> paths,
                                                 const ChannelNames& names = {},
                                                 std::optional<double> rate_hz = {},
                                                 const Warn& warn = ignore_warning);

/// People with seeds from that of the options upwards.
CUFFLESS_DECL std::vector<Subject> simulated_subjects(std::size_t count,
                                                      SimulationOptions options = {});

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/cohort.ipp"
#endif
