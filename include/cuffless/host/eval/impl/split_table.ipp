#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/eval/division.hpp"
#include "cuffless/host/eval/evaluate.hpp"
#include "cuffless/host/eval/spots.hpp"
#include "cuffless/host/eval/tables.hpp"

namespace cuffless::host {

namespace detail {

/// Stretches that hold each test beat from its R peak to its systolic peak, and no training beat.
inline std::vector<TimeRange> test_ranges(const Division::Entry& entry, Protocol protocol) {
    const Trial& trial = *entry.trial;
    const bool spots = protocol == Protocol::spots;
    const double before_s =
        spots ? check_s / 2 : std::max(0.5 * trial.interval_s, peak_to_systole_s + 0.01);
    const double after_s = spots ? check_s / 2 : 0.2 * trial.interval_s;
    const auto training_before = [&](double time_s) {
        return std::ranges::lower_bound(trial.calibration_beats, time_s, {}, &TrueBeat::time_s);
    };
    std::vector<TimeRange> ranges;
    for (const TrueBeat& beat : trial.test) {
        const TimeRange own{std::max(beat.time_s - before_s, 0.0),
                            std::min(beat.time_s + after_s, entry.seconds)};
        if (spots || ranges.empty() ||
            training_before(ranges.back().to_s) < training_before(beat.time_s))
            ranges.push_back(own);
        ranges.back().to_s = own.to_s;
    }
    return ranges;
}

inline std::vector<TimeRange> training_ranges(const Division::Entry& entry, Protocol protocol) {
    if (facts_of(protocol).for_trackers) return {};
    if (facts_of(protocol).personal && protocol != Protocol::sessions)
        return entry.trial->calibration;
    std::vector<TimeRange> ranges{{0, entry.seconds}};
    if (protocol != Protocol::leaky_beats) return ranges;
    for (const TimeRange test : test_ranges(entry, protocol)) {
        ranges.back().to_s = test.from_s;
        ranges.push_back({test.to_s, entry.seconds});
    }
    std::erase_if(ranges, [](TimeRange range) { return range.to_s <= range.from_s; });
    return ranges;
}

inline std::string split_rows(std::size_t fold, const Subject& subject,
                              const Division::Entry& entry, Protocol protocol, bool tested) {
    const std::string start = fmt::format("{},{},{}", fold + 1, spreadsheet_text(subject.name),
                                          spreadsheet_text(subject.group));
    std::string text;
    if (tested) {
        for (const auto& [time_s, mmhg] : entry.trial->cuff_readings)
            text += fmt::format("{0},reading,{1:.3f},{1:.3f},{2:.4f},{3:.4f}\n", start, time_s,
                                mmhg.systolic, mmhg.diastolic);
    }
    for (const auto [from_s, to_s] : (tested ? test_ranges : training_ranges)(entry, protocol))
        text +=
            fmt::format("{},{},{:.3f},{:.3f},,\n", start, tested ? "test" : "train", from_s, to_s);
    return text;
}

inline std::string personal_splits(Division& division, std::span<const Subject> subjects,
                                   const EvaluationOptions& options) {
    const std::vector<Indices> people = division.people();
    std::vector<std::string> texts(people.size());
    run_stage(options.fit, "dividing", people.size(), [&](std::size_t job) {
        const CohortFold fold = division.personal_fold(people[job]);
        for (const bool tested : {false, true}) {
            for (const std::size_t i : tested ? fold.tested : fold.training) {
                if (!fold.tested.empty() && division.load(i))
                    texts[job] += split_rows(options.part + job * options.parts, subjects[i],
                                             division[i], options.protocol, tested);
                division[i].session.reset();
            }
        }
        for (const std::size_t i : people[job]) division[i].trial.reset();
    });
    return joined(texts, "");
}

inline std::string splits_across_people(Division& division, std::span<const Subject> subjects,
                                        const EvaluationOptions& options) {
    constexpr std::size_t most_rows = 2'000'000;
    const std::vector<Indices> folds = division.deal(false);
    if (folds.size() / options.parts * subjects.size() > most_rows)
        throw InputError(
            "{} folds of {} recordings are too many to list; use --protocol folds, or --parts",
            folds.size(), subjects.size());
    std::string text;
    for (std::size_t k = options.part; k < folds.size(); k += options.parts) {
        const CohortFold fold = division.fold_testing(folds[k]);
        for (const bool tested : {false, true}) {
            for (const std::size_t i : tested ? fold.tested : fold.training)
                text += split_rows(k, subjects[i], division[i], options.protocol, tested);
        }
    }
    return text;
}

}  // namespace detail

std::string splits_csv(std::span<const Subject> subjects, const EvaluationOptions& options) {
    detail::Division division(subjects, options);
    const std::string rows = facts_of(options.protocol).personal
                                 ? detail::personal_splits(division, subjects, options)
                                 : detail::splits_across_people(division, subjects, options);
    std::vector<Failure> failures;
    for (std::size_t i = 0; i < subjects.size(); ++i)
        failures.insert(failures.end(), division[i].failures.begin(), division[i].failures.end());
    if (!failures.empty()) {
        const std::string message = detail::printable(
            fmt::format("the splits leave out {} of the {} recordings, the first being {}: {}",
                        failures.size(), subjects.size(), failures[0].person, failures[0].reason));
        if (rows.empty()) throw InputError("{}", message);
        options.fit.warn(message);
    }
    return "fold,recording,group,role,start_s,end_s,sbp,dbp\n" + rows;
}

}  // namespace cuffless::host
