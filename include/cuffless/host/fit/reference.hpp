#pragma once

#include <span>
#include <vector>

#include "cuffless/host/beats.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/statistics.hpp"

namespace cuffless::host {

/// The beats of an arterial line that can serve as the truth. It drops what no person has (a flush,
/// a zeroing), a jump from the neighbouring beats, and a damped line: one whose pulse has shrunk
/// far, or has shrunk from both ends, or has also slowed. Most of the line must be sound.
CUFFLESS_DECL std::vector<ReferenceBeat> trusted_beats(std::span<const ReferenceBeat> crests);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/reference.ipp"
#endif
