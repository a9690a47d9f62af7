#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/eval/changes.hpp"
#include "cuffless/host/eval/findings.hpp"

namespace cuffless::host {

SkillTest test_skill(const Summary& summary, Protocol protocol, std::size_t comparisons) {
    std::vector<double> own;
    std::vector<double> constant;
    std::size_t better = 0;
    for (const Scores& person : summary.people) {
        if (std::isnan(person.method.mae)) continue;
        own.push_back(person.method.mae);
        constant.push_back(person.constant.mae);
        if (own.back() < constant.back()) ++better;
    }
    if (own.empty()) return {Skill::none, 0, 1};
    const TestResult test = signed_rank_test(own, constant);
    const double p = bonferroni(test.p, comparisons);
    if (!(summary.headline(protocol).method.ratio < 0.95)) return {Skill::none, better, p};
    return {p < 0.05 && test.effect < 0 ? Skill::shown : Skill::unproven, better, p};
}

namespace detail {

std::string count_people(std::size_t count) {
    return fmt::format("{} {}", count, count == 1 ? "person" : "people");
}

std::size_t people_scored(const Evaluation& evaluation) {
    std::set<std::string_view> names;
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        for (const Outcome& outcome : outcomes.people)
            names.insert(outcome.group.empty() ? outcome.person : outcome.group);
    }
    return names.size();
}

inline std::string skill_in_words(Skill systolic, Skill diastolic, std::string_view baseline) {
    constexpr std::array words{"does no better than", "may beat", "beats"};
    const auto of = [&](Skill skill) {
        return fmt::format("{} a {}", words.at(static_cast<std::size_t>(skill)), baseline);
    };
    if (systolic == diastolic) return of(systolic);
    return fmt::format("{} on systolic pressure, and {} on diastolic", of(systolic), of(diastolic));
}

inline std::string error_in_words(Target target, const Scores& scores, const SkillTest& test,
                                  std::size_t people, std::string_view baseline) {
    std::string text = fmt::format(
        "Its {} estimate is off by {:.1f} mmHg on average, and the {} by {:.1f}. It is the "
        "closer in {} of {}",
        target_names[target], scores.method.mae, baseline, scores.constant.mae, test.people_better,
        count_people(people));
    if (test.skill == Skill::unproven)
        text += people < 6 ? ", too few to rule out chance" : ", which could be chance";
    return text + '.';
}

inline std::string cover_in_words(const ByTarget<Summary>& summaries, Protocol protocol) {
    std::vector<std::string> shares;
    std::vector<std::string> worst;
    std::string_view judgement = "about right";
    for (const Target target : cuff_targets) {
        const double cover = summaries[target].headline(protocol).method.cover;
        if (std::isnan(cover)) continue;
        shares.push_back(fmt::format("{:.0f}% of {}", 100 * cover, target_names[target]));
        worst.push_back(fmt::format("{:.0f}%", 100 * summaries[target].worst_cover()));
        if (cover > 0.99 && judgement == "about right") judgement = "wider than they need be";
        if (cover < 0.90) judgement = "too narrow to trust";
    }
    if (shares.empty()) return "It gives no intervals.";
    const std::string text =
        fmt::format("Its 95% intervals hold {} pressures: {}.", joined(shares, " and "), judgement);
    return summaries[Target::systolic].people.size() < 2
               ? text
               : fmt::format("{} For the worst person they hold {}.", text, joined(worst, " and "));
}

inline std::string limits_in_words(const MethodOutcomes& outcomes, std::string_view baseline) {
    const auto meets = [&](Pressure<double> PairedBeat::* side) {
        return std::ranges::all_of(cuff_targets, [&](Target target) {
            const auto checks = check_limits(limit_figures(outcomes, target, side));
            return checks[0].result == "within" && checks[1].result != "outside";
        });
    };
    const bool constant = meets(&PairedBeat::constant);
    const LimitCheck aami = check_limits(limit_figures(outcomes, Target::systolic))[0];
    if (!aami.enough_people) {
        return fmt::format("The AAMI/ISO limits cannot be judged on {}; they take {}.",
                           count_people(by_person(outcomes).size()), aami.people_needed);
    }
    if (!meets(&PairedBeat::estimate)) return "It is outside the numerical limits of AAMI/ISO.";
    return fmt::format("It meets the numerical limits of AAMI/ISO{}. That is not a validation.",
                       constant ? fmt::format(", but so does the {}", baseline) : "");
}

}  // namespace detail

Finding finding(const Evaluation& evaluation, const MethodOutcomes& outcomes) {
    const std::size_t people = detail::by_person(outcomes).size();
    if (people == 0) return {outcomes.method + " could not be scored on anyone.", {}};
    const std::string_view baseline = facts_of(evaluation.protocol).baseline;
    Finding found;
    ByTarget<Skill> skills{};
    ByTarget<Summary> summaries{};
    for (const Target target : cuff_targets) {
        const Summary& summary = summaries[target] = summarise(outcomes, target);
        const SkillTest test =
            test_skill(summary, evaluation.protocol, detail::skill_comparisons(evaluation));
        skills[target] = test.skill;
        found.details.push_back(detail::error_in_words(
            target, summary.headline(evaluation.protocol), test, people, baseline));
    }
    const bool leaky = evaluation.protocol == Protocol::leaky_beats;
    found.headline = fmt::format(
        "{} {}{}.", outcomes.method,
        detail::skill_in_words(skills[Target::systolic], skills[Target::diastolic], baseline),
        leaky ? ", on a leaky split that says nothing of new people or later times" : "");
    found.details.push_back(detail::cover_in_words(summaries, evaluation.protocol));

    std::string reach =
        fmt::format("It answered for {:.0f}% of the {}",
                    100 * summaries[Target::systolic].headline(evaluation.protocol).yield,
                    facts_of(evaluation.protocol).tested);
    const auto failed = static_cast<std::size_t>(
        std::ranges::count(evaluation.failures, outcomes.method, &Failure::method));
    if (failed > 0) {
        reach += fmt::format(". These figures leave out {} recording{} on which it failed", failed,
                             failed == 1 ? "" : "s");
    }
    found.details.push_back(reach + '.');
    if (!leaky) found.details.push_back(detail::limits_in_words(outcomes, baseline));
    if (const ChangeTracking change = track_changes(outcomes, Target::systolic);
        change.people > 0 && !leaky) {
        found.details.push_back(fmt::format(
            "Where systolic pressure or its estimate moves by 15 mmHg or more, as in {}, "
            "the two changes differ by a median of {:.0f}% of the larger{}; ISO 81060-3 "
            "allows 25%.",
            detail::count_people(change.people), 100 * change.median_error,
            change.median_error > 1 ? " (over 100% means opposite directions)" : ""));
    }
    if (outcomes.from_table)
        found.details.emplace_back(
            "Its estimates came from a table, so it is taken on trust that the model saw no test "
            "pressure.");
    return found;
}

}  // namespace cuffless::host
