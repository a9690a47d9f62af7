#pragma once

// Which way up a signal is.

#include <span>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/signal/counts.hpp"

namespace cuffless::host {

/// Above 0 for an upright PPG, which rises faster than it falls or, where a monitor's high-pass has
/// evened those out, has crests sharper than its troughs. Most are from 0.1 to 0.5.
CUFFLESS_DECL double rise_bias(std::span<const double> ppg, double rate_hz);

/// Above 0 where the QRS complex points up, however tall the T wave, or where an R wave is followed
/// by an S wave of its size. Most are near 0.3 or -0.3.
CUFFLESS_DECL double qrs_bias(std::span<const double> ecg, double rate_hz);

namespace detail {

/// `rise_bias`, leaning towards upside down for what looks like raw light. That settles a short or
/// a symmetric pulse.
CUFFLESS_DECL double ppg_bias(std::span<const double> ppg, double rate_hz);

}  // namespace detail

/// -1 for a signal whose bias shows it to be upside down. One that is nearly symmetric is left.
constexpr int polarity(double bias) { return bias < -0.05 ? -1 : 1; }

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/signal/impl/polarity.ipp"
#endif
