#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "cuffless/host/eval/changes.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/report/figures.hpp"
#include "cuffless/host/report/report.hpp"

namespace cuffless::host {

namespace detail {

/// Longer lists belong in CSV or JSON; this keeps the page small for any cohort.
inline constexpr std::size_t most_listed = 200;

/// Without its folders, which a report that is passed around should not give away.
inline std::string file_name(const std::string& person) {
    return std::filesystem::path(person).filename().string();
}

/// A plot, and what tells it from the others.
struct NamedPlot {
    std::string_view method;  ///< Empty if it is not of one method.
    std::string_view kind;
    std::string_view variant;
    std::string_view heading;
    Plot plot;
};

/// Gives what stands for a plot in the page.
using PlacePlot = std::function<std::string(NamedPlot)>;

inline std::string both_pressures(const PlacePlot& place, std::string_view method,
                                  std::string_view kind, std::string_view heading,
                                  const std::function<Plot(Target)>& draw) {
    std::string html = "<div class=\"pair\">";
    for (const Target target : cuff_targets)
        html += place({method, kind, target_names[target], heading, draw(target)});
    return html + "</div>\n";
}

inline std::string verdict_section(const Evaluation& evaluation) {
    std::string html;
    if (evaluation.simulated)
        html += fmt::format("<p class=\"notice\">{}</p>\n", simulation_notice);
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        const Finding found = finding(evaluation, outcomes);
        html += "<section class=\"verdict\">" + text_element("h3", found.headline) + "<ul>";
        for (const std::string& sentence : found.details) html += text_element("li", sentence);
        html += "</ul></section>\n";
    }
    html += text_element(
        "p", fmt::format("{}. {} A method that cannot beat it has learnt nothing from the sensors.",
                         count_people(people_scored(evaluation)), describe_setting(evaluation)));
    if (!evaluation.failures.empty())
        html += "<p><a href=\"#failures\">Some recordings could not be scored.</a></p>\n";
    return html;
}

inline std::string both_tables(const std::function<TextTable(Target)>& make) {
    std::string html = "<div class=\"tables\">";
    for (const Target target : cuff_targets) html += html_table(make(target));
    return html + "</div>\n";
}

inline std::string score_tables(const Evaluation& evaluation) {
    return both_tables([&](Target target) { return score_table(evaluation, target); }) +
           "<p class=\"note narrow\">Scroll a table sideways for its last columns.</p>\n";
}

inline std::string confidence_section(const Evaluation& evaluation) {
    if (people_scored(evaluation) < 2) return "";
    std::string html =
        text_element("h3", "Confidence intervals") + side_note(describe_confidence(evaluation)) +
        both_tables([&](Target target) { return confidence_table(evaluation, target); });
    const std::vector<Comparison> comparisons = compare_methods(evaluation);
    if (comparisons.empty()) return html;
    return html + text_element("h3", "Differences between methods") + side_note(comparison_note) +
           both_tables([&](Target target) { return comparison_table(comparisons, target); });
}

inline std::string comparison_section(const Evaluation& evaluation, const PlacePlot& place) {
    std::string html = text_element("h2", "Methods side by side") + score_tables(evaluation);
    html +=
        side_note(describe_averaging(evaluation.protocol) +
                  " MAE: mean absolute error in mmHg. Ratio: MAE over the " +
                  std::string(facts_of(evaluation.protocol).baseline) +
                  "'s; under 1 is "
                  "skill. r: correlation within a person. Cover and width: of the 95% interval. "
                  "Bias and SD: of estimate minus reference. Yield: the share with an estimate.");
    html += both_pressures(place, "", "methods", "Methods side by side",
                           [&](Target target) { return methods_side_by_side(evaluation, target); });
    html += confidence_section(evaluation);
    constexpr std::size_t most_activities = 30;
    std::size_t shown = 0;
    for (const auto& [label, part] : by_activity(evaluation)) {
        if (++shown > most_activities)
            return html + side_note("The other activities are in the CSV and JSON.");
        html += text_element("h3", "During " + label) + score_tables(part);
    }
    return html;
}

/// The middle person and the worst by systolic error: nobody is picked for looking good.
inline std::string time_section(const MethodOutcomes& outcomes, const PlacePlot& place) {
    const auto errors = each(outcomes.people, [](const Outcome& outcome) {
        return score(outcome, Target::systolic).method.mae;
    });
    std::vector<std::pair<double, const Outcome*>> ranked;
    for (std::size_t i = 0; i < errors.size(); ++i) {
        if (!std::isnan(errors[i])) ranked.emplace_back(errors[i], &outcomes.people[i]);
    }
    if (ranked.empty()) return "";
    std::ranges::sort(ranked);
    const Outcome& middle = *ranked[(ranked.size() - 1) / 2].second;
    const Outcome& worst = *ranked.back().second;
    const bool alone = ranked.size() == 1;
    constexpr std::string_view heading = "Pressure over time";
    std::string html = text_element("h3", heading);
    const auto add = [&](const Outcome& outcome, Target target, std::string_view variant,
                         std::string_view why) {
        html += place({outcomes.method, "over-time", variant, heading,
                       pressure_over_time(outcome, target, file_name(outcome.person).append(why))});
    };
    for (const Target target : cuff_targets)
        add(middle, target, target_names[target], alone ? "" : " (the median error)");
    if (!alone) add(worst, Target::systolic, "worst", " (the largest error)");
    if (const auto wave = summarise_waveform(outcomes))
        html += text_element("p", waveform_in_words(*wave));
    return html;
}

inline TextTable limits_table(const MethodOutcomes& outcomes, Target target,
                              const std::string& baseline) {
    const auto own = check_limits(limit_figures(outcomes, target));
    const auto constant = check_limits(limit_figures(outcomes, target, &PairedBeat::constant));
    const auto cell = [](const LimitCheck& check) {
        if (check.result == "unknown") return std::string("-");
        const std::string result =
            check.result.size() == 1 ? "grade " + check.result : check.result;
        return check.enough_people ? fmt::format("{}: {}", check.measured, result)
                                   : fmt::format("{} ({})", check.measured, result);
    };
    TextTable table{
        4, {{std::string(target_names[target]), "limit, mmHg", outcomes.method, baseline}}};
    for (std::size_t i = 0; i < own.size(); ++i)
        table.rows.push_back({std::string(own[i].standard), std::string(own[i].limit), cell(own[i]),
                              cell(constant[i])});
    return table;
}

inline std::string limits_section(const MethodOutcomes& outcomes, const std::string& baseline) {
    const auto checks = check_limits(limit_figures(outcomes, Target::systolic));
    std::string html = text_element("h3", "Limits of the standards");
    if (!std::ranges::all_of(checks, &LimitCheck::enough_people)) {
        html += text_element(
            "p",
            fmt::format("Results in brackets are no judgement: ISO 81060-3 takes 30 people and "
                        "AAMI 85, and this is {}.",
                        count_people(by_person(outcomes).size())));
    }
    for (const Target target : cuff_targets)
        html += html_table(limits_table(outcomes, target, baseline));
    return html + side_note(
                      "These are the numerical limits alone, on means of 30 s, with each person "
                      "weighing the same. Meeting them is not a validation.");
}

inline std::string changes_section(const MethodOutcomes& outcomes, const std::string& baseline) {
    TextTable tracking{
        1, {{"ISO 81060-3", "people", "changes", "median error", "85th percentile", "result"}}};
    std::string bands;
    for (const Target target : cuff_targets) {
        for (const auto side : {&PairedBeat::estimate, &PairedBeat::constant}) {
            const ChangeTracking change = track_changes(outcomes, target, side);
            const char* result = change.within_limits() ? "within" : "outside";
            tracking.rows.push_back(
                {fmt::format("{}, {}", target_names[target],
                             side == &PairedBeat::estimate ? outcomes.method : baseline),
                 std::to_string(change.people), std::to_string(change.changes),
                 percent(change.median_error), percent(change.error_85),
                 change.people == 0
                     ? "-"
                     : fmt::format(fmt::runtime(change.people < 30 ? "({})" : "{}"), result)});
        }
        TextTable table{1,
                        {{fmt::format("{} change, mmHg", target_names[target]), "people", "bias",
                          "MAE", baseline}}};
        for (const CalibrationBand& band : errors_from_calibration(outcomes, target)) {
            std::string name = fmt::format("{:g} to {:g}", band.from_mmhg, band.to_mmhg);
            if (std::isinf(band.from_mmhg)) name = fmt::format("under {:g}", band.to_mmhg);
            if (std::isinf(band.to_mmhg)) name = fmt::format("over {:g}", band.from_mmhg);
            table.rows.push_back({name, std::to_string(band.people), figure(band.mean_error, 1),
                                  figure(band.mae, 1), figure(band.constant_mae, 1)});
        }
        bands += html_table(table);
    }
    return text_element("h3", "Following change") + html_table(tracking) +
           side_note(
               "Changes of 15 mmHg systolic or 10 diastolic within 30 minutes. The limits are 25% "
               "and 50% of the change. Below are IEEE 1708's errors, by how far the reference has "
               "moved from the calibration.") +
           "<div class=\"tables\">" + bands + "</div>\n";
}

inline TextTable figures_table(const Evaluation& evaluation, const MethodOutcomes& outcomes) {
    const std::string baseline(facts_of(evaluation.protocol).baseline);
    TextTable table{1, {{"", "systolic", baseline, "diastolic", baseline}}};
    const std::array scores{summarise(outcomes, Target::systolic).headline(evaluation.protocol),
                            summarise(outcomes, Target::diastolic).headline(evaluation.protocol)};
    for (const MetricField& field : metric_fields) {
        table.rows.push_back({std::string(field.name)});
        for (const Scores& one : scores) {
            for (const Metrics& side : {one.method, one.constant})
                table.rows.back().push_back(figure(side.*field.member, 2));
        }
    }
    return table;
}

inline TextTable people_table(const MethodOutcomes& outcomes, const std::string& baseline) {
    TextTable table{1, {{"systolic / diastolic", "yield", "MAE", baseline, "r", "cover, %"}}};
    for (const Outcome& outcome :
         std::span(outcomes.people).first(std::min(outcomes.people.size(), most_listed))) {
        const Scores high = score(outcome, Target::systolic);
        const Scores low = score(outcome, Target::diastolic);
        const auto both = [](double a, double b, int decimals) {
            return figure(a, decimals) + " / " + figure(b, decimals);
        };
        table.rows.push_back({file_name(outcome.person), percent(high.yield),
                              both(high.method.mae, low.method.mae, 1),
                              both(high.constant.mae, low.constant.mae, 1),
                              both(high.method.r, low.method.r, 2),
                              both(100 * high.method.cover, 100 * low.method.cover, 0)});
    }
    return table;
}

inline std::string folded(std::string_view title, const TextTable& table) {
    return "<details>" + text_element("summary", title) + html_table(table) + "</details>\n";
}

inline std::string method_section(const Evaluation& evaluation, const MethodOutcomes& outcomes,
                                  const PlacePlot& place) {
    const ByTarget<std::vector<PairedBeat>> pairs{
        {paired_beats(outcomes, Target::systolic), paired_beats(outcomes, Target::diastolic), {}}};
    if (pairs[Target::systolic].empty()) return "";
    const std::string baseline(facts_of(evaluation.protocol).baseline);
    std::string html =
        text_element("h2", "In detail: " + outcomes.method) + time_section(outcomes, place);
    const auto add = [&](std::string_view kind, std::string_view heading, std::string_view reading,
                         const std::function<Plot(Target)>& draw) {
        html += text_element("h3", heading) + side_note(reading) +
                both_pressures(place, outcomes.method, kind, heading, draw);
    };
    add("bland-altman", "Agreement (Bland–Altman)",
        "A cloud that slopes down means that highs are underestimated and lows overestimated. Up "
        "to 1,500 beats are drawn.",
        [&](Target t) { return bland_altman(pairs[t], t, baseline); });
    add("by-change", "Error by size of change",
        "A constant's error grows with the change, which draws a V. A method that follows the "
        "pressure stays under it.",
        [&](Target t) { return error_against_change(outcomes, t); });
    if (has_intervals(pairs[Target::systolic]) && has_intervals(pairs[Target::diastolic])) {
        add("cover", "Stated against actual cover",
            "Under the diagonal, the intervals are too narrow. Here and below all beats count "
            "alike, "
            "so a long recording weighs more than in the first table.",
            [&](Target t) {
                return stated_against_actual(pairs[t], t, outcomes.method, baseline);
            });
        add("kept", "Share kept against error",
            "If a method knows when it is unsure, its error falls towards the left, and by more "
            "than "
            "the " +
                baseline + "'s.",
            [&](Target t) { return kept_against_error(pairs[t], t, outcomes.method, baseline); });
    }
    const std::string listed =
        outcomes.people.size() > most_listed
            ? fmt::format("The first {} people; the CSV has all", most_listed)
            : "Each person";
    return html + limits_section(outcomes, baseline) + changes_section(outcomes, baseline) +
           folded("Every figure", figures_table(evaluation, outcomes)) +
           folded(listed, people_table(outcomes, baseline));
}

inline std::string exhibits_section(const Exhibits& exhibits, const PlacePlot& place) {
    std::string html = text_element("h2", "The signals");
    if (exhibits.signals.empty())
        return html + side_note("The recordings were not at hand, so none is shown.");
    html += side_note(
        fmt::format("From the middle of the test beats of {}, with the points that were detected.",
                    file_name(exhibits.person)));
    for (const SignalStretch& signal : exhibits.signals)
        html += place({"", "signal", signal.label, file_name(exhibits.person),
                       signal_with_points(exhibits, signal)});
    if (exhibits.features.empty()) return html;
    return html + text_element("h3", "Feature ranking") +
           side_note(fmt::format(
               "Ranked within each of {} by what a feature adds to those before it (MRMR), so a "
               "strong one that repeats another comes late. This describes whole recordings; no "
               "method was shown it.",
               count_people(exhibits.people_ranked))) +
           place({"", "features", "", "Feature ranking", feature_ranking(exhibits.features)});
}

inline std::string failures_section(const std::vector<Failure>& failures) {
    if (failures.empty()) return "";
    std::string html = "<h2 id=\"failures\">Not scored</h2>\n<ul>";
    for (const auto& [person, method, reason] :
         std::span(failures).first(std::min(failures.size(), most_listed)))
        html += text_element("li", fmt::format("{}{}{}: {}", file_name(person),
                                               method.empty() ? "" : ", ", method, reason));
    if (failures.size() > most_listed)
        html += text_element(
            "li", fmt::format("and {} more, which the JSON lists", failures.size() - most_listed));
    return html + "</ul>\n";
}

inline std::string report_body(const Evaluation& evaluation, const Exhibits& exhibits,
                               const PlacePlot& place) {
    std::string body = verdict_section(evaluation) + comparison_section(evaluation, place);
    for (const MethodOutcomes& outcomes : evaluation.methods)
        body += method_section(evaluation, outcomes, place);
    return body + exhibits_section(exhibits, place) + failures_section(evaluation.failures) +
           side_note("Made by cuffless, which is not a medical device.");
}

/// Lower-case words with hyphens between them, which any file system takes.
inline std::string plot_stem(const NamedPlot& named) {
    std::string text =
        lower(fmt::format("{} {} {}", named.method.substr(0, 100), named.kind, named.variant));
    std::ranges::replace_if(
        text, [](char c) { return !is_digit(c) && (c < 'a' || c > 'z') && c != '_'; }, ' ');
    return joined(words(text), "-");
}

}  // namespace detail

std::string report_html(const Evaluation& evaluation, const Exhibits& exhibits) {
    const auto in_page = [](detail::NamedPlot named) {
        return std::move(named.plot).html(named.kind);
    };
    return detail::html_page("Cuffless blood pressure: does it work?",
                             detail::report_body(evaluation, exhibits, in_page));
}

void write_plots(const std::filesystem::path& folder, const Evaluation& evaluation,
                 const Exhibits& exhibits) {
    std::error_code ignored;  // the first file will say why it cannot be written
    std::filesystem::create_directory(folder, ignored);
    std::multiset<std::string> stems;
    detail::report_body(evaluation, exhibits, [&](detail::NamedPlot named) {
        const std::string stem = detail::plot_stem(named);
        const std::size_t count = stems.count(*stems.insert(stem));
        const std::string heading =
            fmt::format("{}{}{}{}", named.method, named.method.empty() ? "" : ": ", named.heading,
                        evaluation.simulated ? " (simulated people)" : "");
        write_file(folder / (count == 1 ? stem + ".svg" : fmt::format("{}-{}.svg", stem, count)),
                   std::move(named.plot).svg(heading));
        return std::string();
    });
}

}  // namespace cuffless::host
