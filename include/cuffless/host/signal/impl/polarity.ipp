#pragma once

#include <span>

#include "cuffless/host/signal/polarity.hpp"

namespace cuffless::host {

double rise_bias(std::span<const double> ppg, double rate_hz) {
    return detail::asymmetry<PpgBand>(ppg, rate_hz, [](const auto& x) { return x[0] - x[4]; }) +
           detail::crest_bias<PpgBand, 4>(ppg, rate_hz);
}

}  // namespace cuffless::host
