#pragma once

// What a board prints to a serial port: lines that a terminal has stamped, and values with labels.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/io/csv/cells.hpp"

namespace cuffless::host::detail {

/// Takes a terminal's time off the front of a line: "10:00:00.032 -> ", the same with ">", or
/// "[10:00:00.032] ". Empty if there is none.
inline std::string_view take_stamp(std::string_view& line) {
    const bool bracketed = line.starts_with('[');
    const std::size_t end = line.substr(0, 40).find(bracketed ? ']' : '>');
    if (end == std::string_view::npos) return {};
    const std::string_view stamp = trim(line.substr(0, end), "[ -");
    const std::string_view rest = line.substr(end + 1);
    if (stamp.empty() || stamp.find_first_not_of("0123456789:.-T ") != std::string_view::npos ||
        !parse_clock(stamp) || (bracketed && rest.find_first_of(",;\t") == 0))
        return {};
    line = trim(rest, " ");
    return stamp;
}

/// A line of ESP-IDF's log, such as "I (1234) ppg: 470,9", which may be in colour.
struct LogLine {
    std::string_view stamp;  ///< In milliseconds, or a time of day.
    std::string_view tag;
    std::string_view text;  ///< A lone number keeps the tag as its label.
};

inline std::optional<LogLine> as_log_line(std::string_view line) {
    if (line.starts_with("\x1B[")) line.remove_prefix(line.find('m') + 1);
    if (line.size() < 8 || line.substr(1, 2) != " (" || !is_digit(line[3])) return std::nullopt;
    const std::size_t close = line.find(") ");
    const std::size_t colon = line.find(':', close);
    if (colon == std::string_view::npos || std::string_view("EWIDV").find(line[0]) > 4)
        return std::nullopt;
    line = line.substr(0, line.find('\x1B', colon));
    const std::string_view text = trim(line.substr(colon + 1));
    return LogLine{line.substr(3, close - 3), line.substr(close + 2, colon - close - 2),
                   parse_number<double>(text) ? line.substr(close + 2) : text};
}

/// The pressures of a line that is only a cuff reading: "122/78" or "BP: 122/78 mmHg".
inline std::optional<std::pair<int, int>> cuff_line(std::string_view line) {
    if (line.size() > 24 || line.find('/') == std::string_view::npos) return std::nullopt;
    const std::string text = lower(line);
    auto parts = words(text, " \t#:=/");
    std::erase_if(parts,
                  [](auto part) { return part == "bp" || part == "cuff" || part == "mmhg"; });
    if (parts.size() != 2) return std::nullopt;
    const auto high = parse_number<int>(parts[0]);
    const auto low = parse_number<int>(trim(parts[1], "mhg"));
    return high && low ? std::optional(std::pair(*high, *low)) : std::nullopt;
}

struct LabelledValue {
    std::string_view label;
    std::string_view value;
    std::string_view phrase;  ///< The label with any words before it, as in "Avg BPM".
};

/// The phrase with a later word of its line, if one space parts them; otherwise the word alone.
inline std::string_view extended(std::string_view phrase, std::string_view word) {
    const std::string_view both(&phrase.front(), &word.back() + 1);
    return both.size() == phrase.size() + 1 + word.size() && both[phrase.size()] == ' ' ? both
                                                                                        : word;
}

/// The values of a line like "ecg:470,ir:9", "IR=9 RED=8", "IR[9]", "ir 9" or {"ir": 9}. False if
/// it has a number with no label.
inline bool split_labelled(std::string_view line, std::vector<LabelledValue>& values) {
    constexpr std::string_view letters =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    values.clear();
    bool all_labelled = true;
    for (std::string_view label, phrase; !line.empty();) {
        const std::string_view before = line;
        const auto taken = [&] { return before.substr(0, before.size() - line.size()); };
        if (!is_digit(line[0]) && letters.find(line[0]) != std::string_view::npos) {
            line.remove_prefix(std::min(line.find_first_not_of(letters), line.size()));
            if (!label.empty() && lower(taken()) == "nan")
                values.push_back({label, taken(), phrase});
            phrase = label.empty() ? taken() : extended(phrase, taken());
            label = lower(taken()) == "nan" ? "" : taken();
        } else if (take_number<double>(line) || take(line, '!')) {
            if (!label.empty()) values.push_back({label, taken(), phrase});
            all_labelled = all_labelled && !label.empty();
            label = {};
        } else {
            if (std::string_view(":=[\"' ").find(line[0]) == std::string_view::npos &&
                !(line[0] == '\t' && !label.empty() && (&line[0])[-1] == ':'))
                label = {};
            line.remove_prefix(1);
        }
    }
    return all_labelled;
}

/// Gathers labelled values into rows. A row may take one line or several, and a line may hold two.
class LabelledRows {
public:
    /// Nothing unless most of the lines are labelled values. Labels that are rare are passed over.
    static std::optional<LabelledRows> recognise(std::span<const std::string> lines) {
        std::vector<LabelledValue> values;
        LabelledRows rows;
        rows.find_phrases(lines);
        std::map<std::string_view, std::size_t> counts;
        std::vector<std::string_view> order;
        std::size_t labelled = 0;
        for (const std::string& line : lines) {
            if (!rows.split(line, values) || values.empty()) continue;
            ++labelled;
            for (const LabelledValue& value : values) {
                if (counts[value.label]++ == 0) order.push_back(value.label);
            }
        }
        if (4 * labelled <= 3 * lines.size() || labelled < 3) return std::nullopt;
        const std::size_t most =
            counts[std::ranges::max(order, {}, [&](auto label) { return counts[label]; })];
        for (const std::string_view label : order) {
            if (4 * counts[label] >= 3 * most) rows.labels_.emplace_back(label);
        }
        if (most < 3 || rows.labels_.size() > most_channels) return std::nullopt;
        // The first line may have lost its start, so the order is that of a whole one.
        for (const std::string& line : lines.subspan(1)) {
            rows.split(line, values);
            if (values.size() < rows.labels_.size() ||
                std::ranges::count(rows.labels_, values[0].label) == 0)
                continue;
            std::ranges::rotate(rows.labels_, std::ranges::find(rows.labels_, values[0].label));
            break;
        }
        rows.find_repeats(lines);
        return rows;
    }

    /// The labels. A second of one name is "NAME 2".
    [[nodiscard]] std::vector<std::string> names() const {
        std::vector<std::string> found = labels_;
        for (auto label = labels_.begin(); label != labels_.end(); ++label) {
            if (const auto before = std::count(labels_.begin(), label, *label); before > 0)
                found.begin()[label - labels_.begin()] += ' ' + std::to_string(before + 1);
        }
        return found;
    }

    /// Whether a first line has lost its start: it has a number with no label, or a label's end,
    /// or begins within a row.
    bool is_partial(std::string_view line) {
        const bool all_labelled = split(line, values_);
        if (values_.empty())
            return !all_labelled && std::ranges::all_of(line, [](char c) {
                return c < 'A' || c == ']' || c == '}';
            });
        const auto is_cut = [&](const std::string& label) {
            return label.ends_with(values_[0].label);
        };
        const auto is_known = [&](const LabelledValue& value) {
            return std::ranges::count(labels_, value.label) > 0;
        };
        return (!all_labelled || values_[0].label != labels_[0]) &&
               (std::ranges::any_of(values_, is_known) || std::ranges::any_of(labels_, is_cut));
    }

    /// False if the line holds none of the labels.
    bool push(std::string_view line) {
        split(line, values_);
        bool any = false;
        for (const auto& [label, value, phrase] : values_) {
            // The next place of that name, or else its first in a new row.
            auto found = std::find(labels_.begin() + std::ssize(open_), labels_.end(), label);
            if (found == labels_.end()) found = std::ranges::find(labels_, label);
            const auto place = static_cast<std::size_t>(found - labels_.begin());
            if (place == labels_.size()) continue;
            if (place < open_.size()) close();
            open_.resize(place, "nan");
            open_.emplace_back(value);
            if (open_.size() == labels_.size()) close();
            any = true;
        }
        return any;
    }

    [[nodiscard]] bool ready() const { return !whole_.empty(); }

    /// The cells last until the next call.
    void pop(Cells& cells) {
        given_ = std::move(whole_.front());
        whole_.pop_front();
        cells.assign(given_.begin(), given_.end());
    }

    void clear() {
        open_.clear();
        whole_.clear();
    }

private:
    /// A label is its whole phrase where its last word is shared with another, or hides its part.
    void find_phrases(std::span<const std::string> lines) {
        std::map<std::pair<std::string_view, std::string_view>, std::size_t> counts;
        for (const std::string& line : lines) {
            split_labelled(line, values_);
            for (const LabelledValue& value : values_) ++counts[{value.label, value.phrase}];
        }
        std::erase_if(counts, [&](const auto& count) { return 16 * count.second < lines.size(); });
        for (std::string_view last; const auto& [names, count] : counts) {
            const auto& [label, phrase] = names;
            if (std::exchange(last, label) == label || (has_role(phrase) && !has_role(label)))
                in_phrases_.emplace(label);
        }
    }

    /// Where the usual line repeats a label, each of its values is a channel, unless the line is
    /// whole rows in turn. Values of one channel differ less within a line than between lines.
    void find_repeats(std::span<const std::string> lines) {
        std::map<std::vector<std::string_view>, std::vector<std::vector<double>>> forms;
        for (const std::string& line : lines) {
            split(line, values_);
            std::vector<std::string_view> form;
            std::vector<double> numbers;
            for (const LabelledValue& value : values_) {
                form.push_back(value.label);
                numbers.push_back(parse_cell(value.value).value_or(no_value));
            }
            forms[form].push_back(std::move(numbers));
        }
        const auto& [form, rows] =
            *std::ranges::max_element(forms, {}, [](auto& one) { return one.second.size(); });
        if (2 * rows.size() <= lines.size() || form.size() > most_channels ||
            std::set(form.begin(), form.end()).size() == form.size())
            return;
        const std::size_t width = labels_.size();
        bool in_turn = form.size() % width == 0;
        for (std::size_t i = 0; i < form.size(); ++i)
            in_turn = in_turn && form[i] == labels_[i % width];
        double excess = 0;
        for (std::size_t i = 1; i < rows.size() && in_turn; ++i) {
            const double more =
                std::abs(rows[i][width] - rows[i][0]) - 1.5 * std::abs(rows[i][0] - rows[i - 1][0]);
            excess += std::isnan(more) ? 0 : more;
        }
        if (!in_turn || excess > 0) labels_.assign(form.begin(), form.end());
    }

    bool split(std::string_view line, std::vector<LabelledValue>& values) const {
        const bool all_labelled = split_labelled(line, values);
        for (LabelledValue& value : values) {
            if (in_phrases_.contains(value.label)) value.label = value.phrase;
        }
        return all_labelled;
    }

    void close() {
        open_.resize(labels_.size(), "nan");
        whole_.push_back(std::exchange(open_, {}));
    }

    std::set<std::string, std::less<>> in_phrases_;
    std::vector<std::string> labels_;
    std::vector<LabelledValue> values_;
    std::vector<std::string> open_;
    std::deque<std::vector<std::string>> whole_;
    std::vector<std::string> given_;
};

}  // namespace cuffless::host::detail
