#include <fmt/format.h>

#include <set>

#include "common.hpp"
#include "cuffless/host/eval/cohort.hpp"
#include "cuffless/host/eval/evaluate.hpp"
#include "cuffless/host/eval/json.hpp"
#include "cuffless/host/eval/saved.hpp"
#include "cuffless/host/eval/tables.hpp"
#include "cuffless/host/report/gather.hpp"
#include "cuffless/host/report/report.hpp"

namespace cli {
namespace {

void check_outputs_against(const EvaluateArguments& arguments,
                           std::span<const host::Subject> subjects) {
    std::vector<std::string> names(subjects.size());
    std::ranges::transform(subjects, names.begin(), &host::Subject::name);
    check_outputs(arguments, names);
}

/// Those that hold results.
std::set<std::string> outputs_of(const EvaluateArguments& arguments) {
    std::set outputs{arguments.report, arguments.json,  arguments.csv,
                     arguments.save,   arguments.pairs, arguments.plots};
    outputs.erase("");
    return outputs;
}

void draw(const EvaluateArguments& arguments, const host::Evaluation& evaluation,
          std::span<const host::Subject> subjects) {
    show_progress("drawing the plots", 0);
    const host::Exhibits exhibits = host::gather_exhibits(evaluation, subjects);
    show_progress("", 1);
    if (!arguments.report.empty())
        host::write_file(arguments.report, host::report_html(evaluation, exhibits));
    if (!arguments.plots.empty()) host::write_plots(arguments.plots, evaluation, exhibits);
}

}  // namespace

void run(const EvaluateArguments& given) {
    EvaluateArguments arguments = given;
    arguments.options.progress = show_progress;
    arguments.options.warn = warn;
    std::vector<host::Activity> activities;
    if (!arguments.activities.empty()) activities = host::read_activities(arguments.activities);
    auto subjects = arguments.merge ? std::vector<host::Subject>{} : gather_subjects(arguments);
    if (!arguments.merge) check_outputs_against(arguments, subjects);
    if (!arguments.splits.empty()) {
        host::write_file(arguments.splits,
                         host::splits_csv(subjects, evaluation_options(arguments)));
        if (arguments.methods.empty() && arguments.predictions.empty() &&
            outputs_of(arguments).empty())
            return;
    }
    host::Evaluation evaluation =
        arguments.merge ? merge_saved(arguments) : run_protocol(arguments, subjects);
    evaluation.activities = std::move(activities);

    report_failures(evaluation, warn);
    // Even with nobody scored, so that the merged results list the failures.
    if (!arguments.save.empty()) host::save_results(arguments.save, evaluation);
    require_someone(evaluation, arguments);
    if (evaluation.empty()) return;
    if (!evaluation.activities.empty() && host::by_activity(evaluation).empty())
        warn(arguments.activities + ": no test beat lies in any of its ranges");

    if (!arguments.csv.empty()) host::write_file(arguments.csv, host::results_csv(evaluation));
    if (!arguments.json.empty()) host::write_file(arguments.json, host::results_json(evaluation));
    if (!arguments.pairs.empty()) host::write_file(arguments.pairs, host::pairs_csv(evaluation));
    if (!arguments.report.empty() || !arguments.plots.empty()) {
        if (arguments.merge) subjects = subjects_at_hand(evaluation, arguments.input);
        draw(arguments, evaluation, subjects);
    }
    const std::string text = host::results_table(evaluation) + host::findings_text(evaluation);
    if (arguments.splits == "-" || outputs_of(arguments).contains("-")) {
        fmt::print(stderr, "{}", text);
    } else {
        host::write_file("-", text);
    }
}

}  // namespace cli
