#pragma once

// One recogniser for each instrument's text export. It gives nothing for any other file.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/csv/dialect.hpp"

namespace cuffless::host::detail {

/// AcqKnowledge: the interval, the count of channels, a name and a unit for each, a row of CH1, CH2
/// and so on, and a row of sample counts. Its time column is often rounded, and is not read.
inline std::optional<Dialect> biopac(const Opening& file) {
    std::size_t at = 0;
    while (at < 6 && file.line(at).find("sec/sample") == std::string_view::npos) ++at;
    const auto [count, word] = quantity_in(file.line(at + 1));
    if (at == 6 || !word.starts_with("channel") || !(count >= 1 && count <= 200))
        return std::nullopt;
    const auto channels = static_cast<std::size_t>(count);
    std::size_t labels = at + 2 + channels;
    while (labels < at + 2 + 2 * channels && file.line(labels).find("CH") == std::string_view::npos)
        ++labels;
    const bool has_units = labels == at + 2 + 2 * channels;  // a blank line is not shown
    const char separator = file.separator_of(labels);
    const Cells numbers = file.cells(labels, separator);
    if (numbers.size() < channels || !numbers.back().starts_with("CH")) return std::nullopt;

    Dialect dialect{labels + 1, rate_of_interval(file.line(at)),
                    std::vector<Column>(numbers.size() - channels), separator, separator != ','};
    const auto text = [&](std::size_t line) {
        return std::string(trim(file.line(line), "\t,;\""));
    };
    for (std::size_t i = 0; i < channels; ++i) {
        Column& column = dialect.columns.emplace_back();
        column.alias = numbers[numbers.size() - channels + i];
        column.name = has_units ? text(at + 2 + 2 * i) : column.alias;
        if (has_units) column.unit = text(at + 3 + 2 * i);
    }
    const Cells counts = file.cells(labels + 1, separator);
    const auto is_count = [&](std::string_view cell) {
        const auto [samples, after] = quantity_in(cell);
        return cell.empty() || (samples >= 0 && !after.empty()) ||
               (parse_number<unsigned>(cell) &&
                (numbers.size() > channels ? counts[0].empty() : samples > 20));
    };
    if (std::ranges::all_of(counts, is_count)) ++dialect.heading_lines;
    return dialect;
}

/// LabChart: lines of "Key=" and a cell for each channel. Rows may begin with a time and a date,
/// and end with a comment.
inline std::optional<Dialect> labchart(const Opening& file) {
    if (!file.line(0).starts_with("Interval=")) return std::nullopt;
    const char separator = file.separator_of(0);
    Dialect dialect{
        0, rate_of_interval(trim(file.line(0).substr(9), "\t;,")), {}, separator, separator != ','};
    for (Cells cells; cells = file.cells(dialect.heading_lines, separator),
                      !cells.empty() && cells[0].ends_with('=');
         ++dialect.heading_lines) {
        dialect.block_heading.emplace_back(file.line(dialect.heading_lines));
        if (cells[0] == "ChannelTitle=") dialect.columns.resize(cells.size() - 1);
        for (std::size_t i = 1; i < cells.size() && i <= dialect.columns.size(); ++i) {
            Column& column = dialect.columns[i - 1];
            if (cells[0] == "ChannelTitle=") column.name = cells[i];
            if (cells[0] == "Range=") column.unit = cells[i].substr(cells[i].rfind(' ') + 1);
            if (cells[0] == "UnitName=" && cells[i] != "*") column.unit = cells[i];
        }
    }
    Cells row = file.cells(dialect.heading_lines, separator);
    std::erase_if(row, [](std::string_view cell) { return cell.starts_with('#'); });
    if (dialect.columns.empty() || row.size() < dialect.columns.size()) return std::nullopt;
    const std::size_t before = row.size() - dialect.columns.size();
    dialect.columns.insert(dialect.columns.begin(), before, {});
    if (before > 0) dialect.columns[0] = {"time_s"};
    return dialect;
}

/// Whether a line is of the heading of one of LabChart's later blocks. Throws if that block has
/// another rate, other channels or other units than the first.
inline bool repeats_heading(const Dialect& dialect, std::string_view line, std::size_t number) {
    if (dialect.block_heading.empty() || is_digit(line[0])) return false;
    const std::string_view key = line.substr(0, line.find('=') + 1);
    if (key == "Interval=") {
        const double rate_hz = rate_of_interval(trim(line.substr(key.size()), "\t;,"));
        if (rate_hz == dialect.rate_hz) return true;
        throw InputError(
            "its first block is at {:g} Hz, and the one from line {} at {:g} Hz; export each by "
            "itself",
            dialect.rate_hz, number, rate_hz);
    }
    // A range may change, but not its unit.
    const auto gist = [&](std::string_view text) {
        return words(text, key == "Range=" ? "0123456789.,; \t" : ",;\t");
    };
    for (const std::string& first : dialect.block_heading) {
        if (has_any({&key, 1}, "ChannelTitle= UnitName= Range=") && first.starts_with(key) &&
            gist(first) != gist(line))
            throw InputError(
                "line {} gives a block other channels or units than the first has; export each by "
                "itself",
                number);
    }
    return !key.empty() && key.find_first_of(",;\t#") == std::string_view::npos;
}

/// The items of the array that is the value of a key, in a line of JSON; a lone value is one item.
inline Cells json_items(std::string_view json, std::string_view key) {
    const std::size_t at = json.find('"' + std::string(key) + "\":");
    if (at == std::string_view::npos) return {};
    json = trim(json.substr(at + key.size() + 3));
    const bool array = take(json, '[');
    Cells items;
    split_cells(json.substr(0, json.find_first_of(array ? "]" : ",}")), ',', items);
    return items;
}

/// OpenSignals (PLUX and BITalino): a comment of JSON, with an object for each device.
inline std::optional<Dialect> opensignals(const Opening& file) {
    if (!file.line(0).starts_with("# OpenSignals")) return std::nullopt;
    Dialect dialect{0, 0, {}, '\t'};
    for (const std::string_view device : words(file.line(1), "{}")) {
        const Cells columns = json_items(device, "column");
        const Cells labels = json_items(device, "label");
        const Cells sensors = json_items(device, "sensor");
        const Cells bits = json_items(device, "resolution");
        for (const std::string_view rate : json_items(device, "sampling rate"))
            dialect.rate_hz = parse_number<double>(rate).value_or(0);
        for (const std::string_view column : columns) {
            const auto place =
                static_cast<std::size_t>(std::ranges::find(labels, column) - labels.begin());
            const bool named =
                place < std::min(labels.size(), sensors.size()) && sensors[place] != "RAW";
            dialect.columns.push_back({.name = std::string(named ? sensors[place] : column),
                                       .alias = std::string(column)});
            if (column != "nSeq") continue;
            // A BITalino counts in 4 bits, and lists that among the resolutions.
            const int width =
                bits.size() == columns.size() ? parse_number<int>(bits[0]).value_or(16) : 16;
            dialect.columns.back() = {.name = "sequence",
                                      .wraps_at = std::ldexp(1, std::clamp(width, 1, 32))};
        }
    }
    if (dialect.columns.empty()) return std::nullopt;
    return dialect;
}

/// Empatica E4: a row of the start time, a row of the rate, and no names but the file's.
inline std::optional<Dialect> empatica(const Opening& file) {
    const Cells starts = file.cells(0, ',');
    const Cells rates = file.cells(1, ',');
    const Cells first = file.cells(2, ',');
    const auto is_start = [](std::string_view cell) {
        const double time = parse_number<double>(cell).value_or(0);
        return (time > 1e9 && time < 4e9) || parse_clock(cell).value_or(0) > 1e9;
    };
    if (starts.empty() || rates.size() != starts.size() || first.size() != starts.size() ||
        !std::ranges::all_of(starts, is_start) || is_start(first[0]))
        return std::nullopt;
    const double rate_hz = parse_number<double>(rates[0]).value_or(0);
    if (!(rate_hz > 0 && rate_hz <= 1024)) return std::nullopt;
    if (starts.size() == 3) return Dialect{2, rate_hz, {{"ACC_X"}, {"ACC_Y"}, {"ACC_Z"}}, ','};
    if (starts.size() != 1) return std::nullopt;
    return Dialect{2, rate_hz, {{rate_hz == 64 ? "BVP" : file.stem}}, ','};
}

/// Apple Health's ECG, in any language: the last number with a word in its heading is the rate,
/// and the heading ends with the unit.
inline std::optional<Dialect> apple_watch(const Opening& file) {
    double rate_hz = 0;
    for (std::size_t i = 0; i < 20; ++i) {
        const std::string_view line = file.line(i);
        const std::string_view value =
            trim(line.substr(std::min(line.find_first_of(",;"), line.size())), ",;\" ");
        if (const auto [number, unit] = quantity_in(value);
            number >= lowest_rate_hz && !unit.empty() && std::ranges::none_of(unit, is_digit))
            rate_hz = unit.ends_with("hz") || unit.ends_with("hertz") || i > 4 ? number : rate_hz;
        const bool ends_heading = value == "\xC2\xB5V" || value == "\xCE\xBCV" ||
                                  value == "\xB5V" ||
                                  value == "\xD0\xBC\xD0\xBA\xD0\x92";  // in Cyrillic
        if (ends_heading && rate_hz > 0 && i > 4)
            return Dialect{
                i + 1, rate_hz, {{.name = "ECG", .unit = "uV", .alias = "Lead I"}}, '\t', true};
    }
    return std::nullopt;
}

/// Shimmer's older export: rows of the device, the signal, CAL or RAW, and the unit.
inline std::optional<Dialect> shimmer(const Opening& file) {
    const std::size_t first = file.line(0).find("sep=") < 2 ? 1 : 0;
    const char separator = file.separator_of(first + 2);
    const Cells names = file.cells(first + 1, separator);
    const Cells kinds = file.cells(first + 2, separator);
    const Cells units = file.cells(first + 3, separator);
    const auto is_kind = [](std::string_view cell) {
        return cell == "CAL" || cell == "RAW" || cell == "UNCAL";
    };
    if (kinds.size() < 2 || names.size() != kinds.size() || units.size() != kinds.size() ||
        !std::ranges::all_of(kinds, is_kind))
        return std::nullopt;
    Dialect dialect{first + 4, 0, {}, separator};
    for (std::size_t i = 0; i < names.size(); ++i)
        dialect.columns.push_back(
            {std::string(names[i]) + ' ' + std::string(kinds[i]), std::string(units[i])});
    return dialect;
}

/// BioSPPy's text format: comments of "Key:= value".
inline std::optional<Dialect> biosppy(const Opening& file) {
    Dialect dialect{0, 0, {}, '\t'};
    for (std::size_t i = 0; file.line(i).starts_with('#'); ++i) {
        std::string_view line = file.line(i);
        if (line.starts_with("# Sampling Rate (Hz):="))
            dialect.rate_hz = quantity_in(line.substr(22)).first;
        if (!line.starts_with("# Labels:=")) continue;
        line = trim(line.substr(10));
        for (const std::string_view label :
             words(line, line.find('\t') == std::string_view::npos ? ", " : "\t"))
            dialect.columns.push_back({std::string(label)});
    }
    if (dialect.columns.empty() || !(dialect.rate_hz > 0)) return std::nullopt;
    if (file.lines.back().find('\t') == std::string::npos && dialect.columns.size() > 1)
        dialect.separator = file.lines.back().find(',') == std::string::npos ? ' ' : ',';
    return dialect;
}

inline std::optional<Dialect> recognise_instrument(const Opening& file) {
    for (const auto recognise :
         {biopac, labchart, opensignals, empatica, apple_watch, shimmer, biosppy}) {
        if (auto dialect = recognise(file)) return dialect;
    }
    return std::nullopt;
}

}  // namespace cuffless::host::detail
