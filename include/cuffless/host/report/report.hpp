#pragma once

// An evaluation as one HTML file that needs nothing else.

#include <string>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/outcome.hpp"
#include "cuffless/host/report/exhibits.hpp"

namespace cuffless::host {

/// `gather_exhibits`, in gather.hpp, makes the exhibits.
CUFFLESS_DECL std::string report_html(const Evaluation& evaluation, const Exhibits& exhibits = {});

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/report/impl/report.ipp"
#endif
