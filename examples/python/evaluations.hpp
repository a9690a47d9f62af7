#pragma once

// `evaluate`, and what is made of its results.

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "cuffless/host/eval/evaluate.hpp"
#include "cuffless/host/eval/json.hpp"
#include "cuffless/host/eval/labels.hpp"
#include "cuffless/host/eval/saved.hpp"
#include "cuffless/host/eval/tables.hpp"
#include "cuffless/host/jobs/evaluations.hpp"
#include "cuffless/host/report/gather.hpp"
#include "cuffless/host/report/report.hpp"
#include "learners.hpp"
#include "long_job.hpp"

namespace binding {

using Subjects = std::vector<host::Subject>;

inline void add_evaluate_arguments(py::module_& module) {
    py::class_<host::Subject>(module, "Subject")
        .def(py::init([](const host::Session& session, const std::string& group, bool simulated) {
            const auto shared = std::make_shared<const host::Session>(session);
            return host::Subject{session.name,
                                 [shared](const host::Warn& /*warn*/) { return *shared; }, group,
                                 simulated};
        }));
    using Evaluate = jobs::EvaluateArguments;
    py::class_<Evaluate>(module, "EvaluateArguments")
        .def(py::init([](bool ppg_only, bool beats) {
            Evaluate arguments;
            arguments.given = {beats, ppg_only};
            return arguments;
        }))
        .def_readwrite("inputs", &Evaluate::inputs)
        .def_readwrite("input", &Evaluate::input)
        .def_readwrite("methods", &Evaluate::methods)
        .def_readwrite("predictions", &Evaluate::predictions)
        .def_readwrite("protocol", &Evaluate::protocol)
        .def_readwrite("calibration", &Evaluate::calibration_minutes)
        .def_readwrite("folds", &Evaluate::folds)
        .def_readwrite("groups", &Evaluate::groups)
        .def_readwrite("activities", &Evaluate::activities)
        .def_readwrite("people", &Evaluate::people)
        .def_readwrite("readings", &Evaluate::readings)
        .def_readwrite("every", &Evaluate::every_s)
        .def_readwrite("stayed_on", &Evaluate::stayed_on)
        .def_readwrite("scalar", &Evaluate::scalar)
        .def_readwrite("part", &Evaluate::part)
        .def_readwrite("parts", &Evaluate::parts)
        .def_readwrite("options", &Evaluate::options);
}

inline host::Exhibits exhibits_of(const host::Evaluation& evaluation, Subjects subjects,
                                  const jobs::InputArguments& input) {
    std::ranges::move(jobs::subjects_at_hand(evaluation, input), std::back_inserter(subjects));
    return host::gather_exhibits(evaluation, subjects);
}

inline void add_results(py::module_& module) {
    using host::Evaluation;
    py::class_<Evaluation>(module, "Evaluation")
        .def("text",
             [](const Evaluation& e) {
                 return e.empty() ? "" : host::results_table(e) + host::findings_text(e);
             })
        .def("empty", &Evaluation::empty)
        .def("csv", [](const Evaluation& e) { return host::results_csv(e); })
        .def("pairs", [](const Evaluation& e) { return host::pairs_csv(e); })
        .def("json", [](const Evaluation& e) { return host::results_json(e); })
        .def("inputs", jobs::inputs_of)
        .def("save",
             [](const Evaluation& e, const std::string& path) { host::save_results(path, e); })
        .def(
            "html",
            [](const Evaluation& e, const Subjects& subjects, const jobs::InputArguments& input) {
                return host::report_html(e, exhibits_of(e, subjects, input));
            },
            py::call_guard<py::gil_scoped_release>())
        .def(
            "plots",
            [](const Evaluation& e, const Subjects& subjects, const jobs::InputArguments& input,
               const std::string& folder) {
                host::write_plots(folder, e, exhibits_of(e, subjects, input));
            },
            py::call_guard<py::gil_scoped_release>());
}

inline host::Evaluation evaluate(jobs::EvaluateArguments arguments, const Subjects& given,
                                 const py::list& candidates, const py::object& listener) {
    std::vector<host::Method> own;
    for (const py::handle candidate : candidates)
        own.push_back(to_method(candidate, arguments.options.sd_threshold_mmhg));
    const auto work = [&](const host::FitOptions& options) {
        arguments.options = options;
        std::vector<host::Activity> activities;
        if (!arguments.activities.empty()) activities = host::read_activities(arguments.activities);
        host::Evaluation evaluation =
            jobs::run_protocol(arguments, jobs::gather_subjects(arguments, given), own);
        evaluation.activities = std::move(activities);
        jobs::report_failures(evaluation, options.warn);
        jobs::require_someone(evaluation, arguments);
        return evaluation;
    };
    return run(listener, work, arguments.options);
}

inline void add_evaluations(py::module_& module) {
    add_evaluate_arguments(module);
    add_results(module);
    module.def("evaluate", evaluate);
    module.def("splits", [](jobs::EvaluateArguments arguments, const Subjects& given,
                            const py::object& listener) {
        const auto work = [&](const host::FitOptions& options) {
            arguments.options = options;
            return host::splits_csv(jobs::gather_subjects(arguments, given),
                                    jobs::evaluation_options(arguments));
        };
        return run(listener, work, arguments.options);
    });
    module.def(
        "merge",
        [](const std::vector<std::string>& paths) {
            return host::merge_results(
                std::vector<std::filesystem::path>(paths.begin(), paths.end()));
        },
        py::call_guard<py::gil_scoped_release>());
}

}  // namespace binding
