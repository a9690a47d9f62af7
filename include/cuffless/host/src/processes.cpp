// Gaussian processes, and the other kernel methods, compiled once: see detail/config.hpp.

#ifndef CUFFLESS_SEPARATE_COMPILATION
#error "compile this file, and all that include cuffless/host, with CUFFLESS_SEPARATE_COMPILATION"
#endif

#include "cuffless/host/fit/impl/process_member.ipp"
#include "cuffless/host/fit/impl/ridge.ipp"
#include "cuffless/host/fit/impl/svm_bank.ipp"
#include "cuffless/host/fit/impl/trend_member.ipp"
#include "cuffless/host/fit/solvers/impl/centres.ipp"
#include "cuffless/host/fit/solvers/impl/kernel_matrices.ipp"
#include "cuffless/host/fit/solvers/impl/kernel_ridge.ipp"
#include "cuffless/host/fit/solvers/impl/one_class_svm.ipp"
#include "cuffless/host/fit/solvers/impl/process_posterior.ipp"
