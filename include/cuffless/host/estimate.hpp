#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/host/any_monitor.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/detail/sensor_checks.hpp"
#include "cuffless/host/provenance.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host {

struct EstimateOptions {
    /// Each reaches the Monitor at its time, so it never changes an earlier beat.
    std::vector<TimedReading> cuff_readings = {};
    /// If set, is given the waveform of a Monitor that has one.
    OnWave on_wave = nullptr;
    Warn warn = ignore_warning;
};

/// Runs a recording of any length through a fresh Monitor, a piece at a time. It never reads a
/// session's pressures.
class Estimation {
public:
    CUFFLESS_DECL Estimation(AnyMonitor& monitor, EstimateOptions options, OnBeat on_beat);

    /// The next piece, at the rate that the Monitor was opened with.
    CUFFLESS_DECL void push(const Session& piece);

    /// Brings out the beats that are still in the pipeline. They lack part of their signal, and are
    /// marked as such.
    CUFFLESS_DECL void finish();

private:
    CUFFLESS_DECL void feed(std::span<const Sample> samples);

    AnyMonitor& monitor_;
    EstimateOptions options_;
    OnBeat on_beat_;
    double rate_hz_ = analysis_rate_hz;
    double end_s_ = HUGE_VAL;
    std::size_t pushed_ = 0;
    std::size_t next_reading_ = 0;
    bool checked_ = false;
};

/// A whole session at once.
CUFFLESS_DECL std::vector<Beat<double>> estimate(AnyMonitor& monitor, const Session& session,
                                                 const EstimateOptions& options = {});

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/impl/estimate.ipp"
#endif
