// The jobs of the program and the Python module, compiled once: see detail/config.hpp.

#ifndef CUFFLESS_SEPARATE_COMPILATION
#error "compile this file, and all that include cuffless/host, with CUFFLESS_SEPARATE_COMPILATION"
#endif

#include "cuffless/host/jobs/impl/checks.ipp"
#include "cuffless/host/jobs/impl/cuff_feed.ipp"
#include "cuffless/host/jobs/impl/evaluations.ipp"
#include "cuffless/host/jobs/impl/features.ipp"
#include "cuffless/host/jobs/impl/models.ipp"
#include "cuffless/host/jobs/impl/streaming.ipp"
#include "cuffless/host/jobs/impl/trackers.ipp"
