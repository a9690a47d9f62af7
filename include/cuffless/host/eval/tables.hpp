#pragma once

// An evaluation as text for a terminal, and as CSV for a spreadsheet.

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/detail/config.hpp"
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

CUFFLESS_DECL std::string describe_setting(const Evaluation& evaluation);

CUFFLESS_DECL std::string describe_averaging(Protocol protocol);

inline constexpr std::string_view simulation_notice =
    "SIMULATED people: this shows that the code works, not how accurate it is.";

CUFFLESS_DECL std::string waveform_in_words(const WaveformError& wave);

}  // namespace detail

/// The main figures of each method and its baseline, and the same for each activity.
CUFFLESS_DECL std::string results_table(const Evaluation& evaluation);

CUFFLESS_DECL std::string findings_text(const Evaluation& evaluation);

/// A row for each person, method, activity and pressure.
CUFFLESS_DECL std::string results_csv(const Evaluation& evaluation);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/tables.ipp"
#endif
