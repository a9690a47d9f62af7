#pragma once

// An evaluation as one HTML file that needs nothing else, and its plots as SVG files.

#include <filesystem>
#include <string>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/outcome.hpp"
#include "cuffless/host/report/exhibits.hpp"

namespace cuffless::host {

/// `gather_exhibits`, in gather.hpp, makes the exhibits.
CUFFLESS_DECL std::string report_html(const Evaluation& evaluation, const Exhibits& exhibits = {});

/// Writes each plot of that report into a folder, which is made if need be, as an SVG file that
/// stands alone, such as `auto-bland-altman-systolic.svg`.
CUFFLESS_DECL void write_plots(const std::filesystem::path& folder, const Evaluation& evaluation,
                               const Exhibits& exhibits = {});

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/report/impl/report.ipp"
#endif
