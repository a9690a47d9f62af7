#pragma once

// `evaluate` from its arguments. These warn and show progress through `arguments.options`.

#include <span>
#include <string>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/options.hpp"
#include "cuffless/host/eval/outcome.hpp"
#include "cuffless/host/eval/subject.hpp"
#include "cuffless/host/jobs/arguments.hpp"

namespace cuffless::host::jobs {

/// The subjects refer to `arguments`. `given` are people who are not in files.
CUFFLESS_DECL std::vector<Subject> gather_subjects(const EvaluateArguments& arguments,
                                                   std::vector<Subject> given = {});

/// For `evaluate` and `splits_csv`.
CUFFLESS_DECL EvaluationOptions evaluation_options(const EvaluateArguments& arguments);

/// Runs the named methods, the tables of predictions and `own`; the default method only if there is
/// none of those.
CUFFLESS_DECL Evaluation run_protocol(const EvaluateArguments& arguments,
                                      std::span<const Subject> subjects,
                                      std::span<const Method> own = {});

/// Of the files that `--save` wrote, which are the inputs or in them.
CUFFLESS_DECL Evaluation merge_saved(const EvaluateArguments& arguments);

/// The recordings that it names, and the files of readings that may lie beside them.
CUFFLESS_DECL std::vector<std::string> inputs_of(const Evaluation& evaluation);

/// Finds out before the work, and not after it, that an output cannot be written.
CUFFLESS_DECL void check_outputs(const EvaluateArguments& arguments,
                                 std::vector<std::string> inputs);

/// Warns of the first 20 recordings that were not scored, and counts the rest.
CUFFLESS_DECL void report_failures(const Evaluation& evaluation, const Warn& warn);

/// Throws if nobody was scored, unless this is a part that had nobody to score.
CUFFLESS_DECL void require_someone(const Evaluation& evaluation,
                                   const EvaluateArguments& arguments);

/// The recordings of merged results, if they are still where they were.
CUFFLESS_DECL std::vector<Subject> subjects_at_hand(const Evaluation& evaluation,
                                                    const InputArguments& input);

}  // namespace cuffless::host::jobs

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/jobs/impl/evaluations.ipp"
#endif
