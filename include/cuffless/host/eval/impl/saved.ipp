#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <iterator>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/eval/saved.hpp"
#include "cuffless/host/io/lines.hpp"

namespace cuffless::host {

namespace detail {

inline constexpr std::string_view saved_mark = "cuffless results 1";

/// As in a URL, and after a colon: a name comes back exactly, and no spreadsheet computes it.
inline std::string encode_name(std::string_view name) {
    std::string cell = ":";
    for (const char c : name) {
        const auto byte = static_cast<unsigned char>(c);
        const bool plain =
            byte > ' ' && std::string_view(",;%\"'").find(c) == std::string_view::npos;
        cell += plain ? std::string{c} : fmt::format("%{:02X}", byte);
    }
    return cell;
}

inline std::string save_outcome(const Outcome& outcome) {
    std::string text;
    const auto cells = [&](std::initializer_list<double> values) {
        for (const double x : values) text += fmt::format(",{}", x);
    };
    const auto three = [&](const ByTarget<double>& x) {
        cells({x.values[0], x.values[1], x.values[2]});
    };
    const auto beat = [&](std::string_view kind, const TrueBeat& truth) {
        text += fmt::format("\n{},{}", kind, truth.time_s);
        three(truth.mmhg);
    };
    text = "person," + encode_name(outcome.person);
    three(outcome.baseline.mmhg);
    three(outcome.baseline.sd);
    if (!outcome.group.empty()) text += "\ngroup," + encode_name(outcome.group);
    if (const auto& wave = outcome.waveform) {
        text += "\nwaveform";
        cells({wave->mae, wave->constant_mae, wave->r, wave->lag_s});
    }
    for (const TimeRange range : outcome.calibration) {
        text += "\ncalibration";
        cells({range.from_s, range.to_s});
    }
    for (const TrueBeat& truth : outcome.calibration_beats) beat("shown", truth);
    for (const TrueBeat& reading : outcome.readings) beat("reading", reading);
    for (const auto& [truth, estimate] : outcome.beats) {
        beat(estimate ? "scored" : "missed", truth);
        if (!estimate) continue;
        for (const auto& p : {estimate->systolic, estimate->diastolic})
            cells({p.value, p.sd, p.low, p.high});
        cells({estimate->mean_pressure, estimate->heart_rate_bpm});
        text += fmt::format(",{},{}", estimate->time_us, name(estimate->status));
    }
    return text + '\n';
}

/// The cells of a row, taken from the left.
class SavedRow {
public:
    explicit SavedRow(std::string_view line) : cells_(words(line, ",")) {}

    std::string_view word() {
        if (next_ == cells_.size()) throw InputError("too few cells");
        return cells_[next_++];
    }

    double number() {
        const std::string_view cell = word();
        const double value = parse_number<double>(cell).value_or(no_value);
        if (!(std::abs(value) < 1e15)) throw InputError("{} is not a number", in_quotes(cell));
        return value;
    }

    /// An estimate may have no interval.
    double number_or_none() {
        if (next_ == cells_.size() || !cells_[next_].ends_with("nan")) return number();
        ++next_;
        return no_value;
    }

    [[nodiscard]] bool done() const { return next_ == cells_.size(); }

    std::string text() {
        std::string_view cell = word();
        if (!take(cell, ':')) throw InputError("{} is not a name", in_quotes(cell));
        std::string decoded;
        for (; !cell.empty(); cell.remove_prefix(1)) {
            unsigned byte = static_cast<unsigned char>(cell[0]);
            if (byte == '%' && cell.size() > 2) {
                std::from_chars(&cell[1], &cell[2] + 1, byte, 16);
                cell.remove_prefix(2);
            }
            decoded += static_cast<char>(byte);
        }
        return decoded;
    }

    // Braces take their elements from left to right.
    ByTarget<double> three() { return {{number(), number(), number()}}; }
    TrueBeat truth() { return {number(), three()}; }
    Pressure<double> pressure() {
        return {number(), number_or_none(), number_or_none(), number_or_none()};
    }

    Beat<double> estimate() {
        Beat<double> beat{0, pressure(), pressure(), number(), number(), Status::ok};
        beat.time_us = std::llround(number());
        const std::string_view status = word();
        for (const Status known :
             {Status::ok, Status::uncertain, Status::outlier, Status::recalibrate}) {
            beat.status = known;
            if (status == name(known)) return beat;
        }
        throw InputError("{} is not a status", in_quotes(status));
    }

private:
    std::vector<std::string_view> cells_;
    std::size_t next_ = 0;
};

class ResultsReader {
public:
    void read(const std::filesystem::path& path) {
        LineReader lines(path);
        auto line = lines.next();
        if (!line || !line->text.starts_with(saved_mark))
            throw InputError("not a file that evaluate --save wrote");
        for (; line; line = lines.next()) {
            try {
                SavedRow row(line->text);
                take_row(row);
            } catch (const InputError& error) {
                throw InputError("line {}: {}", line->number, error.what());
            }
        }
        if (open_) throw InputError("it is cut short");
    }

    Evaluation finish() && {
        for (MethodOutcomes& outcomes : result_.methods)
            std::ranges::sort(outcomes.people, {}, &Outcome::person);
        return std::move(result_);
    }

private:
    void take_row(SavedRow& row) {
        const std::string_view kind = row.word();
        if (open_ == (kind == saved_mark)) throw InputError("a part before it is cut short");
        if (kind == saved_mark) {
            begin_part(row);
        } else if (kind == "end") {
            open_ = false;
        } else if (kind == "failure") {
            result_.failures.push_back({row.text(), row.text(), row.text()});
        } else if (kind == "method") {
            const std::string name = row.text();
            const auto known = std::ranges::find(result_.methods, name, &MethodOutcomes::method);
            method_ = known != result_.methods.end() ? &*known : &result_.methods.emplace_back();
            method_->method = name;
            method_->from_table = method_->from_table || (!row.done() && row.word() == "table");
            person_ = nullptr;
        } else if (kind == "person" && method_ != nullptr) {
            person_ =
                &method_->people.emplace_back(Outcome{row.text(), {row.three(), row.three()}, {}});
            if (!seen_.emplace(method_->method, person_->person).second)
                throw InputError("{} would count twice", printable(person_->person));
        } else {
            take_detail(kind, row);
        }
    }

    void begin_part(SavedRow& row) {
        const Protocol protocol = protocol_named(row.word());
        if (begun_ && protocol != result_.protocol) {
            throw InputError("its protocol is {}, and that of the others {}",
                             facts_of(protocol).name, facts_of(result_.protocol).name);
        }
        result_.protocol = protocol;
        result_.simulated = row.word() == "simulated" || result_.simulated;
        begun_ = open_ = true;
        method_ = nullptr;
        person_ = nullptr;
    }

    void take_detail(std::string_view kind, SavedRow& row) {
        if (person_ == nullptr) throw InputError("{} belongs to no person", in_quotes(kind));
        if (kind == "scored") {
            person_->beats.push_back({row.truth(), row.estimate()});
        } else if (kind == "missed") {
            person_->beats.push_back({row.truth(), std::nullopt});
        } else if (kind == "shown") {
            person_->calibration_beats.push_back(row.truth());
        } else if (kind == "group") {
            person_->group = row.text();
        } else if (kind == "reading") {
            person_->readings.push_back(row.truth());
        } else if (kind == "calibration") {
            person_->calibration.push_back({row.number(), row.number()});
        } else if (kind == "waveform") {
            person_->waveform = {row.number(), row.number(), row.number(), row.number()};
        } else {
            throw InputError("{} is no kind of row", in_quotes(kind));
        }
    }

    Evaluation result_;
    std::set<std::pair<std::string, std::string>> seen_;
    MethodOutcomes* method_ = nullptr;
    Outcome* person_ = nullptr;
    bool begun_ = false;
    bool open_ = false;
};

}  // namespace detail

void save_results(const std::filesystem::path& path, const Evaluation& evaluation) {
    using detail::encode_name;
    OutputFile file(path);
    file.write(fmt::format("{},{},{}\n", detail::saved_mark, facts_of(evaluation.protocol).name,
                           evaluation.simulated ? "simulated" : "files"));
    for (const auto& [person, method, reason] : evaluation.failures) {
        file.write(fmt::format("failure,{},{},{}\n", encode_name(person), encode_name(method),
                               encode_name(reason)));
    }
    for (const MethodOutcomes& outcomes : evaluation.methods) {
        file.write("method," + encode_name(outcomes.method) +
                   (outcomes.from_table ? ",table\n" : "\n"));
        for (const Outcome& outcome : outcomes.people) file.write(detail::save_outcome(outcome));
    }
    file.write("end\n");
    file.commit();
}

Evaluation merge_results(std::span<const std::filesystem::path> paths) {
    detail::ResultsReader reader;
    for (const auto& path : paths) {
        try {
            reader.read(path);
        } catch (const InputError& error) {
            throw InputError("{}: {}", path.string(), error.what());
        }
    }
    return std::move(reader).finish();
}

}  // namespace cuffless::host
