// Evaluation and the report, compiled once: see detail/config.hpp.

#ifndef CUFFLESS_SEPARATE_COMPILATION
#error "compile this file, and all that include cuffless/host, with CUFFLESS_SEPARATE_COMPILATION"
#endif

#include "cuffless/host/eval/impl/changes.ipp"
#include "cuffless/host/eval/impl/cohort.ipp"
#include "cuffless/host/eval/impl/confidence.ipp"
#include "cuffless/host/eval/impl/cuff_readings.ipp"
#include "cuffless/host/eval/impl/curves.ipp"
#include "cuffless/host/eval/impl/division.ipp"
#include "cuffless/host/eval/impl/evaluate.ipp"
#include "cuffless/host/eval/impl/findings.ipp"
#include "cuffless/host/eval/impl/json.ipp"
#include "cuffless/host/eval/impl/labels.ipp"
#include "cuffless/host/eval/impl/limits.ipp"
#include "cuffless/host/eval/impl/metrics.ipp"
#include "cuffless/host/eval/impl/predictions.ipp"
#include "cuffless/host/eval/impl/rank_tests.ipp"
#include "cuffless/host/eval/impl/saved.ipp"
#include "cuffless/host/eval/impl/shape_tests.ipp"
#include "cuffless/host/eval/impl/split_table.ipp"
#include "cuffless/host/eval/impl/splits.ipp"
#include "cuffless/host/eval/impl/spots.ipp"
#include "cuffless/host/eval/impl/tables.ipp"
#include "cuffless/host/eval/impl/trial.ipp"
#include "cuffless/host/report/impl/report.ipp"
