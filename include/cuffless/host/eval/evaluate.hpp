#pragma once

// Runs a protocol for several methods on a cohort.

#include <span>
#include <string>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/options.hpp"
#include "cuffless/host/eval/splits.hpp"
#include "cuffless/host/eval/subject.hpp"

namespace cuffless::host {

/// No fit sees the test side. A person on whom a method fails is listed among the failures. A
/// method with `predict` and no `fit` is only tested, and suits every protocol.
CUFFLESS_DECL Evaluation evaluate(std::span<const Subject> subjects,
                                  std::span<const Method> methods,
                                  const EvaluationOptions& options = {});

/// How `evaluate` divides these subjects, for a model that is fitted elsewhere. The columns are
/// `fold,recording,group,role,start_s,end_s,sbp,dbp`, and each fold is one model. The role is
/// `train` or `test` for a stretch, and `reading` for a cuff reading that the model is given.
CUFFLESS_DECL std::string splits_csv(std::span<const Subject> subjects,
                                     const EvaluationOptions& options = {});

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/evaluate.ipp"
#include "cuffless/host/eval/impl/split_table.ipp"
#endif
