#pragma once

// EDF, EDF+ and BDF, through EDFlib where CUFFLESS_HAS_EDFLIB is defined.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <mutex>
#include <random>
#include <string>
#include <system_error>
#include <vector>

#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/io/edf/header.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/io/source.hpp"

#ifdef CUFFLESS_HAS_EDFLIB
#include <edflib.h>
#endif

namespace cuffless::host::detail {

#ifdef CUFFLESS_HAS_EDFLIB

/// A file that EDFlib has open.
class EdfHandle {
public:
    EdfHandle() = default;
    EdfHandle(const EdfHandle&) = delete;
    EdfHandle& operator=(const EdfHandle&) = delete;

    ~EdfHandle() {
        const std::scoped_lock lock(mutex());
        if (handle_ >= 0) edfclose_file(handle_);
    }

    /// False if EDFlib refuses it.
    bool open(const std::filesystem::path& path) {
        const auto header = std::make_unique<edf_hdr_struct>();
        const std::scoped_lock lock(mutex());
        if (edfopen_file_readonly(path.string().c_str(), header.get(),
                                  EDFLIB_DO_NOT_READ_ANNOTATIONS) != 0)
            return false;
        handle_ = header->handle;
        hides_annotations_ = header->filetype == EDFLIB_FILETYPE_EDFPLUS ||
                             header->filetype == EDFLIB_FILETYPE_BDFPLUS;
        return true;
    }

    [[nodiscard]] bool hides_annotations() const { return hides_annotations_; }

    void append(int signal, std::size_t count, std::vector<double>& output) const {
        output.resize(output.size() + count);
        const auto wanted = static_cast<int>(count);
        if (edfread_physical_samples(handle_, signal, wanted, &output[output.size() - count]) !=
            wanted)
            throw InputError("EDFlib could not read its samples");
    }

private:
    /// EDFlib keeps one table of open files.
    static std::mutex& mutex() {
        static std::mutex table;
        return table;
    }

    int handle_ = -1;
    bool hides_annotations_ = false;
};

/// A frame is a data record.
class EdfSource final : public Source {
public:
    EdfSource(const std::filesystem::path& path, const Warn& warn)
        : header_(path),
          records_(std::min(header_.held_records,
                            header_.stated_records.value_or(header_.held_records))) {
        if (header_.stated_records.value_or(header_.held_records) != header_.held_records) {
            warn(fmt::format("its header promises {} data records, but it holds {}; {} are read",
                             header_.stated_records.value_or(0), header_.held_records, records_));
        }
        if (records_ == 0) throw InputError("holds no samples");
        frame_rate_hz = 1 / header_.record_s;
        find_length(warn);
        if (!file_.open(path)) open_plain_copy();

        int index = 0;
        for (const EdfSignal& signal : header_.signals) {
            if (!signal.holds_annotations()) add_channel(signal, index, warn);
            if (!signal.holds_annotations() || !file_.hides_annotations()) ++index;
        }
    }

    bool read(std::size_t count, SampleBlock& block) override {
        if (next_ == records_) return false;
        const double start = broken_ ? start_of(next_) : position_;
        if (start > position_) {
            pad_to(std::min(start, position_ + real(count)), block);
            return true;
        }
        count = broken_ ? 1 : std::min(count, records_ - next_);
        for (std::size_t i = 0; i < channels.size(); ++i) {
            if (channels[i].wanted)
                file_.append(indices_[i], count * channels[i].per_frame, block[i]);
        }
        next_ += count;
        position_ += real(count);
        return true;
    }

private:
    static constexpr double tolerance_s = 1e-3;  // onsets are often rounded

    void add_channel(const EdfSignal& signal, int index, const Warn& warn) {
        if (!header_.has_scale(signal) || signal.per_record > most_per_frame) {
            warn(fmt::format("channel {} is left out, as its header gives it no usable {}",
                             in_quotes(signal.label),
                             header_.has_scale(signal) ? "rate" : "range"));
            return;
        }
        channels.push_back(
            {signal.label.empty() ? fmt::format("signal {}", index + 1) : signal.label, signal.unit,
             signal.per_record});
        indices_.push_back(index);
    }

    /// The onsets are believed even where the header calls the file continuous.
    void find_length(const Warn& warn) {
        first_onset_s_ = header_.onset_s(0).value_or(no_value);
        const double span_s = header_.onset_s(records_ - 1).value_or(no_value) - first_onset_s_;
        const double lost_s = span_s - real(records_ - 1) * header_.record_s;
        broken_ = header_.discontinuous || lost_s > tolerance_s;
        frames = real(records_);
        if (!(lost_s > tolerance_s)) return;
        frames += lost_s * frame_rate_hz;
        warn(fmt::format("is discontinuous; its gaps, {:.6g} s in all, are invalid", lost_s));
    }

    /// EDFlib reads only by name, so the copy is a file. Its name goes as soon as it is open.
    void open_plain_copy() {
        namespace fs = std::filesystem;
        const fs::path copy =
            fs::temp_directory_path() / fmt::format("cuffless-{:08x}", std::random_device{}());
        const auto remove = [](const fs::path* path) {
            std::error_code ignored;
            fs::remove(*path, ignored);
        };
        const std::unique_ptr<const fs::path, decltype(remove)> removal(&copy);
        header_.write_plain_copy(copy, records_);
        if (!file_.open(copy)) throw InputError("EDFlib finds an error in its header");
    }

    /// In frames.
    double start_of(std::size_t record) {
        const double onset_s = header_.onset_s(record).value_or(no_value) - first_onset_s_;
        if (std::isnan(onset_s))
            throw InputError("is discontinuous, and data record {} has no time", record + 1);
        const double start = onset_s * frame_rate_hz;
        const double late_s = (start - position_) * header_.record_s;
        if (late_s < -tolerance_s || start > frames)
            throw InputError("is discontinuous, and data record {} is out of order", record + 1);
        return late_s > tolerance_s ? start : position_;
    }

    /// A gap need not be a whole number of samples, so each channel goes to its nearest.
    void pad_to(double position, SampleBlock& block) {
        for (std::size_t i = 0; i < channels.size(); ++i) {
            const double per_frame = real(channels[i].per_frame);
            const double count =
                std::round(position * per_frame) - std::round(position_ * per_frame);
            if (channels[i].wanted)
                block[i].insert(block[i].end(), static_cast<std::size_t>(count), no_value);
        }
        position_ = position;
    }

    EdfHeader header_;
    std::size_t records_;
    EdfHandle file_;
    std::vector<int> indices_;  // EDFlib's, of each channel
    bool broken_ = false;
    double first_onset_s_ = 0;
    std::size_t next_ = 0;
    double position_ = 0;  // in frames
};

inline std::unique_ptr<Source> open_edf(const std::filesystem::path& path, const Warn& warn) {
    return std::make_unique<EdfSource>(path, warn);
}

#else

inline std::unique_ptr<Source> open_edf(const std::filesystem::path& /*path*/,
                                        const Warn& /*warn*/) {
    throw InputError("is EDF, and this build has no EDFlib; install libedf-dev and rebuild");
}

#endif

}  // namespace cuffless::host::detail
