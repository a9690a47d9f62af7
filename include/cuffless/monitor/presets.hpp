#pragma once

// The Monitor behind each `--method`. A model fitted as one opens in it at any sensor rate.

#include "cuffless/features/pulse_shape.hpp"
#include "cuffless/features/pulse_timing.hpp"
#include "cuffless/features/smoothing.hpp"
#include "cuffless/fusion/covariance_intersection.hpp"
#include "cuffless/model/beat_network.hpp"
#include "cuffless/model/constant_mean.hpp"
#include "cuffless/model/narx.hpp"
#include "cuffless/model/pat.hpp"
#include "cuffless/model/personalised.hpp"
#include "cuffless/model/ridge.hpp"
#include "cuffless/monitor/catch22_monitor.hpp"
#include "cuffless/monitor/ecg_ppg_front_end.hpp"
#include "cuffless/monitor/monitor.hpp"
#include "cuffless/monitor/ppg_front_end.hpp"
#include "cuffless/uncertainty/one_class_bank.hpp"
#include "cuffless/uncertainty/process_member.hpp"
#include "cuffless/uncertainty/trend_member.hpp"

namespace cuffless {
namespace detail {

template <Scalar T, int RateHz, class... Estimators>
using LandryMonitor = Monitor<T, EcgPpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
                              WithInterval<Estimators, OneClassBank<48>>...>;

using TrendNetwork = BeatNetwork<WithTrend<Joined<BeatSummary, BeatWindow>, 8>, 6, 5>;

}  // namespace detail

template <Scalar T, int RateHz = 125>
using MeanMonitor = Monitor<T, EcgPpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
                            WithInterval<ConstantMean, ConstantInterval>>;

template <Scalar T, int RateHz = 125>
using PatMonitor = detail::LandryMonitor<T, RateHz, PatLog>;

template <Scalar T, int RateHz = 125>
using NarxMonitor = detail::LandryMonitor<T, RateHz, Narx<19, 20, 5>>;

template <Scalar T, int RateHz = 125>
using AnnMonitor = detail::LandryMonitor<T, RateHz, detail::TrendNetwork>;

template <Scalar T, int RateHz = 125>
using FusionMonitor =
    detail::LandryMonitor<T, RateHz, Narx<19, 20, 5>, detail::TrendNetwork, PatLog>;

/// Rinkevičius: one person, and a PPG alone.
template <Scalar T, int RateHz = 125>
using GprMonitor = Monitor<T, PpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
                           ProcessMember<WithMedian<Joined<PulseShape, Upstroke>, 20>,
                                         Sum<SquaredExponential<>, LinearKernel>, 48>>;

/// Lee: many people.
template <Scalar T, int RateHz = 125>
using WfdMonitor =
    Monitor<T, EcgPpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
            ProcessMember<PulseTiming, SquaredExponential<>, 48, Selection::weighted>>;

/// This library's own method.
template <Scalar T, int RateHz = 125>
using AutoMonitor = Monitor<T, EcgPpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
                            Personalised<TrendMember<BeatSummary, BeatWindow, 96, 3, 40>, Ridge>>;

/// The same on a PPG alone, where the shape of the pulse has to stand in for arrival time.
template <Scalar T, int RateHz = 125>
using AutoPpgMonitor =
    Monitor<T, PpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
            Personalised<TrendMember<Upstroke, Joined<PulseWindow, PulseShape>, 96, 3, 40>, Ridge>>;

}  // namespace cuffless
