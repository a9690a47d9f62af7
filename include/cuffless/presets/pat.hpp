#pragma once

#include "cuffless/model/pat.hpp"
#include "cuffless/presets/landry.hpp"

namespace cuffless {

/// Pressure from the logarithm of the pulse arrival time.
template <Scalar T, int RateHz = 125>
using PatMonitor = detail::LandryMonitor<T, RateHz, PatLog>;

}  // namespace cuffless
