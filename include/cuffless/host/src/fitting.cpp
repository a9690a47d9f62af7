// Calibration, and the remaining trainers, compiled once: see detail/config.hpp.

#ifndef CUFFLESS_SEPARATE_COMPILATION
#error "compile this file, and all that include cuffless/host, with CUFFLESS_SEPARATE_COMPILATION"
#endif

#include "cuffless/host/fit/impl/alignment.ipp"
#include "cuffless/host/fit/impl/calibration.ipp"
#include "cuffless/host/fit/impl/cuff.ipp"
#include "cuffless/host/fit/impl/elastic_net.ipp"
#include "cuffless/host/fit/impl/fit.ipp"
#include "cuffless/host/fit/impl/folds.ipp"
#include "cuffless/host/fit/impl/linear.ipp"
#include "cuffless/host/fit/impl/options.ipp"
#include "cuffless/host/fit/impl/reference.ipp"
#include "cuffless/host/fit/impl/regression.ipp"
#include "cuffless/host/fit/impl/simulated_readings.ipp"
#include "cuffless/host/fit/impl/tables.ipp"
#include "cuffless/host/fit/impl/trainer.ipp"
#include "cuffless/host/fit/impl/trees.ipp"
#include "cuffless/host/fit/impl/validation.ipp"
#include "cuffless/host/fit/solvers/impl/boosting.ipp"
#include "cuffless/host/fit/solvers/impl/coordinate_descent.ipp"
#include "cuffless/host/fit/solvers/impl/selection.ipp"
