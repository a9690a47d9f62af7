#pragma once
#include "cuffless/core/prologue.inc"

#include "cuffless/features/catch22_set.hpp"
#include "cuffless/features/pulse_shape.hpp"
#include "cuffless/features/pulse_timing.hpp"
#include "cuffless/fusion/covariance_intersection.hpp"
#include "cuffless/model/imported.hpp"
#include "cuffless/monitor/ecg_ppg_front_end.hpp"
#include "cuffless/monitor/monitor.hpp"
#include "cuffless/uncertainty/conformal.hpp"

namespace cuffless {
namespace detail {

// Room for scikit-learn's default MLPRegressor and GradientBoostingRegressor, within 64 KiB.
using ImportedNetwork = Perceptron<4608, 128>;
using ImportedForest = Forest<1536>;

using ImportedEstimator = ImportedRegression<BestOf<ImportedNetwork, ImportedForest>, PulseShape,
                                             PulseTiming, Catch22Features>;
using ImportedMember = WithInterval<ImportedEstimator, Conformal<>>;

}  // namespace detail

/// A linear model, a small network or a sum of trees that was trained in Python.
template <Scalar T, int RateHz = 125>
using ImportedMonitor = Monitor<T, EcgPpgFrontEnd<RateHz>, CovarianceIntersection<InverseVariance>,
                                detail::ImportedMember>;

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
