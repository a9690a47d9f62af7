#pragma once

// An evaluation as text for a terminal, and as CSV for a spreadsheet.

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/confidence.hpp"
#include "cuffless/host/eval/findings.hpp"
#include "cuffless/host/eval/labels.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host {
namespace detail {

CUFFLESS_DECL std::string figure(double value, int decimals, std::string_view unit = "");

inline std::string percent(double share) { return figure(100 * share, 0, "%"); }

/// The first row is the heading, and the first `labels` columns are words.
struct TextTable {
    std::size_t labels;
    std::vector<std::vector<std::string>> rows;

    [[nodiscard]] std::string aligned() const {
        std::vector<std::size_t> widths(rows.front().size());
        for (const auto& row : rows) {
            for (std::size_t i = 0; i < row.size(); ++i)
                widths[i] = std::max(widths[i], row[i].size());
        }
        std::string text;
        for (const auto& row : rows) {
            std::string line;
            for (std::size_t i = 0; i < row.size(); ++i) {
                line += i < labels ? fmt::format("{:<{}}  ", printable(row[i]), widths[i])
                                   : fmt::format("{:>{}}  ", row[i], widths[i]);
            }
            text.append(line, 0, line.find_last_not_of(' ') + 1) += '\n';
        }
        return text;
    }
};

/// Under each method stands the baseline, on the beats that the method answered for.
CUFFLESS_DECL TextTable score_table(const Evaluation& evaluation, Target target);

/// The bounds of the figures in that table, for each method on two people or more.
CUFFLESS_DECL TextTable confidence_table(const Evaluation& evaluation, Target target);

CUFFLESS_DECL std::string describe_confidence(const Evaluation& evaluation);

CUFFLESS_DECL TextTable comparison_table(std::span<const Comparison> comparisons, Target target);

inline constexpr std::string_view comparison_note =
    "The first method's MAE less the second's, on the beats that both answered for, as a mean over "
    "people with its 95% interval. p is from a signed-rank test, corrected for the number of "
    "comparisons.";

/// Quoted, and after an apostrophe if a spreadsheet would take it for a formula.
CUFFLESS_DECL std::string spreadsheet_text(std::string_view text);

CUFFLESS_DECL std::string describe_setting(const Evaluation& evaluation);

CUFFLESS_DECL std::string describe_averaging(Protocol protocol);

inline constexpr std::string_view simulation_notice =
    "SIMULATED people: this shows that the code works, not how accurate it is.";

CUFFLESS_DECL std::string waveform_in_words(const WaveformError& wave);

}  // namespace detail

/// The main figures of each method and its baseline, their confidence intervals, the differences
/// between methods, and the main figures for each activity.
CUFFLESS_DECL std::string results_table(const Evaluation& evaluation);

CUFFLESS_DECL std::string findings_text(const Evaluation& evaluation);

/// A row for each person, method, activity and pressure.
CUFFLESS_DECL std::string results_csv(const Evaluation& evaluation);

/// A row for each scored beat and method, with the estimate's own time. `read_predictions` reads
/// it.
CUFFLESS_DECL std::string pairs_csv(const Evaluation& evaluation);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/tables.ipp"
#endif
