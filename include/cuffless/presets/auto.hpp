#pragma once
#include "cuffless/core/prologue.inc"

#include "cuffless/features/pulse_shape.hpp"
#include "cuffless/fusion/covariance_intersection.hpp"
#include "cuffless/model/personalised.hpp"
#include "cuffless/model/ridge.hpp"
#include "cuffless/model/trend_member.hpp"
#include "cuffless/monitor/ecg_ppg_front_end.hpp"
#include "cuffless/monitor/monitor.hpp"
#include "cuffless/monitor/ppg_front_end.hpp"
#include "cuffless/presets/guided.hpp"
#include "cuffless/track/features.hpp"

namespace cuffless {

/// This library's own method.
template <Scalar T, int RateHz = 125>
using AutoMonitor =
    Monitor<T, EcgPpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
            detail::Guided<Personalised<TrendMember<BeatSummary, BeatWindow, 96, 3, 40>, Ridge>,
                           BeatContour>>;

/// The same on a PPG alone, where the shape of the pulse has to stand in for arrival time.
template <Scalar T, int RateHz = 125>
using AutoPpgMonitor =
    Monitor<T, PpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
            detail::Guided<
                Personalised<TrendMember<Upstroke, Joined<PulseWindow, detail::FilteredPulseShape>,
                                         96, 3, 40>,
                             Ridge>,
                PulseContour>>;

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
