// The trainers of neural networks, compiled once: see detail/config.hpp.

#ifndef CUFFLESS_SEPARATE_COMPILATION
#error "compile this file, and all that include cuffless/host, with CUFFLESS_SEPARATE_COMPILATION"
#endif

#include "cuffless/host/fit/impl/ensemble.ipp"
#include "cuffless/host/fit/impl/mean_pressure.ipp"
#include "cuffless/host/fit/impl/narx.ipp"
#include "cuffless/host/fit/impl/residual_network.ipp"
#include "cuffless/host/fit/solvers/impl/adam.ipp"
#include "cuffless/host/fit/solvers/impl/levenberg_marquardt.ipp"
#include "cuffless/host/fit/solvers/impl/minibatch.ipp"
