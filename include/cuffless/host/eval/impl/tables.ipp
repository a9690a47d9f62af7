#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "cuffless/host/eval/tables.hpp"

namespace cuffless::host {

namespace detail {

std::string figure(double value, int decimals, std::string_view unit) {
    if (!std::isfinite(value)) return "-";
    const bool zero = std::abs(value) < 0.5 * std::pow(10, -decimals);  // never "-0.0"
    return fmt::format("{:.{}f}{}", zero ? 0 : value, decimals, unit);
}

inline TextTable figures_heading(Target target) {
    return {1,
            {{std::string(target_names[target]), "MAE", "ratio", "r", "cover", "width", "bias",
              "SD", "yield", "people"}}};
}

inline void add_figures(TextTable& table, std::string name, const Metrics& m,
                        std::string yield = "", std::string people = "") {
    table.rows.push_back({std::move(name), figure(m.mae, 1), figure(m.ratio, 2), figure(m.r, 2),
                          percent(m.cover), figure(m.width, 1), figure(m.mean_error, 1),
                          figure(m.error_sd, 1), std::move(yield), std::move(people)});
}

TextTable score_table(const Evaluation& evaluation, Target target) {
    TextTable table = figures_heading(target);
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        const Scores scores = summarise(outcomes, target).headline(evaluation.protocol);
        add_figures(table, outcomes.method, scores.method, percent(scores.yield),
                    std::to_string(by_person(outcomes).size()));
        if (outcomes.people.empty()) continue;
        add_figures(table, fmt::format("  {}", facts_of(evaluation.protocol).baseline),
                    scores.constant);
        if (evaluation.protocol != Protocol::track) continue;
        const Summary held = summarise(holding_readings(outcomes), target);
        const auto own = summarise(outcomes, target).column(&Metrics::mae, &Scores::constant);
        Metrics last = held.mean.constant;
        last.ratio = 0;
        for (std::size_t i = 0; i < own.size(); ++i)
            last.ratio += held.people[i].constant.mae / own[i] / real(own.size());
        add_figures(table, "  last reading", last);
    }
    return table;
}

TextTable confidence_table(const Evaluation& evaluation, Target target) {
    TextTable table = figures_heading(target);
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        const Summary summary = summarise(outcomes, target);
        if (summary.people.size() < 2) continue;
        const auto [low, high] = confidence(summary, evaluation.protocol);
        add_figures(table, outcomes.method + ": from", low.method, percent(low.yield));
        add_figures(table, "  to", high.method, percent(high.yield));
    }
    for (auto& row : table.rows) row.pop_back();
    return table;
}

std::string describe_confidence(const Evaluation& evaluation) {
    return fmt::format(
        "95% confidence intervals of those figures, by bootstrap over people.{}",
        people_scored(evaluation) < 10 ? " With under 10 people they are too narrow." : "");
}

TextTable comparison_table(std::span<const Comparison> comparisons, Target target) {
    TextTable table{1, {{std::string(target_names[target]), "MAE", "from", "to", "p", "people"}}};
    for (const Comparison& c : comparisons) {
        if (c.target != target) continue;
        table.rows.push_back({fmt::format("{} - {}", c.first, c.second),
                              figure(c.mae_difference, 2), figure(c.low, 2), figure(c.high, 2),
                              c.p < 0.001 ? "<0.001" : figure(c.p, 3), std::to_string(c.people)});
    }
    return table;
}

std::string describe_setting(const Evaluation& evaluation) {
    const ProtocolFacts& facts = facts_of(evaluation.protocol);
    return fmt::format("{}. The {} is {}.", facts.description, facts.baseline, facts.constant);
}

std::string describe_averaging(Protocol protocol) {
    return facts_of(protocol).personal ? "Figures are means over people."
                                       : "Figures are over all beats, but r is a mean over people.";
}

std::string waveform_in_words(const WaveformError& wave) {
    return fmt::format(
        "Its waveform is off by {:.1f} mmHg, and a flat line by {:.1f}; r is {:.2f} and the lag {} "
        "ms.",
        wave.mae, wave.constant_mae, wave.r, figure(1000 * wave.lag_s, 0));
}

/// Breaks a paragraph at spaces, to fit 80 columns.
inline std::string wrapped(std::string_view paragraph, std::string_view indent = "") {
    std::string text;
    std::string line(indent);
    for (const std::string_view word : words(paragraph)) {
        if (line.size() > indent.size() && line.size() + word.size() >= 80) {
            text += line + '\n';
            line = indent;
        }
        line += (line.size() > indent.size() ? " " : "") + printable(word);
    }
    return text + line + '\n';
}

std::string spreadsheet_text(std::string_view text) {
    std::string cell = printable(text);
    if (trim(cell).find_first_of("=+-@") == 0) cell.insert(0, 1, '\'');
    replace_all(cell, "\"", "\"\"");
    return '"' + cell + '"';
}

inline std::string csv_rows(const Evaluation& evaluation, std::string_view activity) {
    std::string text;
    const auto cell = [&](double x) { text += std::isfinite(x) ? fmt::format(",{:.6g}", x) : ","; };
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        for (const Outcome& outcome : outcomes.people) {
            for (const Target target : all_targets) {
                const Scores scores = score(outcome, target);
                text += fmt::format("{},{},{},{},{},{}", spreadsheet_text(outcome.person),
                                    spreadsheet_text(outcomes.method),
                                    facts_of(evaluation.protocol).name, spreadsheet_text(activity),
                                    target_names[target], outcome.beats.size());
                cell(scores.yield);
                for (const MetricField& field : metric_fields) {
                    cell(scores.method.*field.member);
                    cell(scores.constant.*field.member);
                }
                text += '\n';
            }
        }
    }
    return text;
}

}  // namespace detail

std::string results_table(const Evaluation& evaluation) {
    std::string text = evaluation.simulated ? detail::wrapped(detail::simulation_notice) : "";
    text += detail::wrapped(fmt::format("{} {} Errors are in mmHg.",
                                        detail::describe_setting(evaluation),
                                        detail::describe_averaging(evaluation.protocol)));
    const auto add = [&](auto make_table, const auto& results) {
        detail::TextTable table{1, {}};
        for (const Target target : cuff_targets) {
            if (!table.rows.empty()) table.rows.emplace_back();
            std::ranges::move(make_table(results, target).rows, std::back_inserter(table.rows));
        }
        text += '\n' + table.aligned();
    };
    add(detail::score_table, evaluation);
    if (detail::people_scored(evaluation) > 1) {
        text += '\n' + detail::wrapped(detail::describe_confidence(evaluation));
        add(detail::confidence_table, evaluation);
        if (evaluation.methods.size() > 1) {
            text += '\n' + detail::wrapped(detail::comparison_note);
            add(detail::comparison_table, compare_methods(evaluation));
        }
    }
    for (const auto& [label, part] : by_activity(evaluation)) {
        text += fmt::format("\nDuring {}:\n", detail::printable(label));
        add(detail::score_table, part);
    }
    return text;
}

std::string findings_text(const Evaluation& evaluation) {
    std::string text;
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        const Finding found = finding(evaluation, outcomes);
        text += '\n' + detail::wrapped(found.headline);
        std::string paragraph;
        for (const std::string& sentence : found.details) paragraph += sentence + ' ';
        if (!paragraph.empty()) text += detail::wrapped(paragraph, "  ");
    }
    return text;
}

std::string results_csv(const Evaluation& evaluation) {
    std::string text = "person,method,protocol,activity,pressure,test_beats,yield";
    for (const MetricField& field : metric_fields)
        text += fmt::format(",{0},constant_{0}", field.name);
    text += '\n' + detail::csv_rows(evaluation, "");
    for (const auto& [label, part] : by_activity(evaluation)) text += detail::csv_rows(part, label);
    return text;
}

std::string pairs_csv(const Evaluation& evaluation) {
    std::string text =
        "recording,method,time_s,sbp,sbp_low,sbp_high,sbp_reference,dbp,dbp_low,dbp_high,"
        "dbp_reference\n";
    const auto cells = [&](const Pressure<double>& p, double reference) {
        for (const double x : {p.value, p.low, p.high, reference})
            text += std::isfinite(x) ? fmt::format(",{:.4f}", x) : ",";
    };
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        for (const Outcome& outcome : outcomes.people) {
            const std::string start = detail::spreadsheet_text(outcome.person) + ',' +
                                      detail::spreadsheet_text(outcomes.method);
            for (const auto& [truth, beat] : outcome.beats) {
                if (!beat) continue;
                const double time_s = evaluation.protocol == Protocol::spots
                                          ? truth.time_s
                                          : static_cast<double>(beat->time_us) / 1e6;
                text += fmt::format("{},{:.6f}", start, time_s);
                cells(beat->systolic, truth.mmhg[Target::systolic]);
                cells(beat->diastolic, truth.mmhg[Target::diastolic]);
                text += '\n';
            }
        }
    }
    return text;
}

}  // namespace cuffless::host
