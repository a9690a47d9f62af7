#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cuffless/host/eval/labels.hpp"
#include "cuffless/host/io/csv/rows.hpp"
#include "cuffless/host/io/formats.hpp"

namespace cuffless::host {

namespace detail {

std::string label_in(std::string_view cell) {
    cell = trim(cell);
    if (cell.size() < 2 || cell.front() != cell.back() || (cell[0] != '"' && cell[0] != '\''))
        return std::string(cell);
    std::string label(trim(cell.substr(1, cell.size() - 2)));
    replace_all(label, "\"\"", "\"");
    return label;
}

/// Calls `row(cells, line_number, is_first)` for each line, which has `least` to `most` cells.
void read_labels(const std::filesystem::path& path, std::size_t least, std::size_t most, auto row) {
    try {
        std::vector<std::string> lines;
        std::vector<std::size_t> numbers;
        for (LineReader reader(path); const auto line = reader.next();) {
            if (is_comment(line->text)) continue;
            lines.emplace_back(line->text);
            numbers.push_back(line->number);
        }
        const char separator = find_separator(lines);
        for (std::size_t i = 0; i < lines.size(); ++i) {
            std::vector<std::string> cells;
            for (CellCursor cursor(lines[i], separator);
                 !cursor.done() && cells.size() <= most_channels;)
                cells.push_back(label_in(cursor.next_with_quotes()));
            if (cells.size() < least || cells.size() > most)
                throw InputError("line {} has {} cells, not {}", numbers[i], cells.size(), most);
            row(cells, numbers[i], i == 0);
        }
    } catch (const InputError& error) {
        throw InputError("{}: {}", path.string(), error.what());
    }
}

std::array<std::string, 3> aliases(const std::string& recording) {
    const std::filesystem::path path(recording);
    return {recording, path.filename().string(), recording_stem(path)};
}

}  // namespace detail

void assign_groups(std::span<Subject> subjects, const std::filesystem::path& path,
                   const Warn& warn) {
    std::map<std::string, std::string> groups;
    detail::read_labels(path, 2, 2, [&](const auto& cells, std::size_t line, bool /*first*/) {
        if (groups.emplace(cells[0], cells[1]).first->second != cells[1])
            throw InputError("line {} gives {} a second group", line, detail::in_quotes(cells[0]));
    });
    std::size_t unlisted = 0;
    for (Subject& subject : subjects) {
        const auto names = detail::aliases(subject.name);
        const auto* const listed = std::find_if(names.data(), names.data() + names.size(),
                                                [&](auto& name) { return groups.contains(name); });
        if (listed == names.data() + names.size()) {
            ++unlisted;
        } else {
            subject.group = groups[*listed];
        }
    }
    if (unlisted > 0) {
        warn(fmt::format(
            "{} leaves out {} of the {} recordings; each is taken as a different person",
            path.string(), unlisted, subjects.size()));
    }
}

std::vector<Activity> read_activities(const std::filesystem::path& path) {
    std::vector<Activity> activities;
    detail::read_labels(path, 3, 4, [&](const auto& cells, std::size_t line, bool first) {
        const std::size_t at = cells.size() - 3;
        const auto from_s = detail::parse_cell(cells[at]);
        const auto to_s = detail::parse_cell(cells[at + 1]);
        if (first && !from_s && !to_s) return;
        if (!from_s || !to_s || !(*from_s < *to_s) || cells.back().empty())
            throw InputError("line {} needs a start and a later end in seconds, and a label", line);
        activities.push_back({at == 0 ? "" : cells[0], {*from_s, *to_s}, cells.back()});
    });
    if (activities.empty()) throw InputError("{}: lists no activities", path.string());
    return activities;
}

namespace detail {

/// One person's test beats in some of the ranges.
inline Outcome during(const Outcome& whole, std::span<const Activity> activities) {
    const auto names = aliases(whole.person);
    std::vector<TimeRange> ranges;
    for (const Activity& activity : activities) {
        if (activity.recording.empty() || std::ranges::count(names, activity.recording) > 0)
            ranges.push_back(activity.range);
    }
    Outcome part{whole.person, whole.baseline, {}};
    part.readings = whole.readings;
    part.group = whole.group;
    for (const TestBeat& beat : whole.beats) {
        if (std::ranges::any_of(ranges, [&](TimeRange r) { return r.holds(beat.truth.time_s); }))
            part.beats.push_back(beat);
    }
    return part;
}

}  // namespace detail

std::map<std::string, Evaluation> by_activity(const Evaluation& whole) {
    std::map<std::string, std::vector<Activity>> labelled;
    for (const Activity& activity : whole.activities) labelled[activity.label].push_back(activity);
    std::map<std::string, Evaluation> parts;
    for (const auto& [label, activities] : labelled) {
        Evaluation part{whole.protocol, whole.simulated};
        for (const MethodOutcomes& outcomes : whole.methods) {
            part.methods.push_back({outcomes.method, {}, outcomes.from_table});
            for (const Outcome& outcome : outcomes.people) {
                Outcome cut = detail::during(outcome, activities);
                if (!cut.beats.empty()) part.methods.back().people.push_back(std::move(cut));
            }
        }
        if (!part.empty()) parts.emplace(label, std::move(part));
    }
    return parts;
}

}  // namespace cuffless::host
