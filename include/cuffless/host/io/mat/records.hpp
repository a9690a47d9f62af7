#pragma once

// MATLAB files of several records: an array of cells or structs, as UCI's and MIMIC PERform's are,
// and PulseDB's two layouts, whose segments are joined.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/csv/time.hpp"
#include "cuffless/host/io/mat/variables.hpp"

namespace cuffless::host::detail {

struct MatRecord {
    std::string person;
    std::size_t samples = 0;        ///< Of its longest channel.
    std::vector<std::size_t> runs;  ///< Pairs of a first element and a count.

    void members(auto visit) { visit(person, samples, runs); }
};

/// Where the records of a file lie. It has none if it is one plain recording.
struct MatIndex {
    enum Layout : std::uint8_t { list, pulsedb_person, pulsedb_subset };

    std::uint8_t layout = list;
    std::size_t variable = 0;
    std::vector<MatRecord> records;

    void members(auto visit) { visit(layout, variable, records); }
};

inline constexpr double mimic_rate_hz = 125;  // of UCI and PulseDB, whose files do not state it

/// A person's or a case's number, which may be a text.
inline std::string mat_label(MatArray& array) {
    if (array.kind == MatArray::Kind::cells && array.size() == 1) {
        const auto cell = array.element(0, 0);
        return cell->holds_arrays() ? "" : mat_label(*cell);
    }
    if (array.kind == MatArray::Kind::numbers && array.size() == 1)
        return fmt::format("{}", array.values(0, 1).at(0));
    const bool is_text = array.kind == MatArray::Kind::text && array.size() <= 256;
    return is_text ? joined(mat_texts(array), "") : "";
}

inline void survey_fields(MatArray& structs, std::size_t index, MatRecord& record, int depth);

/// Finds a record's length from the sizes of its arrays, and reads no samples.
inline void survey(MatArray& array, MatRecord& record, int depth = 0) {
    if (array.kind == MatArray::Kind::numbers && array.sides.size() == 2 && array.size() > 0)
        record.samples = std::max({record.samples, array.sides[0], array.sides[1]});
    if (array.size() != 1 || depth > 2) return;
    if (array.kind == MatArray::Kind::cells) survey(*array.element(0, 0), record, depth + 1);
    if (array.kind == MatArray::Kind::structs) survey_fields(array, 0, record, depth);
}

inline void survey_fields(MatArray& structs, std::size_t index, MatRecord& record, int depth) {
    for (std::size_t i = 0; i < std::min(structs.fields.size(), most_channels); ++i) {
        const std::string name = joined(words(lower(structs.fields[i]), "_"), "");
        const auto field = structs.element(index, i);
        if (has_any(std::array{std::string_view(name)},
                    "subjid subjectid subject patientid patient personid person")) {
            record.person = mat_label(*field);
        } else {
            survey(*field, record, depth + 1);
        }
    }
}

inline std::vector<MatRecord> index_list(MatArray& list) {
    std::vector<MatRecord> records;
    for (std::size_t i = 0; real(i) < list.size(); ++i) {
        MatRecord& record = records.emplace_back(MatRecord{"", 0, {i, 1}});
        if (list.kind == MatArray::Kind::cells) survey(*list.element(i, 0), record);
        survey_fields(list, i, record, 0);
        // A list of labels or of events shows itself soon.
        const auto is_short = [](const MatRecord& own) { return own.samples < shortest_channel; };
        if ((i == 15 || real(i + 1) == list.size()) && std::ranges::all_of(records, is_short))
            return {};
    }
    return records;
}

/// One record for each person and case. `label_of(i)` gives those of a segment.
std::vector<MatRecord> index_segments(double count, std::size_t samples, auto label_of) {
    std::vector<MatRecord> records;
    std::vector<std::pair<std::string, std::string>> labels;
    for (std::size_t i = 0; real(i) < count; ++i) {
        const auto label = label_of(i);
        auto after = static_cast<std::size_t>(labels.rend() -
                                              std::find(labels.rbegin(), labels.rend(), label));
        if (after == 0) {
            labels.push_back(label);
            records.push_back({label.first, 0, {i, 0}});
            after = labels.size();
        }
        std::vector<std::size_t>& runs = records[after - 1].runs;
        if (runs.end()[-2] + runs.back() != i) runs.insert(runs.end(), {i, 0});
        ++runs.back();
        records[after - 1].samples += samples;
    }
    return records;
}

/// PulseDB's fields of ECG, PPG and pressure, if an array has them. The _Record ones keep their own
/// scale, where the others are scaled to 0 to 1 in each segment.
inline std::vector<std::string> pulsedb_fields(const MatArray& segments) {
    std::vector<std::string> found;
    for (const std::string signal : {"ECG", "PPG", "ABP"}) {
        for (const char* form : {"_Record", "_Raw", "_F"}) {
            if (!segments.has(signal + form)) continue;
            found.push_back(signal + form);
            break;
        }
    }
    return found;
}

inline std::vector<MatRecord> index_person(MatArray& segments) {
    MatRecord first;
    survey(*segments.element(0, segments.field(pulsedb_fields(segments)[0])), first);
    return index_segments(segments.size(), first.samples, [&](std::size_t i) {
        std::pair<std::string, std::string> label;
        for (std::size_t field = 0; field < segments.fields.size(); ++field) {
            const std::string& name = segments.fields[field];
            if (name == "SubjectID") label.first = mat_label(*segments.element(i, field));
            if (name == "CaseID") label.second = mat_label(*segments.element(i, field));
        }
        return label;
    });
}

/// Empty unless `Signals` is segments by 3 signals by samples.
inline std::vector<MatRecord> index_subset(MatArray& subset) {
    const auto signals = subset.element(0, subset.field("Signals"));
    if (signals->kind != MatArray::Kind::numbers || signals->sides.size() != 3) return {};
    const auto people =
        subset.has("Subject") ? subset.element(0, subset.field("Subject")) : signals;
    const double count = real(signals->sides[0]);
    if (signals->sides[1] != 3 || people->kind != MatArray::Kind::cells || people->size() != count)
        throw InputError(
            "is like a PulseDB subset, but lacks 3 signals and a Subject for each segment");
    return index_segments(count, signals->sides[2], [&](std::size_t i) {
        return std::pair{mat_label(*people->element(i, 0)), std::string()};
    });
}

/// UCI's parts are Part_1 to Part_4, and p in the copy on Kaggle.
inline bool is_uci_name(const std::string& name) {
    return name == "p" || lower(name).starts_with("part_");
}

inline MatIndex index_mat(MatArray& file) {
    MatIndex index;
    std::vector<std::size_t> lengths;  // of the other variables
    for (std::size_t i = 0; i < file.fields.size(); ++i) {
        const auto array = file.element(0, i);
        if (array->size() == 1 && array->has("Signals")) {
            if (auto records = index_subset(*array); !records.empty())
                return {MatIndex::pulsedb_subset, i, std::move(records)};
        }
        if (array->size() > 0 && file.fields[i] == "Subj_Wins" && !pulsedb_fields(*array).empty())
            return {MatIndex::pulsedb_person, i, index_person(*array)};
        const bool is_list =
            array->holds_arrays() && (array->size() > 1 || (array->kind == MatArray::Kind::cells &&
                                                            is_uci_name(file.fields[i])));
        if (is_list && index.records.empty()) index = {MatIndex::list, i, index_list(*array)};
        MatRecord other;
        if (!is_list) survey(*array, other);
        lengths.push_back(other.samples);
    }
    // A list beside a signal is about that signal. A vector may have a number for each record.
    const auto is_signal = [&](std::size_t length) {
        return length >= shortest_channel && length != index.records.size();
    };
    return std::ranges::any_of(lengths, is_signal) ? MatIndex{} : index;
}

/// Joins segments into vectors with times, which are then read as any file's are.
class SegmentJoiner {
public:
    explicit SegmentJoiner(const std::vector<std::string>& names) {
        for (const std::string& name : names) vectors_.push_back({name, 0, 1});
        vectors_.push_back({"time_s", 0, 1});
    }

    /// A segment has each signal and then its times. Where those are absent or start again, it
    /// follows the last after a gap.
    void add(std::vector<std::vector<double>> segment) {
        std::vector<double>& times = segment.back();
        const std::size_t length = segment[0].size();
        if (length == 0) return;
        const bool timed = !times.empty();
        for (std::size_t i = 0; !timed && i < length; ++i) times.push_back(real(i) / mimic_rate_hz);
        if (std::ranges::any_of(segment, [&](auto& values) { return values.size() != length; }))
            throw InputError("a segment's signals and times differ in length");
        const std::vector<double>& before = vectors_.back().values;
        if (!before.empty() && !(timed && times[0] + shift_s_ > before.back())) {
            for (int i = 0; i < unknown_pause_s * mimic_rate_hz; ++i) {
                const double time_s = before.back() + 1 / mimic_rate_hz;
                for (MatVariable& own : vectors_)
                    own.values.push_back(&own == &vectors_.back() ? time_s : no_value);
            }
            shift_s_ = before.back() + 1 / mimic_rate_hz - times[0];
        }
        for (double& time : times) time += shift_s_;
        check_held_samples(real((before.size() + length) * vectors_.size()));
        for (std::size_t i = 0; MatVariable & own : vectors_) {
            own.values.insert(own.values.end(), segment[i].begin(), segment[i].end());
            own.rows = own.values.size();
            ++i;
        }
    }

    std::vector<MatVariable> finish() && {
        vectors_.push_back({"fs", 1, 1, {mimic_rate_hz}});
        return std::move(vectors_);
    }

private:
    std::vector<MatVariable> vectors_;
    double shift_s_ = 0;
};

inline std::vector<MatVariable> read_person(MatArray& segments, const MatRecord& record) {
    std::vector<std::string> names = pulsedb_fields(segments);
    SegmentJoiner joiner(names);
    names.emplace_back("T");
    for (std::size_t run = 0; run < record.runs.size(); run += 2) {
        for (std::size_t i = record.runs[run]; i < record.runs[run] + record.runs[run + 1]; ++i) {
            std::vector<std::vector<double>> segment(names.size());
            for (std::size_t field = 0; field < segments.fields.size(); ++field) {
                const auto name = std::ranges::find(names, segments.fields[field]);
                const auto array = name == names.end() ? nullptr : segments.element(i, field);
                if (array && array->kind == MatArray::Kind::numbers)
                    segment.begin()[name - names.begin()] = array->values(0, array->sides[0]);
            }
            joiner.add(std::move(segment));
        }
    }
    return std::move(joiner).finish();
}

inline std::vector<MatVariable> read_subset(MatArray& subset, const MatRecord& record) {
    const auto signals = subset.element(0, subset.field("Signals"));
    SegmentJoiner joiner({"ECG_F", "PPG_F", "ABP_Raw"});
    check_held_samples(4 * real(record.samples));
    for (std::size_t run = 0; run < record.runs.size(); run += 2) {
        const std::size_t count = record.runs[run + 1];
        const std::vector<double> values = signals->values(record.runs[run], count);
        for (std::size_t i = 0; i < count; ++i) {
            std::vector<std::vector<double>> segment(4);
            for (std::size_t at = i; at < values.size(); at += count)
                segment[at / count % 3].push_back(values[at]);
            joiner.add(std::move(segment));
        }
    }
    return std::move(joiner).finish();
}

/// The variables of a record, counted from 0, or of a file that has none.
inline std::vector<MatVariable> read_record(MatArray& file, const MatIndex& index,
                                            std::size_t number) {
    if (index.layout == MatIndex::pulsedb_person)
        return read_person(*file.element(0, index.variable), index.records.at(number));
    if (index.layout == MatIndex::pulsedb_subset)
        return read_subset(*file.element(0, index.variable), index.records.at(number));
    MatGatherer gatherer;
    for (std::size_t i = 0; i < file.fields.size(); ++i) {
        const auto array = file.element(0, i);
        const std::string& name = file.fields[i];
        if (index.records.empty() || i != index.variable) {
            if (index.records.empty() || array->kind != MatArray::Kind::numbers ||
                array->size() < real(shortest_channel))
                gatherer.add(*array, name);
        } else if (array->kind == MatArray::Kind::structs) {
            gatherer.add_struct(*array, number, name);
        } else {
            const auto cell = array->element(number, 0);
            gatherer.add(*cell, name);
            if (file.fields.size() > 1 || !is_uci_name(name) || cell->sides[0] != 3) continue;
            gatherer.found.insert(gatherer.found.end(),
                                  {{"fs", 1, 1, {mimic_rate_hz}},
                                   {"labels", 0, 0, {}, {"PPG", "ABP", "ECG"}},
                                   {"units", 0, 0, {}, {"", "mmHg", ""}}});
        }
    }
    return std::move(gatherer.found);
}

}  // namespace cuffless::host::detail
