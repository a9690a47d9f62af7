#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/io/read.hpp"

namespace cuffless::host {

namespace detail {

/// The samples a frame that all channels are brought to: the fastest one's. Where they differ it is
/// at most 2 kHz, so that a sound track does not swell the others.
inline std::size_t common_per_frame(const Source& source) {
    const std::size_t fastest = source.largest_per_frame();
    if (std::ranges::all_of(source.channels, [&](auto& c) { return c.per_frame == fastest; }))
        return fastest;
    return static_cast<std::size_t>(std::clamp(2000 / source.frame_rate_hz, 1.0, real(fastest)));
}

}  // namespace detail

RecordingReader::RecordingReader(const std::filesystem::path& path, std::optional<double> rate_hz,
                                 const Warn& warn, bool live)
    : live_(live && path == "-") {
    const std::filesystem::path file = detail::resolve(path);
    const std::size_t record = detail::split_record(path).second;
    outline_.name = (record > 0 ? path : file).string();
    if (file == "-") outline_.name = "standard input";
    const Warn named_warn = [warn, name = outline_.name](const std::string& line) {
        warn(fmt::format("{}: {}", name, line));
    };
    naming_errors([&] {
        const Format format = detail::format_of(file);
        if (record > 1 && !format.records) throw InputError("the file holds only one recording");
        source_ =
            format.open(file, {rate_hz.has_value(), named_warn, live_,
                               [take = on_cuff_line_](auto... mmhg) { (*take)(mmhg...); }, record});
        if (!source_) throw InputError("its format gave no reader for it");
        per_frame_ = detail::common_per_frame(*source_);
        if (source_->channels.empty()) throw InputError("holds no signals");
        if (std::ranges::count(source_->channels, 0U, &StoredChannel::per_frame) > 0)
            throw InputError("has a channel with no samples in a frame");
        choose_rate(rate_hz, named_warn);
        check_size();
    });
    for (const StoredChannel& channel : source_->channels) {
        outline_.signals.push_back({channel.name,
                                    channel.unit,
                                    {},
                                    channel.aliases,
                                    stored_rate_hz(lanes_.size()) * channel.filled_share});
        auto& change = lanes_.emplace_back().change;
        if (channel.per_frame != per_frame_) change.emplace(channel.per_frame, per_frame_);
    }
    fresh_.resize(lanes_.size());
}

double RecordingReader::stored_rate_hz(std::size_t channel) const {
    return outline_.rate_hz * detail::real(source_->channels.at(channel).per_frame) /
           detail::real(per_frame_);
}

Recording RecordingReader::preview() {
    const auto length = static_cast<std::size_t>(
        std::min(detail::judged_s * outline_.rate_hz, 1e7 / detail::real(lanes_.size())));
    naming_errors([&] { fill(length); });
    Recording start = outline_;
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
        start.signals[i].samples = lanes_[i].waiting;
        start.signals[i].samples.resize(std::min(length, ready()), no_value);
    }
    return start;
}

void RecordingReader::keep(const std::vector<std::string>& names) {
    for (StoredChannel& channel : source_->channels)
        channel.wanted = channel.wanted && std::ranges::find(names, channel.name) != names.end();
}

std::optional<Recording> RecordingReader::next(std::size_t length) {
    naming_errors([&] { fill(length); });
    length = std::min(length, ready());
    if (length == 0) return std::nullopt;
    given_ += length;

    Recording piece{outline_.name, outline_.rate_hz, {}};
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
        if (!source_->channels[i].wanted) continue;
        auto& samples = piece.signals.emplace_back(outline_.signals[i]).samples;
        samples = std::move(lanes_[i].waiting);
        lanes_[i].waiting.assign(samples.begin() + static_cast<std::ptrdiff_t>(length),
                                 samples.end());
        samples.resize(length);
    }
    return piece;
}

template <class Work>
void RecordingReader::naming_errors(Work work) const {
    try {
        work();
    } catch (const InputError& error) {
        if (std::string_view(error.what()).starts_with("cannot read")) throw;  // names its file
        throw InputError("{}: {}", outline_.name, error.what());
    }
}

void RecordingReader::choose_rate(std::optional<double> given_hz, const Warn& warn) {
    const double own_hz = source_->frame_rate_hz * detail::real(per_frame_);
    if (given_hz && own_hz > 0 && detail::rates_differ(*given_hz, own_hz))
        warn(fmt::format("the file says {:.6g} Hz, but --rate {:g} is used", own_hz, *given_hz));
    outline_.rate_hz = given_hz.value_or(own_hz);
    if (outline_.rate_hz == 0) {
        throw InputError(
            "its rate is unknown; give --rate, or a time column with its unit, such as time_s "
            "or time_ms");
    }
    const bool usable = outline_.rate_hz >= lowest_rate_hz && outline_.rate_hz <= highest_rate_hz;
    if (!usable) {
        throw InputError(
            "a rate of {:.6g} Hz is outside {:g} to {:g} Hz; if it is wrong, give --rate{}",
            outline_.rate_hz, lowest_rate_hz, highest_rate_hz,
            given_hz || own_hz < lowest_rate_hz
                ? ""
                : ", or check the unit of any times, and that they have no thousands marks");
    }
}

std::size_t RecordingReader::frame_size() const {
    return source_->channels.size() * source_->largest_per_frame();
}

double RecordingReader::stated_length() const { return source_->frames * detail::real(per_frame_); }

void RecordingReader::check_length(double length) const {
    const double days = length / outline_.rate_hz / detail::seconds_per_day;
    if (length <= detail::most_samples && days <= detail::most_days) return;
    throw InputError("spans {:.3g} samples or {:.3g} days, and the limits are {:g} and {:g}",
                     length, days, detail::most_samples, detail::most_days);
}

void RecordingReader::check_size() const {
    check_length(stated_length());
    if (detail::real(frame_size()) > detail::most_frame_samples)
        throw InputError("has more than {:g} samples in a frame", detail::most_frame_samples);
}

void RecordingReader::check_held(double length) const {
    const auto wanted = std::ranges::count_if(source_->channels, &StoredChannel::wanted);
    detail::check_held_samples(length * static_cast<double>(wanted));
}

std::size_t RecordingReader::ready() const {
    std::optional<std::size_t> least;
    for (std::size_t i = 0; i < lanes_.size(); ++i) {
        const std::size_t size = lanes_[i].waiting.size();
        if (source_->channels[i].wanted) least = std::min(size, least.value_or(size));
    }
    return least.value_or(0);
}

void RecordingReader::fill(std::size_t length) {
    constexpr std::size_t block_samples = std::size_t{1} << 14;  // stays in the cache
    if (std::ranges::none_of(source_->channels, &StoredChannel::wanted)) return;
    const double expected =
        std::clamp(stated_length() - detail::real(given_), 0.0, detail::real(length));
    check_held(expected);
    const std::size_t frames = std::max<std::size_t>(block_samples / frame_size(), 1);
    for (std::size_t i = 0; i < lanes_.size() && more_; ++i) {
        if (source_->channels[i].wanted)
            lanes_[i].waiting.reserve(static_cast<std::size_t>(expected) + frames * per_frame_);
    }
    *on_cuff_line_ = [this](double systolic, double diastolic) {  // set here, as a reader may move
        const std::size_t count =
            given_ + ready() +
            std::ranges::max_element(fresh_, {}, [](auto& lane) { return lane.size(); })->size();
        cuff_lines_.push_back({detail::real(count) / outline_.rate_hz, systolic, diastolic});
    };
    while (more_ && ready() < length && !(source_->waiting && ready() > 0)) {
        try {
            more_ = source_->read(frames, fresh_);
        } catch (const InputError&) {
            if (!live_) throw;
            fault_ = std::current_exception();
            more_ = false;
        }
        for (std::size_t i = 0; i < lanes_.size(); ++i) take_fresh(lanes_[i], fresh_[i]);
        check_held(detail::real(ready()));
        check_length(detail::real(given_ + ready()));
    }
    if (fault_ && ready() == 0) std::rethrow_exception(fault_);
    if (!more_ && given_ + ready() == 0) throw InputError("holds no samples");
}

void RecordingReader::take_fresh(Lane& lane, std::vector<double>& fresh) const {
    if (lane.change) {
        lane.change->push(fresh, lane.waiting);
        if (!more_) lane.change->finish(lane.waiting);
    } else {
        lane.waiting.insert(lane.waiting.end(), fresh.begin(), fresh.end());
    }
    fresh.clear();
}

Recording read_recording(const std::filesystem::path& path, std::optional<double> rate_hz,
                         const Warn& warn) {
    RecordingReader reader(path, rate_hz, warn);
    return reader.next(std::numeric_limits<std::size_t>::max()).value_or(Recording{});
}

}  // namespace cuffless::host
