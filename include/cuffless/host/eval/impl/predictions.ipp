#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "cuffless/host/eval/labels.hpp"
#include "cuffless/host/eval/predictions.hpp"
#include "cuffless/host/io/csv/rows.hpp"

namespace cuffless::host {

namespace detail {

/// The estimate of the beat at one time, or of every beat in a segment.
struct Prediction {
    TimeRange range;  ///< Of no length for a beat.
    Beat<double> beat;
    std::size_t line;
};

/// By the name of the subject, and then by time.
using Predictions = std::map<std::string, std::vector<Prediction>>;

/// Finds the subject that a table means by a path, a file's name or a stem.
class SubjectIndex {
public:
    explicit SubjectIndex(std::span<const Subject> subjects) {
        for (const Subject& subject : subjects) {
            paths_.emplace(subject.name, subject.name);
            paths_.emplace(full_path(subject.name), subject.name);
            const auto names = aliases(subject.name);
            const auto folder = std::filesystem::path(subject.name).parent_path();
            for (const std::string& name : {names[1], names[2], (folder / names[2]).string()})
                short_names_[name].insert(subject.name);
        }
    }

    /// Throws if it may be either of two.
    [[nodiscard]] std::optional<std::string> find(const std::string& name) const {
        if (const auto found = paths_.find(name); found != paths_.end()) return found->second;
        if (const auto found = short_names_.find(name); found != short_names_.end()) {
            const std::set<std::string>& meant = found->second;
            if (meant.size() == 1) return *meant.begin();
            throw InputError("{} may be {} or {}; give its path", in_quotes(name),
                             printable(*meant.begin()), printable(*meant.rbegin()));
        }
        if (const auto found = paths_.find(full_path(name)); found != paths_.end())
            return found->second;
        // Our own tables put an apostrophe before what a spreadsheet would compute.
        return name.starts_with('\'') && !name.starts_with("''") ? find(name.substr(1))
                                                                 : std::nullopt;
    }

private:
    static std::string full_path(const std::string& name) {
        std::error_code error;
        const auto path =
            std::filesystem::weakly_canonical(std::filesystem::absolute(name, error), error);
        return error ? name : path.string();
    }

    std::map<std::string, std::string> paths_;
    std::map<std::string, std::set<std::string>> short_names_;
};

/// The rows of a table with a heading, one at a time.
class NamedRows {
public:
    explicit NamedRows(const std::filesystem::path& path) : lines_(path) {
        // A title may stand above the heading.
        for (int tried = 0; tried < 20 && !has("sbp") && !has("time_s"); ++tried) {
            auto line = lines_.next();
            while (line && is_comment(line->text)) line = lines_.next();
            if (!line && tried == 0) throw InputError("it is empty");
            if (!line) break;
            separator_ = find_separator(std::array{std::string(line->text)});
            split(*line);
            names_.clear();
            for (const std::string& cell : cells_) {
                std::ranges::replace_if(
                    names_.emplace_back(lower(cell)),
                    [](char c) { return c == ' ' || c == '-' || c == '.'; }, '_');
            }
        }
    }

    bool next() {
        while (const auto line = lines_.next()) {
            if (is_comment(line->text)) continue;
            split(*line);
            if (std::ranges::all_of(cells_, &std::string::empty)) continue;
            if (cells_.size() != names_.size())
                throw InputError("line {} has {} cells, and the heading {}", line_, cells_.size(),
                                 names_.size());
            return true;
        }
        return false;
    }

    [[nodiscard]] std::size_t line() const { return line_; }
    [[nodiscard]] bool has(std::string_view name) const { return place(name) < names_.size(); }

    void require(std::string_view name) const {
        if (std::ranges::count(names_, name) > 1) throw InputError("it has two columns {}", name);
        if (!has(name))
            throw InputError("it has no column {}; a table needs recording, time_s, sbp and dbp",
                             name);
    }

    /// Empty if there is no such column.
    [[nodiscard]] std::string text(std::string_view name) const {
        return has(name) ? cells_[place(name)] : "";
    }

    /// NaN for an empty cell, or if there is no such column.
    [[nodiscard]] double number(std::string_view name) const {
        const std::string cell = text(name);
        const auto value = parse_cell(cell);
        if (!value)
            throw InputError("line {}: {} is no number for {}", line_, in_quotes(cell), name);
        if (std::abs(*value) > 1e9)
            throw InputError("line {}: {} is too large for {}", line_, in_quotes(cell), name);
        return *value;
    }

private:
    [[nodiscard]] std::size_t place(std::string_view name) const {
        return static_cast<std::size_t>(std::ranges::find(names_, name) - names_.begin());
    }

    void split(const Line& line) {
        line_ = line.number;
        cells_.clear();
        for (CellCursor cursor(line.text, separator_);
             !cursor.done() && cells_.size() <= most_channels;)
            cells_.push_back(label_in(cursor.next_with_quotes()));
    }

    LineReader lines_;
    char separator_ = ',';
    std::vector<std::string> names_;
    std::vector<std::string> cells_;
    std::size_t line_ = 0;
};

/// An interval gives its SD, and an SD its interval, as if the error were normal.
inline Pressure<double> predicted_pressure(const NamedRows& row, const std::string& name) {
    Pressure<double> p{row.number(name), row.number(name + "_sd"), row.number(name + "_low"),
                       row.number(name + "_high")};
    if (std::isnan(p.value)) return p;
    if (std::isnan(p.low) != std::isnan(p.high))
        throw InputError("line {0} has only one of {1}_low and {1}_high", row.line(), name);
    if (p.low > p.high) throw InputError("line {0}: {1}_low is over {1}_high", row.line(), name);
    if (p.sd < 0) throw InputError("line {}: {}_sd is negative", row.line(), name);
    if (std::isnan(p.sd)) p.sd = (p.high - p.low) / (2 * 1.96);
    if (std::isnan(p.low)) p = {p.value, p.sd, p.value - 1.96 * p.sd, p.value + 1.96 * p.sd};
    return p;
}

inline TimeRange predicted_range(const NamedRows& row) {
    if (row.has("time_s")) {
        const double time_s = row.number("time_s");
        if (std::isnan(time_s)) throw InputError("line {} has no time_s", row.line());
        return {time_s, time_s};
    }
    if (!row.has("start_s")) return {0, HUGE_VAL};
    const TimeRange range{row.number("start_s"), row.number("end_s")};
    if (!(range.from_s < range.to_s))
        throw InputError("line {} needs a start_s and a later end_s", row.line());
    return range;
}

/// Sorts one recording's rows and drops exact repeats. False if they were out of order.
inline bool put_in_order(std::vector<Prediction>& rows, const std::string& recording) {
    const auto start = [](const Prediction& row) { return row.range.from_s; };
    const bool sorted = std::ranges::is_sorted(rows, {}, start);
    std::ranges::sort(rows, {},
                      [&](const Prediction& row) { return std::pair{start(row), row.line}; });
    std::vector<Prediction> kept;
    for (const Prediction& row : rows) {
        if (kept.empty() ||
            (start(row) > start(kept.back()) && row.range.to_s > kept.back().range.to_s)) {
            kept.push_back(row);
        } else if (row.beat.systolic.value != kept.back().beat.systolic.value ||
                   row.beat.diastolic.value != kept.back().beat.diastolic.value) {
            throw InputError("lines {} and {} give {} different pressures {}", kept.back().line,
                             row.line, printable(recording),
                             std::isinf(row.range.to_s) ? "and there is no column time_s"
                                                        : fmt::format("at {:g} s", start(row)));
        }
    }
    rows = std::move(kept);
    return sorted;
}

/// A segment's estimate is repeated densely enough for any beat in it to find one. Segments that
/// overlap meet halfway.
inline std::vector<Beat<double>> predicted_beats(std::span<const Prediction> rows, double seconds) {
    constexpr double step_s = 0.1;
    std::vector<Beat<double>> beats;
    const auto add = [&](const Prediction& row, double time_s) {
        beats.push_back(row.beat);
        beats.back().time_us = std::llround(time_s * 1e6);
    };
    double from_s = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const TimeRange range = rows[i].range;
        if (range.from_s == range.to_s) {
            add(rows[i], range.from_s);
            continue;
        }
        double to_s = std::min(range.to_s, seconds);
        if (i + 1 < rows.size()) to_s = std::min(to_s, (range.to_s + rows[i + 1].range.from_s) / 2);
        from_s = std::max(from_s, range.from_s);
        for (std::size_t k = 0; from_s + (real(k) + 0.5) * step_s < to_s; ++k)
            add(rows[i], from_s + (real(k) + 0.5) * step_s);
        from_s = to_s;
    }
    return beats;
}

class PredictionReader {
public:
    PredictionReader(std::span<const Subject> subjects, Protocol protocol, Warn warn)
        : subjects_(subjects), index_(subjects), protocol_(protocol), warn_(std::move(warn)) {}

    /// By the name in the column `method`, in the order of the table.
    std::vector<std::pair<std::string, Predictions>> read(const std::filesystem::path& path) && {
        NamedRows rows(path);
        for (const char* name : {"sbp", "dbp"}) rows.require(name);
        if (subjects_.size() != 1) rows.require("recording");
        while (rows.next()) take(rows);
        warn_of_gaps();
        bool sorted = true;
        for (auto& [method, predictions] : methods_) {
            for (auto& [recording, own] : predictions)
                sorted = put_in_order(own, recording) && sorted;
            check_values(predictions);
        }
        if (!sorted) warn_("its times do not rise within each recording, so its rows were sorted");
        return std::move(methods_);
    }

private:
    const std::optional<std::string>& subject_of(const NamedRows& row) {
        const std::string name = row.has("recording") ? row.text("recording") : subjects_[0].name;
        if (name.empty()) throw InputError("line {} names no recording", row.line());
        auto known = names_.find(name);
        if (known == names_.end()) known = names_.emplace(name, index_.find(name)).first;
        if (!known->second && unknown_.empty()) unknown_ = name;
        return known->second;
    }

    void take(const NamedRows& row) {
        const auto& subject = subject_of(row);
        if (!subject) return;
        const Pressure<double> systolic = predicted_pressure(row, "sbp");
        const Pressure<double> diastolic = predicted_pressure(row, "dbp");
        if (std::isnan(systolic.value) != std::isnan(diastolic.value))
            halves_.push_back(row.line());
        if (std::isnan(systolic.value) || std::isnan(diastolic.value)) return;
        double mean = row.number("map");
        if (std::isnan(mean)) mean = std::lerp(diastolic.value, systolic.value, 1.0 / 3);

        const std::string method = row.text("method");
        auto entry =
            std::ranges::find(methods_, method, &std::pair<std::string, Predictions>::first);
        if (entry == methods_.end()) entry = methods_.insert(entry, {method, {}});
        entry->second[*subject].push_back(
            {predicted_range(row), {0, systolic, diastolic, mean, 0, Status::ok}, row.line()});
    }

    void warn_of_gaps() const {
        const auto unknown =
            std::ranges::count_if(names_, [](const auto& entry) { return !entry.second; });
        if (unknown > 0) {
            const std::string example = subjects_.empty() ? "" : subjects_[0].name;
            if (unknown == std::ssize(names_))
                throw InputError(
                    "it names none of the recordings: it has {}, and one of them is {}",
                    in_quotes(unknown_), printable(example));
            warn_(fmt::format(
                "{} of the {} recordings that it names {} not among those given, "
                "such as {}",
                unknown, names_.size(), unknown == 1 ? "is" : "are", in_quotes(unknown_)));
        }
        if (methods_.empty()) throw InputError("no row has both an sbp and a dbp");
        if (!halves_.empty())
            warn_(
                fmt::format("rows with only one of sbp and dbp count as no estimate: {} of them, "
                            "from line {}",
                            halves_.size(), halves_[0]));
    }

    void check_values(const Predictions& predictions) const {
        const Prediction& first = predictions.begin()->second.front();
        std::size_t count = 0;
        std::size_t impossible = 0;
        double least_gap_s = HUGE_VAL;
        for (const auto& [recording, rows] : predictions) {
            for (std::size_t i = 0; i < rows.size(); ++i, ++count) {
                const Beat<double>& beat = rows[i].beat;
                if (std::isnan(beat.systolic.sd) != std::isnan(first.beat.systolic.sd) ||
                    std::isnan(beat.diastolic.sd) != std::isnan(first.beat.diastolic.sd))
                    throw InputError("of lines {} and {}, only one has an interval", first.line,
                                     rows[i].line);
                if (!cuffless::detail::is_physiological(beat.systolic.value, beat.diastolic.value))
                    ++impossible;
                if (i > 0)
                    least_gap_s =
                        std::min(least_gap_s, rows[i].range.from_s - rows[i - 1].range.from_s);
            }
        }
        if (2 * impossible > count)
            warn_("most of its pressures are impossible; are they in mmHg, with sbp over dbp?");
        if (first.range.from_s == first.range.to_s && least_gap_s > 2.5 &&
            protocol_ != Protocol::spots)
            warn_(
                "its rows are further apart than heartbeats, and each stands for one beat; is "
                "time_s in seconds? To answer for a segment, give start_s and end_s instead");
    }

    std::span<const Subject> subjects_;
    SubjectIndex index_;
    Protocol protocol_;
    Warn warn_;
    std::map<std::string, std::optional<std::string>> names_;  // as the table has them
    std::string unknown_;                                      // the first that is of no subject
    std::vector<std::size_t> halves_;                          // lines with one pressure
    std::vector<std::pair<std::string, Predictions>> methods_;
};

inline Method table_method(std::string name, Predictions predictions) {
    Method method{std::move(name), false, nullptr, nullptr};
    method.predict = [table = std::make_shared<const Predictions>(std::move(predictions))](
                         ImageBytes, const Session& session, const EstimateOptions&) {
        const auto rows = table->find(session.name);
        if (rows == table->end()) throw InputError("the table has no estimate for it");
        if (const double first_s = rows->second.front().range.from_s; first_s > session.seconds())
            throw InputError("it ends at {:g} s, and its rows in the table begin at {:g}",
                             session.seconds(), first_s);
        return predicted_beats(rows->second, session.seconds());
    };
    return method;
}

}  // namespace detail

std::vector<Method> read_predictions(const std::filesystem::path& path,
                                     std::span<const Subject> subjects, Protocol protocol,
                                     const Warn& warn) {
    const auto tell = [&](const std::string& line) { warn(path.string() + ": " + line); };
    std::string stem = (path.extension() == ".gz" ? path.stem() : path).stem().string();
    if (path == "-") stem = "predictions";
    try {
        auto tables = detail::PredictionReader(subjects, protocol, tell).read(path);
        std::vector<Method> methods;
        methods.reserve(tables.size());
        for (auto& [name, predictions] : tables)
            methods.push_back(
                detail::table_method(tables.size() == 1 ? stem : fmt::format("{}:{}", stem, name),
                                     std::move(predictions)));
        return methods;
    } catch (const InputError& error) {
        throw InputError("{}: {}", path.string(), error.what());
    }
}

}  // namespace cuffless::host
