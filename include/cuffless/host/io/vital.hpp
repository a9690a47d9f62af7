#pragma once

// The waveforms of VitalDB's and Vital Recorder's .vital files: a gzip stream of packets, each of
// which describes a device or a track, or holds a time and some of a track's samples.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/io/format.hpp"
#include "cuffless/host/io/gzip.hpp"
#include "cuffless/host/io/stored_numbers.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host::detail {

#ifdef CUFFLESS_HAS_MATIO

/// Tracks may come one after another, so the file is held whole, in the types that it stores.
class VitalSource final : public Source {
public:
    VitalSource(const std::filesystem::path& path, const Warn& warn) {
        read_packets(path, warn);
        double start_s = HUGE_VAL;
        std::size_t common = 0;
        for (auto& [id, track] : described_) {
            if (track.runs.empty()) continue;
            std::ranges::sort(track.runs, {},
                              [](const Run& run) { return std::pair(run.time_s, run.at); });
            start_s = std::min(start_s, track.runs[0].time_s);
            common = std::gcd(common, track.decihertz());
            if (devices_.contains(track.device))
                track.channel.name.insert(0, devices_[track.device] + '/');
            tracks_.push_back(std::move(track));
        }
        if (tracks_.empty()) throw InputError("holds no waveforms");
        check_channel_count(tracks_.size());
        // So that ECG_II comes before ECG_V5.
        std::ranges::sort(tracks_, {}, [](const Track& own) { return own.channel.name; });
        frame_rate_hz = real(common) / 10;
        for (Track& track : tracks_) {
            track.channel.per_frame = track.decihertz() / common;
            frames =
                std::max(frames, std::ceil(place(track, start_s) / real(track.channel.per_frame)));
            channels.push_back(track.channel);
        }
    }

    bool read(std::size_t count, SampleBlock& block) override {
        const double end = std::min(given_ + real(count), frames);
        for (std::size_t i = 0; i < tracks_.size(); ++i) {
            const double per_frame = real(channels[i].per_frame);
            if (channels[i].wanted) give(tracks_[i], given_ * per_frame, end * per_frame, block[i]);
        }
        given_ = end;
        return given_ < frames;
    }

private:
    /// A packet's samples.
    struct Run {
        double time_s;
        std::size_t at;  // in the track's bytes
        double count;
        double first = 0;  // its place among the track's samples
    };

    struct Track {
        StoredChannel channel;
        const NumberType* type = nullptr;
        double rate_hz = 0;
        double gain = 1;
        double offset = 0;
        std::uint32_t device = 0;
        std::string bytes = {};
        std::vector<Run> runs = {};
        std::size_t next = 0;

        [[nodiscard]] std::size_t decihertz() const {
            return static_cast<std::size_t>(std::lround(10 * rate_hz));
        }
    };

    /// Older files end their packets early, and what is absent is 0.
    struct Packet {
        std::string_view take(std::size_t size) {
            const std::string_view taken = rest.substr(0, size);
            rest.remove_prefix(taken.size());
            return taken;
        }
        template <class Number>
        Number number() {
            return stored_number<Number>(take(sizeof(Number)));
        }
        std::string text() { return printable(take(number<std::uint32_t>())); }

        std::string_view rest;
    };

    void read_packets(const std::filesystem::path& path, const Warn& warn) {
        const bool zipped = FileStretch(path, 0, 2, false).read(0, 2) == "\x1F\x8B";
        if (!is_stored(path))
            throw InputError("is a VitalDB file, which cannot be read from a pipe");
        FileStretch file(path, 0, std::filesystem::file_size(path), zipped);
        std::uint64_t at = 0;
        const auto take = [&](std::size_t size) {
            return file.read(std::exchange(at, at + size), size);
        };
        if (!take(8).starts_with("VITA")) throw InputError("is not a VitalDB file");
        const std::string header = take(stored_number<std::uint16_t>(take(2)));
        marks_gaps_ = header.size() > 26 && header[26] == 1;
        std::string tag;
        while ((tag = take(5)).size() == 5) {
            const auto size = stored_number<std::uint32_t>(std::string_view(tag).substr(1));
            check_held_samples(real(at + size) / sizeof(float));
            const std::string bytes = take(size);
            if (bytes.size() < size) break;
            if (tag[0] == 9) describe_device({bytes});
            if (tag[0] == 0) describe_track({bytes});
            if (tag[0] == 1) add_samples({bytes});
        }
        // A recorder that loses power leaves such a file.
        if (!file.checked_size() || !tag.empty())
            warn("is cut short or damaged; its packets are read as far as they are whole");
    }

    void describe_device(Packet packet) {
        std::string& name = devices_[packet.number<std::uint32_t>()];
        const std::string type = packet.text();
        name = packet.text();
        if (name.empty()) name = type;
    }

    void describe_track(Packet packet) {
        const auto id = packet.number<std::uint16_t>();
        const bool is_wave = packet.number<std::uint8_t>() == 1;
        const NumberType* type = find_number_type(" fdbBhHiI", packet.number<std::uint8_t>());
        const std::string name = packet.text();
        Track track{{name, packet.text(), 1, true, {name}}, type};
        packet.take(12);  // how it is displayed
        track.rate_hz = static_cast<double>(packet.number<float>());
        if (!is_wave || type == nullptr || !(track.rate_hz >= 1 && track.rate_hz <= 1e5)) return;
        const auto [gain, offset] = std::pair{packet.number<double>(), packet.number<double>()};
        if (type->letter != 'f' && type->letter != 'd' && gain != 0) {
            track.gain = gain;
            track.offset = offset;
        }
        packet.take(1);
        track.device = packet.number<std::uint32_t>();
        described_.emplace(id, std::move(track));
    }

    void add_samples(Packet packet) {
        Packet about{packet.take(packet.number<std::uint16_t>())};
        const auto time_s = about.number<double>();
        const auto found = described_.find(about.number<std::uint16_t>());
        if (found == described_.end() || !std::isfinite(time_s)) return;
        Track& track = found->second;
        const std::size_t count = packet.number<std::uint32_t>();
        if (count == 0 || count > packet.rest.size() / track.type->size) return;
        track.runs.push_back({time_s, track.bytes.size(), real(count)});
        track.bytes += packet.take(count * track.type->size);
    }

    /// Times of packets jitter, so one that is nearly on time follows the last. Gives the length.
    static double place(Track& track, double start_s) {
        const double rate_hz = real(track.decihertz()) / 10;
        double end = 0;
        for (Run& run : track.runs) {
            const double stated = std::round((run.time_s - start_s) * rate_hz);
            const double jitter =
                end == 0 ? 0 : std::min(run.count / 2, std::max(0.05 * rate_hz, 1.0));
            run.first = std::abs(stated - end) <= jitter ? end : stated;
            end = std::max(end, run.first + run.count);
        }
        return end;
    }

    void give(Track& track, double from, double to, std::vector<double>& output) const {
        const NumberType& type = *track.type;
        // In a packed file, an integer at the far end of its range fills a gap.
        const double span = std::exp2(8 * real(type.size));
        const bool marked = marks_gaps_ && type.letter != 'f' && type.letter != 'd';
        const double mark = type.letter >= 'a' ? -span / 2 : span - 1;
        for (auto i = static_cast<std::uint64_t>(from); real(i) < to; ++i) {
            const auto is_past = [&](const Run& run) { return run.first + run.count <= real(i); };
            while (track.next + 1 < track.runs.size() && is_past(track.runs[track.next]))
                ++track.next;
            const Run& run = track.runs[track.next];
            double x = no_value;
            if (run.first <= real(i) && !is_past(run))
                x = type.value(
                    std::string_view(track.bytes)
                        .substr(run.at + static_cast<std::size_t>(real(i) - run.first) * type.size),
                    false);
            x = marked && x == mark ? no_value : x * track.gain + track.offset;
            output.push_back(std::abs(x) <= 4e9 ? x : no_value);  // as VitalDB's own reader has it
        }
    }

    std::map<std::uint32_t, std::string> devices_;
    std::map<std::uint16_t, Track> described_;
    std::vector<Track> tracks_;
    bool marks_gaps_ = false;
    double given_ = 0;
};

#endif

inline Format vital_format() {
    const auto open = []([[maybe_unused]] const std::filesystem::path& path,
                         [[maybe_unused]] const OpenOptions& options) -> std::unique_ptr<Source> {
#ifdef CUFFLESS_HAS_MATIO
        return std::make_unique<VitalSource>(path, options.warn);
#else
        throw InputError(
            "is a VitalDB file, and this build has no zlib; install libhdf5-dev and rebuild");
#endif
    };
    return {"VitalDB", {".vital"}, open, [](std::string_view start) {
                return start.starts_with(std::string_view("VITA\3\0", 6));
            }};
}

}  // namespace cuffless::host::detail
