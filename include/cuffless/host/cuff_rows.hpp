#pragma once

// The rows of a cuff's log or of an app's export.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/units.hpp"
#include "cuffless/host/reading_times.hpp"

namespace cuffless::host::detail {

struct CuffRow {
    std::string place;
    ReadingTimes::When when;
    std::array<double, 2> mmhg{no_value, no_value};
    std::string fault = {};  ///< With its place.
    bool is_half = false;    ///< Its other pressure has a row of its own.
    bool is_dated = false;
};

inline constexpr std::array<std::string_view, 2> pressure_names{
    "sbp systolic sys systole syst systolisch systolischer systolique sistolica sist\xC3\xB3lica "
    "bovendruk",
    "dbp diastolic dia diastole diast diastolisch diastolischer diastolique diastolica "
    "diast\xC3\xB3lica onderdruk"};

/// From "122" or "122 mmHg", in mmHg; NaN for an empty cell, and nothing for any other.
inline std::optional<double> parse_pressure(std::string_view cell, std::string_view unit) {
    const std::string_view number = cell.substr(0, cell.find_first_not_of("0123456789.,"));
    const std::string_view own = trim(cell.substr(number.size()), " \xC2\xA0");
    const bool has_unit = !number.empty() && !own.empty() && mmhg_in(own) > 0;
    const auto value = parse_cell(has_unit ? number : cell);
    const double size = mmhg_in(has_unit ? own : unit);
    return value && size > 0 ? *value * size : value;
}

/// The two sides of "120/80", with any unit after them.
inline std::array<std::optional<double>, 2> parse_both(std::string_view cell,
                                                       std::string_view unit) {
    const std::size_t slash = cell.find('/');
    if (slash == std::string_view::npos || !is_digit(cell[0]))
        return parse_cell(cell) > 0 ? std::array<std::optional<double>, 2>{}
                                    : std::array{parse_cell(cell), parse_cell(cell)};
    if (lower(cell).ends_with("kpa")) unit = "kPa";
    return {parse_pressure(trim(cell.substr(0, slash)), unit),
            parse_pressure(trim(cell.substr(slash + 1)), unit)};
}

/// Which pressure a type such as "HKQuantityTypeIdentifierBloodPressureSystolic" is.
inline std::optional<std::size_t> half_named(std::string_view type) {
    const std::string text = lower(type);
    if (trim(text, " )]").ends_with("systolic")) return 0;
    if (trim(text, " )]").ends_with("diastolic")) return 1;
    return std::nullopt;
}

/// Where a table has its pressures: in two columns, in one as "120/80", or each in its own row.
struct PressureColumns {
    explicit PressureColumns(const Table& table) {
        const auto& columns = table.columns();
        const auto fullest = [&](auto test) {
            std::optional<std::size_t> best;
            std::ptrdiff_t most = 0;
            for (std::size_t i = 0; i < columns.size(); ++i) {
                const auto count = std::ranges::count_if(
                    table.first_rows(), [&](auto& row) { return test(cell_at(row, i)); });
                if (count > std::exchange(most, std::max(most, count))) best = i;
            }
            return best;
        };
        const auto names = [](std::size_t p) {
            return [p](const Column& column) {
                return is_named(column, pressure_names[p]) &&
                       !is_named(column, pressure_names[1 - p]) &&
                       !is_named(column, "avg average mean target goal");
            };
        };
        if (std::ranges::none_of(columns, names(0))) {
            const auto both = fullest([](std::string_view cell) {
                const auto [high, low] = parse_both(cell, "");
                return high > low && low > 0;
            });
            type = both ? std::nullopt
                        : fullest([](auto cell) { return half_named(cell).has_value(); });
            if (both) places.fill(*both);
            if (type)
                places.fill(
                    find_column(table, "value", [](auto& c) { return is_named(c, "value qty"); }));
            if (both || type) return;
        }
        places = {find_column(table, "sbp systolic sys", names(0)),
                  find_column(table, "dbp diastolic dia", names(1))};
    }

    std::array<std::size_t, 2> places{};
    std::optional<std::size_t> type;
};

/// Like "Average,122,78". One that has a time is a reading all the same.
inline bool sums_up(const KeptRow& row) {
    return std::ranges::none_of(row, [](auto& cell) { return parse_clock(cell).has_value(); }) &&
           has_word(joined(row, " "),
                    "average averages avg mean median total totals min max minimum maximum lowest "
                    "highest sd "
                    "durchschnitt mittelwert gesamt moyenne promedio media gemiddelde");
}

inline std::vector<CuffRow> table_rows(const std::filesystem::path& path, bool has_start) {
    Table table(path, [](const std::string& doubt) { throw InputError("{}", doubt); }, 0, sums_up);
    const PressureColumns columns(table);
    const auto& places = columns.places;
    const ReadingTimes times(table, has_start);
    std::vector<CuffRow> rows;
    table.on_cuff_line([&](double systolic, double diastolic) {
        rows.push_back(
            {"", {0}, {}, fmt::format("the reading {:g}/{:g} has no time", systolic, diastolic)});
    });
    table.start(Pass::last);
    while (const Row* row = table.next()) {
        const auto unit = [&](std::size_t p) -> auto& { return table.columns()[places[p]].unit; };
        std::array mmhg{parse_pressure(row->cells[places[0]], unit(0)),
                        parse_pressure(row->cells[places[1]], unit(1))};
        if (columns.type) {
            const auto half = half_named(row->cells[*columns.type]);
            if (!half) continue;
            mmhg.at(1 - *half) = no_value;
        } else if (places[0] == places[1]) {
            mmhg = parse_both(row->cells[places[0]], unit(0));
        }
        const auto is_blank = [](std::optional<double> x) { return x && !(std::abs(*x) > 0); };
        if (std::ranges::all_of(mmhg, is_blank)) continue;
        const ReadingTimes::When when = times.of(*row);
        if (std::isnan(std::fmax(when.elapsed_s, when.moment.clock_s)) &&
            sums_up({row->cells.begin(), row->cells.end()}))
            continue;
        CuffRow& kept = rows.emplace_back(CuffRow{table.place(row->number), when});
        kept.is_half = columns.type.has_value();
        for (const std::size_t p : {1U, 0U}) {
            kept.mmhg.at(p) = mmhg.at(p).value_or(no_value);
            if (!mmhg.at(p) || (std::isnan(kept.mmhg.at(p)) && !kept.is_half))
                kept.fault = table.complaint(places.at(p));
        }
        // A cuff logs a measurement that failed as a word, such as "Err".
        if (!mmhg[0] && !mmhg[1] && kept.when.moment.clock_s >= 0 &&
            std::ranges::none_of(row->cells[places[0]].substr(0, 1), is_digit))
            rows.pop_back();
    }
    if (const auto line = table.cut_line())
        rows.push_back(
            {"", {0}, {}, fmt::format("line {} is cut short, or does not end in a number", *line)});
    return rows;
}

/// From Apple Health's export.xml, which has a line for each record.
inline std::vector<CuffRow> health_rows(const std::filesystem::path& path) {
    std::vector<CuffRow> rows;
    LineReader lines(path);
    lines.rewind(Pass::last);
    while (const auto line = lines.next()) {
        const auto attribute = [text = line->text](std::string_view opening) {
            const std::size_t at = text.find(opening);
            const auto rest = at == std::string_view::npos ? "" : text.substr(at + opening.size());
            return rest.substr(0, rest.find('"'));
        };
        const auto half = half_named(attribute("<Record type=\""));
        if (!half) continue;
        const std::string_view date = attribute(" startDate=\"");
        CuffRow& row =
            rows.emplace_back(CuffRow{fmt::format("line {}", line->number),
                                      {no_value, parse_moment(date), std::string(date)}});
        row.mmhg.at(*half) =
            parse_pressure(attribute(" value=\""), attribute(" unit=\"")).value_or(no_value);
        row.is_half = true;
    }
    if (rows.empty()) throw InputError("holds no records of blood pressure from Apple Health");
    return rows;
}

/// Makes one row of the halves that share a time.
inline std::vector<CuffRow> join_halves(std::vector<CuffRow> rows) {
    std::vector<CuffRow> whole;
    std::map<std::string, std::size_t> places;
    for (CuffRow& row : rows) {
        const std::size_t place =
            row.is_half ? places.try_emplace(row.when.text, whole.size()).first->second
                        : whole.size();
        if (place == whole.size()) {
            whole.push_back(std::move(row));
            continue;
        }
        for (std::size_t p = 0; p < 2; ++p) {
            if (!std::isnan(row.mmhg.at(p))) whole[place].mmhg.at(p) = row.mmhg.at(p);
        }
    }
    for (CuffRow& row : whole) {
        if (row.fault.empty() && std::isnan(row.mmhg[0] + row.mmhg[1]))
            row.fault = fmt::format("{}: only one pressure has the time {}", row.place,
                                    in_quotes(row.when.text));
    }
    return whole;
}

}  // namespace cuffless::host::detail
