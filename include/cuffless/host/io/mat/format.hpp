#pragma once

// MATLAB files of versions 4, 5 and 7.3. A recording is held whole.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/format.hpp"
#include "cuffless/host/io/mat/arrays.hpp"
#include "cuffless/host/io/mat/file.hpp"

namespace cuffless::host::detail {

class MatSource final : public Source {
public:
    MatSource(std::vector<MatVariable> variables, const OpenOptions& options)
        : variables_(std::move(variables)) {
        if (find("datastart") != nullptr && find("dataend") != nullptr) {
            take_labchart(options.warn);
        } else {
            // Channels share their times, and each warning about them is given once.
            std::set<std::string> told;
            take_arrays({options.rate_is_known, [&](const std::string& line) {
                             if (told.insert(line).second) options.warn(line);
                         }});
        }
        variables_ = {};
        if (channels.empty())
            throw InputError(
                "holds no signals in arrays of numbers; save a table's columns as vectors");
    }

    bool read(std::size_t count, SampleBlock& block) override {
        count = std::min(count, static_cast<std::size_t>(frames) - given_);
        for (std::size_t i = 0; i < channels.size(); ++i) {
            if (!channels[i].wanted) continue;
            const std::size_t per_frame = channels[i].per_frame;
            for (std::size_t at = given_ * per_frame; at < (given_ + count) * per_frame; ++at)
                block[i].push_back(at < samples_[i].size() ? samples_[i][at] : no_value);
        }
        given_ += count;
        return real(given_) < frames;
    }

private:
    /// By any of some names, in any case; of several, the nearest to `own`.
    [[nodiscard]] const MatVariable* find(std::string_view names,
                                          const MatVariable& own = {}) const {
        const MatVariable* found = nullptr;
        for (const MatVariable& variable : variables_) {
            const std::string name = lower(variable.name);
            if (has_any(std::array{std::string_view(name)}, names) &&
                (found == nullptr || nearness(variable, own) > nearness(*found, own)))
                found = &variable;
        }
        return found;
    }

    [[nodiscard]] double number(std::string_view names, std::size_t i = 0) const {
        const MatVariable* variable = find(names);
        return variable != nullptr && i < variable->values.size() ? variable->values[i] : no_value;
    }

    [[nodiscard]] std::string text(std::string_view names, double i,
                                   const MatVariable& own = {}) const {
        const MatVariable* variable = find(names, own);
        return variable != nullptr && i >= 0 && i < real(variable->texts.size())
                   ? variable->texts[static_cast<std::size_t>(i)]
                   : "";
    }

    /// The longest vectors are read, and shorter ones that are named for a signal and have times or
    /// a rate of their own.
    void take_arrays(const OpenOptions& options) {
        std::size_t longest = shortest_channel;
        for (const MatVariable& variable : variables_)
            longest = std::max({longest, variable.rows, variable.columns});
        std::vector<MatVariable> rates;
        std::vector<MatVariable> clocks;
        std::vector<MatChannel> found;
        for (MatVariable& variable : variables_) {
            if (rate_merit(variable) > 0 && variable.values.size() < shortest_channel) {
                variable.values.resize(1);
                double& rate_hz = rates.emplace_back(variable).values[0];
                // AcqKnowledge gives the interval.
                if (lower(variable.name) == "isi")
                    rate_hz = (text("isi_units", 0) == "ms" ? 1e3 : 1) / rate_hz;
            }
            split(variable, longest, clocks, found);
        }
        check_channel_count(std::max({found.size(), clocks.size(), rates.size()}));
        for (MatChannel& channel : found) {
            channel.rate = find_rate(rates, channel.vector, options);
            channel.times = find_times(clocks, channel.vector, longest);
        }
        std::map<const MatVariable*, std::size_t> lengths{{nullptr, longest}};  // at each rate
        for (const MatChannel& channel : found)
            lengths[channel.rate] = std::max(lengths[channel.rate], channel.vector.rows);
        std::erase_if(found, [&](const MatChannel& own) {
            if (own.times != nullptr || own.vector.rows == lengths[own.rate]) return false;
            options.warn(fmt::format(
                "{} is left out, as it is shorter than the others and its rate is unknown",
                in_quotes(own.vector.path())));
            return true;
        });
        for (MatChannel& channel : found) apply_times(channel, options, real(found.size()));
        join(found);
    }

    /// The channels of a matrix lie along its longer side.
    void split(MatVariable& array, std::size_t longest, std::vector<MatVariable>& clocks,
               std::vector<MatChannel>& found) const {
        const std::size_t length = std::max(array.rows, array.columns);
        const std::size_t count = length < shortest_channel ? 0 : array.values.size() / length;
        if (length == longest) check_channel_count(count);
        for (std::size_t i = 0; i < count && count <= most_channels; ++i) {
            std::string name =
                count > 1 ? text("labels names titles channels", real(i), array) : array.name;
            if (name.empty()) name = fmt::format("{}{}", array.name, i + 1);
            MatVariable own{name,
                            length,
                            1,
                            std::vector<double>(length),
                            {count > 1 ? text("units", real(i), array) : ""},
                            array.scope};
            for (std::size_t at = 0; at < length; ++at)
                own.values[at] =
                    array.values[array.rows == length ? i * length + at : at * count + i];
            if (time_unit(as_column(own))) {
                clocks.push_back(std::move(own));
            } else if (length == longest || has_role(mat_name(own, true))) {
                found.push_back({std::move(own)});
            }
        }
        if (count > 0) array.values = std::vector<double>();
    }

    /// Times of the same length; those of a short vector may be of beats, and must be dense.
    static const MatVariable* find_times(std::span<const MatVariable> clocks,
                                         const MatVariable& own, std::size_t longest) {
        const auto merit = [&](const MatVariable& clock) {
            return std::pair{nearness(clock, own), try_times(clock, clock.values).merit()};
        };
        const MatVariable* best = nullptr;
        for (const MatVariable& clock : clocks) {
            if (clock.rows != own.rows || (best != nullptr && merit(clock) <= merit(*best)))
                continue;
            TimeTrial trial = try_times(clock, clock.values);
            trial.infer_unit();
            if (own.rows == longest || (trial.unit.seconds > 0 && usual_step_s(trial) <= 0.1))
                best = &clock;
        }
        return best;
    }

    /// Brings the channels to the fastest one's rate, and to the earliest one's start.
    void join(std::span<MatChannel> found) {
        double start_s = no_value;
        for (const MatChannel& channel : found) {
            frame_rate_hz = std::max(frame_rate_hz, channel.rate_hz);
            start_s = std::fmin(start_s, channel.start_s);
        }
        for (MatChannel& channel : found) {
            MatVariable& own = channel.vector;
            const double step = channel.rate_hz > 0 ? frame_rate_hz / channel.rate_hz : 1;
            const double late = std::fmax((channel.start_s - start_s) * frame_rate_hz, 0);
            if (channel.rate_hz == 0 &&
                std::ranges::any_of(found, [](auto& other) { return other.rate_hz > 0; }))
                throw InputError("the rate of {} is unknown, and others have their own",
                                 in_quotes(own.path()));
            check_held_samples((late + step * real(own.values.size())) * real(found.size()));
            if (step != 1 || late > 0)
                resample(own.values, longest_step * step,
                         [&](std::size_t i) { return late + step * real(i); });
            const auto same = [&](const MatChannel& other) {
                return other.vector.name == own.name;
            };
            channels.push_back({mat_name(own, std::ranges::count_if(found, same) == 1),
                                own.texts[0],
                                1,
                                true,
                                {std::to_string(channels.size() + 1), own.name, own.path()},
                                1 / step});
            frames = std::max(frames, real(own.values.size()));
            samples_.push_back(std::move(own.values));
        }
    }

    /// One vector holds every block of every channel. A frame is a second, and one more parts
    /// blocks.
    void take_labchart(const Warn& warn) {
        const MatVariable* data = find("data");
        const MatVariable* starts = find("datastart");
        if (data == nullptr || starts == nullptr)
            throw InputError("is LabChart's, but has no variable named data");
        check_channel_count(starts->rows);
        if (starts->columns > 1)
            warn(fmt::format("its {} blocks are read one after another, with a gap between them",
                             starts->columns));
        frame_rate_hz = 1;
        channels.resize(starts->rows, {"", "", 0});
        samples_.resize(starts->rows);
        for (std::size_t block = 0; block < starts->columns; ++block) {
            const double begins = block == 0 ? 0 : frames + 1;
            for (std::size_t i = 0; i < channels.size(); ++i)
                append_block(data->values, i, block * channels.size() + i, begins);
        }
        for (std::size_t i = channels.size(); i-- > 0;) {
            if (channels[i].per_frame > 0) continue;
            channels.erase(channels.begin() + static_cast<std::ptrdiff_t>(i));
            samples_.erase(samples_.begin() + static_cast<std::ptrdiff_t>(i));
        }
        shorten_frames();
    }

    void append_block(std::span<const double> data, std::size_t i, std::size_t entry,
                      double begins) {
        const double first = number("datastart", entry);
        const double last = number("dataend", entry);
        const double rate_hz = number("samplerate", entry);
        if (first == -1) return;  // the channel was off
        StoredChannel& channel = channels[i];
        if (!(first >= 1 && first <= last && last <= real(data.size()) && rate_hz >= 1 &&
              rate_hz <= real(most_per_frame)) ||
            (channel.per_frame > 0 && real(channel.per_frame) != rate_hz) ||
            rate_hz != std::round(rate_hz) ||
            (begins * rate_hz + last - first) * real(channels.size()) > most_held_samples)
            throw InputError(
                "its LabChart channel {} has blocks that do not fit its data, or a rate that "
                "changes or is not whole",
                i + 1);
        channel = {text("titles", real(i)),
                   text("unittext", number("unittextmap", entry) - 1),
                   static_cast<std::size_t>(rate_hz),
                   true,
                   {std::to_string(i + 1)}};
        const bool scaled = find("scaleunits") != nullptr;  // in a 16-bit export
        const double offset = scaled ? number("scaleoffset", entry) : 0;
        const double scale = scaled ? number("scaleunits", entry) : 1;
        samples_[i].resize(static_cast<std::size_t>(begins * rate_hz), no_value);
        for (auto at = static_cast<std::size_t>(first); real(at) <= last; ++at)
            samples_[i].push_back((data[at - 1] + offset) * scale);
        frames = std::max(frames, std::ceil(real(samples_[i].size()) / rate_hz));
    }

    /// So that the recording is not padded to a whole second.
    void shorten_frames() {
        std::size_t common = 0;
        for (const StoredChannel& channel : channels) common = std::gcd(common, channel.per_frame);
        frame_rate_hz = real(common);
        frames = 0;
        for (std::size_t i = 0; i < channels.size(); ++i) {
            channels[i].per_frame /= common;
            frames =
                std::max(frames, std::ceil(real(samples_[i].size()) / real(channels[i].per_frame)));
        }
    }

    std::vector<MatVariable> variables_;
    std::vector<std::vector<double>> samples_;
    std::size_t given_ = 0;
};

inline std::vector<RecordEntry> mat_records(const std::filesystem::path& path) {
    const auto file = MatFile::open(path);
    // PulseDB's two sources use the same numbers, and its subsets tell them apart so.
    const auto folder = std::filesystem::absolute(path).parent_path().filename();
    std::string source;
    if (file->index().layout == MatIndex::pulsedb_person && folder == "PulseDB_MIMIC")
        source = "_0";
    if (file->index().layout == MatIndex::pulsedb_person && folder == "PulseDB_Vital")
        source = "_1";
    std::vector<RecordEntry> entries;
    for (const MatRecord& record : file->index().records)
        entries.push_back(
            {{}, record.person.empty() ? "" : record.person + source, record.samples});
    return entries;
}

inline Format mat_format() {
    const auto open = [](const std::filesystem::path& path, const OpenOptions& options) {
        const auto file = MatFile::open(path);
        const std::size_t count = std::max<std::size_t>(file->index().records.size(), 1);
        if (options.record == 0 && count > 1)
            throw InputError("holds {} records; name one, as in {}#1, or give them all to evaluate",
                             count, printable(path.filename().string()));
        if (options.record > count)
            throw InputError("there is no such record, as the last is #{}", count);
        return std::make_unique<MatSource>(file->read(std::max<std::size_t>(options.record, 1) - 1),
                                           options);
    };
    const auto recognises = [](std::string_view start) {
        return start.starts_with("MATLAB ") && start.find("MAT-file") < 16;
    };
    return {"MATLAB", {".mat"}, open, recognises, nullptr, nullptr, mat_records};
}

}  // namespace cuffless::host::detail
