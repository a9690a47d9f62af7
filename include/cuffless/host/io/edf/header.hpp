#pragma once

// What must be known of an EDF or BDF file besides what EDFlib tells: EDFlib takes a file whole or
// not at all, gives no reason, and refuses any file with gaps.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/io/source.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

inline constexpr std::string_view edf_magic = "0       ";
inline constexpr std::string_view bdf_magic = "\377BIOSEMI";
inline constexpr std::size_t edf_block = 256;  // bytes of header, for the file and for each signal

struct EdfSignal {
    std::string label;
    std::string unit;
    std::array<std::string, 4> range;  ///< The physical least and most, then the digital.
    std::size_t per_record = 0;
    std::size_t offset = 0;  ///< In bytes, within a record.

    [[nodiscard]] bool holds_annotations() const {
        return label == "EDF Annotations" || label == "BDF Annotations";
    }
};

class EdfHeader {
public:
    explicit EdfHeader(const std::filesystem::path& path) : file_(path) {
        if (!is_stored(path)) throw InputError("EDF must be read from a file, not a pipe");
        const std::string main = take_text(edf_block);
        if (!main.starts_with(edf_magic) && !main.starts_with(bdf_magic))
            throw InputError("not an EDF or BDF file");
        sample_bytes_ = main.starts_with(bdf_magic) ? 3 : 2;
        plus = main.compare(193, 3, "DF+") == 0;
        discontinuous = plus && main[196] == 'D';
        stated_records = parse_number<std::size_t>(field(main, 236, 8));
        duration_ = number_field(main, 244);
        record_s = parse_number<double>(duration_).value_or(0);
        read_signals(parse_number<std::size_t>(field(main, 252, 4)).value_or(0));
        if (!std::isnormal(record_s) || record_s < 1e-7 || record_s > 1e6)
            throw InputError("its header gives a data record {} s", in_quotes(duration_));
        held_records =
            static_cast<std::size_t>((std::filesystem::file_size(path) - size_) / record_bytes_);
    }

    /// Whether a signal's numbers can be turned into its unit.
    [[nodiscard]] bool has_scale(const EdfSignal& signal) const {
        const double span = parse_number<double>(signal.range[1]).value_or(HUGE_VAL) -
                            parse_number<double>(signal.range[0]).value_or(HUGE_VAL);
        const auto low = parse_number<int>(signal.range[2]);
        const auto high = parse_number<int>(signal.range[3]);
        const int limit = 1 << (8 * sample_bytes_ - 1);
        return std::abs(span) > 1e-100 && std::abs(span) < 1e100 && low && high && *low >= -limit &&
               *low < *high && *high < limit;
    }

    /// When a record of an EDF+ file begins, in seconds: the first thing among its annotations.
    std::optional<double> onset_s(std::size_t record) {
        const auto notes = std::ranges::find_if(signals, &EdfSignal::holds_annotations);
        if (!plus || notes == signals.end()) return std::nullopt;
        file_.seek(size_ + std::uintmax_t{record} * record_bytes_ + notes->offset);
        const std::string text =
            take_text(std::min<std::size_t>(notes->per_record * sample_bytes_, 40));
        const auto onset = parse_number<double>(text.substr(0, text.find('\x14')));
        return onset && std::isfinite(*onset) ? onset : std::nullopt;
    }

    /// Writes the first records as plain EDF or BDF, under a header with nothing to object to.
    void write_plain_copy(const std::filesystem::path& path, std::size_t records) {
        std::string header =
            fmt::format("{}{:160}01.01.8500.00.00{:<8}{:44}{:<8}{:<8}{:<4}",
                        sample_bytes_ == 3 ? bdf_magic : edf_magic, "",
                        edf_block * (signals.size() + 1), "", records, duration_, signals.size());
        header.append(104 * signals.size(), ' ');
        for (std::size_t i = 0; i < 4; ++i) {
            for (const EdfSignal& signal : signals) {
                const std::string any = i % 2 == 0 ? "0" : "1";
                header += fmt::format("{:<8}", has_scale(signal) ? signal.range.at(i) : any);
            }
        }
        header.append(80 * signals.size(), ' ');
        for (const EdfSignal& signal : signals) header += fmt::format("{:<8}", signal.per_record);
        header.append(32 * signals.size(), ' ');

        OutputFile copy(path);
        copy.write(header);
        file_.seek(size_);
        for (std::uintmax_t left = std::uintmax_t{records} * record_bytes_; left > 0;) {
            const auto step = static_cast<std::size_t>(std::min<std::uintmax_t>(left, mebibyte));
            copy.write(take_text(step));
            left -= step;
        }
        copy.commit();
    }

    std::vector<EdfSignal> signals;  ///< Those that have samples.
    double record_s = 0;
    std::optional<std::size_t> stated_records;  ///< A recorder that was cut off leaves none.
    std::size_t held_records = 0;
    bool plus = false;
    bool discontinuous = false;

private:
    static std::string_view field(std::string_view text, std::size_t at, std::size_t size) {
        return trim(text.substr(at, size), {" \0", 2});
    }

    static std::string number_field(std::string_view text, std::size_t at) {
        std::string number(field(text, at, 8));
        std::ranges::replace(number, ',', '.');
        return number;
    }

    std::string take_text(std::size_t size) {
        std::string text(size, ' ');
        if (file_.read(text.data(), size) < size) throw InputError("is cut short, or is not EDF");
        return text;
    }

    /// The header gives one field for all of the signals, then the next.
    void read_signals(std::size_t count) {
        check_channel_count(count);
        const std::string text = take_text(count * edf_block);
        size_ = (count + 1) * edf_block;
        for (std::size_t i = 0; i < count; ++i) {
            EdfSignal signal;
            signal.label = printable(field(text, 16 * i, 16));
            signal.unit = printable(field(text, 96 * count + 8 * i, 8));
            for (std::size_t j = 0; j < 4; ++j)
                signal.range.at(j) = number_field(text, (104 + 8 * j) * count + 8 * i);
            const auto samples = parse_number<std::size_t>(field(text, 216 * count + 8 * i, 8));
            if (!samples)
                throw InputError("its header gives {} no number of samples",
                                 in_quotes(signal.label));
            signal.per_record = *samples;
            signal.offset = record_bytes_;
            record_bytes_ += *samples * sample_bytes_;
            if (*samples > 0) signals.push_back(signal);
        }
        if (std::ranges::all_of(signals, &EdfSignal::holds_annotations))
            throw InputError("holds no signals{}", signals.empty() ? "" : ", only annotations");
    }

    InputFile file_;
    std::string duration_;
    std::size_t sample_bytes_ = 2;
    std::size_t size_ = 0;
    std::size_t record_bytes_ = 0;
};

}  // namespace cuffless::host::detail
