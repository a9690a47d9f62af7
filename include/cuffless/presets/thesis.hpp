#pragma once
#include "cuffless/core/prologue.inc"

// The other models of Landry's thesis. docs/thesis.md says where each departs from it.

#include <cstddef>

#include "cuffless/model/beat_network.hpp"
#include "cuffless/model/corrected_narx.hpp"
#include "cuffless/model/mean_pressure.hpp"
#include "cuffless/model/pat.hpp"
#include "cuffless/monitor/ppg_front_end.hpp"
#include "cuffless/presets/landry.hpp"

namespace cuffless {
namespace detail {

template <Taps Ecg, Taps Ppg>
using LongNarx = WithWaveformMean<Narx<100, 10, 5, NarxInputs{Ecg, Ppg, 1}>>;

using TwoLayerNarx = Narx<19, 40, 5, NarxInputs{}, 2>;

template <std::size_t Hidden, std::size_t Layers>
using WindowNetworks =
    WithMeanNetwork<BeatNetwork<BeatWindow, Hidden, 5, Layers>, BeatWindow, Hidden, 5, Layers>;

template <Scalar T, int RateHz, class E>
using OffsetMonitor =
    BasicMonitor<T, EcgPpgFrontEnd<RateHz>, CuffCalibration<OnePointOffset>,
                 CovarianceIntersection<InverseVariance>, WithInterval<E, OneClassBank<48>>>;

}  // namespace detail

/// Any of the arrival-time models; `PatMonitor` is the logarithm at half rise.
template <Scalar T, PatLaw Law, ArrivalPoint Point, int RateHz = 125>
using PatLawMonitor = detail::LandryMonitor<T, RateHz, Pat<Law, Point>>;

// Chapter 3: 0.8 s of signal at 125 Hz.

/// The PPG still times and vets each beat.
template <Scalar T, int RateHz = 125>
using EcgNarxMonitor = detail::LandryMonitor<T, RateHz, detail::LongNarx<Taps::plain, Taps::none>>;

template <Scalar T, int RateHz = 125>
using PpgNarxMonitor =
    Monitor<T, PpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
            WithInterval<detail::LongNarx<Taps::none, Taps::plain>, OneClassBank<48>>>;

template <Scalar T, int RateHz = 125>
using EcgPpgNarxMonitor =
    detail::LandryMonitor<T, RateHz, detail::LongNarx<Taps::plain, Taps::plain>>;

// Chapter 4: neither signal z-normalised, and both. `NarxMonitor` normalises the PPG alone.

template <Scalar T, int RateHz = 125>
using PlainNarxMonitor =
    detail::LandryMonitor<T, RateHz, Narx<19, 20, 5, NarxInputs{Taps::plain, Taps::plain}>>;

template <Scalar T, int RateHz = 125>
using NormalisedNarxMonitor =
    detail::LandryMonitor<T, RateHz,
                          Narx<19, 20, 5, NarxInputs{Taps::z_normalised, Taps::z_normalised}>>;

// Chapter 6: mean pressure. That chapter takes no cuff reading, so these borrow chapter 4's offset.

/// NARX_pop if it is fitted to many people, and NARX_sub if to one.
template <Scalar T, int RateHz = 125>
using DeepNarxMonitor = detail::OffsetMonitor<T, RateHz, WithWaveformMean<detail::TwoLayerNarx>>;

/// NARX_corr.
template <Scalar T, int RateHz = 125>
using CorrectedNarxMonitor =
    detail::OffsetMonitor<T, RateHz, WithWaveformMean<CorrectedNarx<detail::TwoLayerNarx, 10, 5>>>;

/// ANN_pop.
template <Scalar T, int RateHz = 125>
using DeepAnnMonitor = detail::OffsetMonitor<T, RateHz, detail::WindowNetworks<40, 2>>;

/// ANN_sub.
template <Scalar T, int RateHz = 125>
using ShallowAnnMonitor = detail::OffsetMonitor<T, RateHz, detail::WindowNetworks<20, 1>>;

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
