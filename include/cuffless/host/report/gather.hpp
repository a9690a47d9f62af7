#pragma once

// Reads a few of the recordings again, for a report's exhibits.

#include <span>

#include "cuffless/features/mrmr.hpp"
#include "cuffless/features/pulse_shape.hpp"
#include "cuffless/features/pulse_timing.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/subject.hpp"
#include "cuffless/host/eval/trial.hpp"
#include "cuffless/host/features.hpp"
#include "cuffless/host/report/exhibits.hpp"
#include "cuffless/monitor/ecg_ppg_front_end.hpp"
#include "cuffless/monitor/ppg_front_end.hpp"

namespace cuffless::host {

/// From up to 12 of the people scored, evenly spread. One who can no longer be read is passed over.
CUFFLESS_DECL Exhibits gather_exhibits(const Evaluation& evaluation,
                                       std::span<const Subject> subjects);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/report/impl/gather.ipp"
#endif
