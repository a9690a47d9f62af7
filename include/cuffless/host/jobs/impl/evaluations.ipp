#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/eval/cohort.hpp"
#include "cuffless/host/eval/evaluate.hpp"
#include "cuffless/host/eval/labels.hpp"
#include "cuffless/host/eval/predictions.hpp"
#include "cuffless/host/eval/saved.hpp"
#include "cuffless/host/jobs/checks.hpp"
#include "cuffless/host/jobs/evaluations.hpp"
#include "cuffless/host/jobs/methods.hpp"
#include "cuffless/host/jobs/models.hpp"
#include "cuffless/host/jobs/trackers.hpp"
#include "cuffless/host/readings.hpp"
#include "cuffless/host/track/fit_prior.hpp"

namespace cuffless::host::detail {

inline bool is_tracking(const jobs::EvaluateArguments& arguments) {
    return (!arguments.protocol.empty() &&
            facts_of(protocol_named(arguments.protocol)).for_trackers) ||
           std::ranges::count(arguments.methods, "track") > 0;
}

inline std::filesystem::path cuff_file_of(const std::filesystem::path& recording) {
    return recording.parent_path() / (recording_stem(recording) + ".cuff.csv");
}

inline std::vector<std::string> with_cuff_files(std::vector<std::string> recordings) {
    for (std::size_t i = recordings.size(); i-- > 0;)
        recordings.push_back(cuff_file_of(recordings[i]).string());
    return recordings;
}

inline void load_as_tracked(std::vector<Subject>& subjects,
                            const jobs::EvaluateArguments& arguments) {
    const auto& files = arguments.readings;
    for (std::size_t i = 0; i < subjects.size(); ++i) {
        const std::string& path = subjects[i].name;
        const std::filesystem::path readings =
            files.empty() ? cuff_file_of(path) : std::filesystem::path(files[i]);
        subjects[i].load = [&arguments, path, readings](const Warn& tell) {
            Session session = jobs::load_for_tracker(path, arguments.given, arguments.input, tell);
            if (!arguments.readings.empty() || std::filesystem::exists(readings))
                session.cuff_readings =
                    read_cuff_readings(readings, arguments.input.start, session.seconds(), tell);
            if (session.cuff_readings.empty() && session.abp.samples.empty() &&
                session.beats.empty())
                throw InputError(
                    "it has neither a pressure channel nor cuff readings; see --readings");
            return session;
        };
    }
}

inline void load_with_readings(std::vector<Subject>& subjects,
                               const jobs::EvaluateArguments& arguments) {
    for (std::size_t i = 0; i < arguments.readings.size(); ++i) {
        subjects[i].load = [&arguments, i, load = subjects[i].load](const Warn& tell) {
            Session session = load(tell);
            session.cuff_readings = read_cuff_readings(arguments.readings[i], arguments.input.start,
                                                       session.seconds(), tell);
            return session;
        };
    }
}

}  // namespace cuffless::host::detail

namespace cuffless::host::jobs {

std::vector<Subject> gather_subjects(const EvaluateArguments& arguments,
                                     std::vector<Subject> given) {
    const Warn& warn = arguments.options.warn;
    std::vector<Subject> subjects;
    if (!arguments.inputs.empty())
        subjects = find_subjects(arguments.inputs, arguments.input.channels,
                                 arguments.input.rate_hz, warn);
    std::erase_if(subjects, [&](const Subject& subject) {
        const auto is_subject = [&](const std::string& table) {
            std::error_code ignored;
            return std::filesystem::equivalent(subject.name, table, ignored);
        };
        return is_subject(arguments.groups) || is_subject(arguments.activities) ||
               std::ranges::any_of(arguments.predictions, is_subject);
    });
    if (!arguments.readings.empty() && arguments.readings.size() != subjects.size())
        throw InputError("there are {} recordings but {} files of readings; give one for each",
                         subjects.size(), arguments.readings.size());
    if (detail::is_tracking(arguments)) {
        detail::load_as_tracked(subjects, arguments);
    } else if (!arguments.tracker_flag.empty()) {
        throw InputError("{} is only for --method track", arguments.tracker_flag);
    } else {
        detail::load_with_readings(subjects, arguments);
    }
    std::ranges::move(given, std::back_inserter(subjects));
    if (!arguments.groups.empty()) assign_groups(subjects, arguments.groups, warn);
    const auto is_unnumbered = [](const Subject& subject) {
        return subject.group.empty() && detail::split_record(subject.name).second > 0;
    };
    if (arguments.groups.empty() && !arguments.options.same_person &&
        std::ranges::count_if(subjects, is_unnumbered) > 1)
        warn(
            "records with no person numbers are taken as different people, though neighbours in a "
            "file are often one; --groups keeps those together");
    const auto people = parse_people(arguments.people, subjects.size());
    for (auto next = people.begin(); Subject & subject : subjects) {
        if (arguments.options.same_person) subject.group = "one person";
        subject.load = [load = subject.load, person = *next++,
                        ppg_only = arguments.given.ppg_only](const Warn& tell) {
            Session session = load(tell);
            if (ppg_only) session.ecg = {};
            if (person.age_years != 0 || person.sex != Sex::unknown) session.person = person;
            return session;
        };
    }
    return subjects;
}

EvaluationOptions evaluation_options(const EvaluateArguments& arguments) {
    if (arguments.part > arguments.parts)
        throw InputError("there is no part {} of {}", arguments.part, arguments.parts);
    const bool tracking = detail::is_tracking(arguments);
    const Protocol usual = tracking ? Protocol::track : Protocol::ends;
    const Protocol protocol =
        arguments.protocol.empty() ? usual : protocol_named(arguments.protocol);
    if (arguments.stayed_on && protocol != Protocol::spots)
        throw InputError("--stayed-on is only for --protocol spots");
    return {.protocol = protocol,
            .calibration_s = 60 * arguments.calibration_minutes,
            .folds = arguments.folds,
            .part = arguments.part - 1,
            .parts = arguments.parts,
            .fit = arguments.options,
            .reading_every_s = arguments.every_s,
            .prior = arguments.prior.empty() ? Image{} : load_prior(arguments.prior),
            .fit_prior = arguments.fit_prior,
            .placement = placement_if(arguments.stayed_on),
            .fit_on_readings = !tracking && !arguments.readings.empty()};
}

Evaluation run_protocol(const EvaluateArguments& arguments, std::span<const Subject> subjects,
                        std::span<const Method> own) {
    const EvaluationOptions options = evaluation_options(arguments);
    std::vector<std::string> wanted = arguments.methods;
    if (wanted.empty() && own.empty() && arguments.predictions.empty())
        wanted.emplace_back(detail::is_tracking(arguments) ? "track" : methods::default_name);
    std::vector<Method> chosen;
    for (const std::string& name : wanted) {
        if (std::ranges::count(chosen, name, &Method::name) > 0) continue;
        chosen.push_back(name == "track" ? tracker_method(arithmetic_named(arguments.scalar))
                                         : methods::named(name));
    }
    const auto add = [&](std::span<const Method> others, std::string_view advice) {
        for (const Method& method : others) {
            if (std::ranges::count(chosen, method.name, &Method::name) > 0)
                throw InputError("two methods are named {}{}", detail::in_quotes(method.name),
                                 advice);
            chosen.push_back(method);
        }
    };
    add(own, "");
    for (const std::string& table : arguments.predictions)
        add(read_predictions(table, subjects, options.protocol, options.fit.warn),
            "; a table of predictions takes the name of its file");
    return evaluate(subjects, chosen, options);
}

Evaluation merge_saved(const EvaluateArguments& arguments) {
    std::vector<std::filesystem::path> files;
    for (const std::string& input : arguments.inputs)
        std::ranges::copy(detail::files_in(input, {".csv"}), std::back_inserter(files));
    check_outputs(arguments, {files.begin(), files.end()});
    Evaluation merged = merge_results(files);
    check_outputs(arguments, inputs_of(merged));
    return merged;
}

std::vector<std::string> inputs_of(const Evaluation& evaluation) {
    std::vector<std::string> names;
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        for (const Outcome& outcome : outcomes.people) names.push_back(outcome.person);
    }
    for (const auto& failure : evaluation.failures) names.push_back(failure.person);
    return detail::with_cuff_files(std::move(names));
}

void check_outputs(const EvaluateArguments& arguments, std::vector<std::string> inputs) {
    std::error_code ignored;
    inputs = detail::with_cuff_files(std::move(inputs));
    inputs.insert(inputs.end(), {arguments.groups, arguments.activities, arguments.prior});
    inputs.insert(inputs.end(), arguments.readings.begin(), arguments.readings.end());
    inputs.insert(inputs.end(), arguments.predictions.begin(), arguments.predictions.end());
    // A missing recording is reported with the others that fail.
    std::erase_if(inputs, [&](auto& input) {
        return input != "-" && !std::filesystem::exists(detail::resolve(input), ignored);
    });
    std::set<std::filesystem::path> outputs;
    for (const auto& output : {arguments.report, arguments.json, arguments.csv, arguments.save,
                               arguments.pairs, arguments.splits}) {
        if (output.empty()) continue;
        if (!outputs
                 .insert(
                     std::filesystem::weakly_canonical(std::filesystem::absolute(output), ignored))
                 .second)
            throw InputError("{} is given for two outputs", output);
        refuse_overwrite(output, inputs);
        if (!std::filesystem::is_other(output, ignored)) const OutputFile trial(output);
    }
    if (arguments.plots == "-") throw InputError("--plots takes a folder, not standard output");
    if (arguments.plots.empty()) return;
    std::filesystem::create_directory(arguments.plots, ignored);
    const OutputFile trial(std::filesystem::path(arguments.plots) / "methods-systolic.svg");
}

void report_failures(const Evaluation& evaluation, const Warn& warn) {
    const std::span failures = evaluation.failures;
    const std::size_t named = std::min<std::size_t>(failures.size(), 20);
    for (const auto& [person, method, reason] : failures.first(named)) {
        warn(detail::printable(fmt::format("{} is not scored{}{}: {}", person,
                                           method.empty() ? "" : " for ", method, reason)));
    }
    if (failures.size() > named)
        warn(fmt::format("and {} more are not scored; --json lists them all",
                         failures.size() - named));
}

void require_someone(const Evaluation& evaluation, const EvaluateArguments& arguments) {
    if (!evaluation.empty()) return;
    const bool too_short = facts_of(evaluation.protocol).personal &&
                           std::ranges::any_of(evaluation.failures, [](const Failure& f) {
                               return f.reason.starts_with("too little");
                           });
    if (arguments.parts == 1 || !evaluation.failures.empty())
        throw InputError(
            "no recording could be scored{}",
            too_short ? "; for recordings too short to calibrate on, try --protocol folds" : "");
    arguments.options.warn("there are more parts than people or folds, and this one has none");
}

std::vector<Subject> subjects_at_hand(const Evaluation& evaluation, const InputArguments& input) {
    std::vector<Subject> subjects;
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        for (const Outcome& outcome : outcomes.people) {
            if (detail::is_stored(detail::split_record(outcome.person).first))
                subjects.push_back(recorded_subject(outcome.person, input.channels, input.rate_hz));
        }
    }
    return subjects;
}

}  // namespace cuffless::host::jobs
