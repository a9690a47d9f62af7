#pragma once

// Which of a MATLAB file's arrays are channels, and the times or the rate of each.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "cuffless/host/io/csv/time_base.hpp"
#include "cuffless/host/io/mat/variables.hpp"

namespace cuffless::host::detail {

/// As fs_ecg is for ecg_raw.
inline bool is_named_for(const MatVariable& other, const MatVariable& own) {
    const auto own_words = name_words(own.path());
    return std::ranges::any_of(name_words(other.name), [&](const std::string& word) {
        return has_role(word) && std::ranges::count(own_words, word) > 0;
    });
}

/// How surely `other` is about `own`: it is in a struct around it, or is named for it.
inline auto nearness(const MatVariable& other, const MatVariable& own) {
    const bool around = own.scope.starts_with(other.scope);
    return std::tuple{around, around ? other.scope.size() : 0, is_named_for(other, own),
                      !has_role(other.name)};
}

/// 2 for a number that is surely a sampling rate, 1 for one that may be a heart's, and otherwise 0.
inline int rate_merit(const MatVariable& number) {
    if (number.values.empty() || !std::isnormal(number.values[0]) || number.values[0] < 0 ||
        std::ranges::count(number.values, number.values[0]) != std::ssize(number.values))
        return 0;
    const std::string name = lower(number.name);
    std::string plain;
    for (const std::string_view word : words(name, "_"))
        plain += has_role(word) || word == "hz" ? "" : word;
    const std::array parts{std::string_view(plain)};
    if (has_any(parts,
                "fs sr srate sfreq fsample isi samplerate samplingrate samplefreq samplingfreq "
                "samplefrequency samplingfrequency"))
        return 2;
    return has_any(parts, "rate freq frequency") ? 1 : 0;
}

/// The times of one channel, such as t_ecg, are known by the rest of their name.
inline Column as_column(const MatVariable& vector) {
    auto parts = words(vector.name, "_");
    if (std::ranges::count(parts, "t") > 0)
        std::erase_if(parts, [](auto part) { return part != "t" && has_role(part); });
    return {joined(parts, "_"), vector.texts.at(0), Content::number};
}

/// As a table's first rows are tried.
inline TimeTrial try_times(const MatVariable& vector, std::span<const double> times) {
    const Column column = as_column(vector);
    return {TimeColumn(column, 0, time_unit(column).value_or(TimeUnit{})),
            times.first(std::min<std::size_t>(times.size(), 2000)),
            [](TimeColumn& fresh, double time) { return fresh.next(time); }};
}

/// A channel, and where its samples lie in time.
struct MatChannel {
    MatVariable vector;  ///< Its one text is its unit.
    const MatVariable* times = nullptr;
    const MatVariable* rate = nullptr;
    double rate_hz = 0;
    double start_s = no_value;
};

/// The number that gives a channel's rate; null if there is none. Those that disagree are named.
inline const MatVariable* find_rate(std::span<const MatVariable> rates, const MatVariable& own,
                                    const OpenOptions& options) {
    const auto merit = [&](const MatVariable& rate) {
        const auto near = nearness(rate, own);
        return std::tuple{std::get<0>(near) && rate_merit(rate) == 2, rate_merit(rate), near};
    };
    if (rates.empty()) return nullptr;
    const MatVariable& best = *std::ranges::max_element(rates, {}, merit);
    for (const MatVariable& other : rates) {
        const bool tie = merit(other) == merit(best);
        if (options.rate_is_known || !rates_differ(other.values[0], best.values[0]) ||
            (!tie && (rate_merit(other) == 2 || !own.scope.starts_with(other.scope))))
            continue;
        const std::string both =
            fmt::format("{} says {:g} Hz, but {} says {:g} Hz", in_quotes(other.path()),
                        other.values[0], in_quotes(best.path()), best.values[0]);
        if (tie && has_role(own.path())) throw InputError("{}; give --rate", both);
        options.warn(both + ", which is used");
    }
    return &best;
}

/// Puts samples on a grid, in whose steps `place_of(i)` is. A step of over `longest` is a gap.
inline void resample(std::vector<double>& samples, double longest, auto place_of) {
    std::vector<double> even;
    GridResampler resampler(longest);
    double furthest = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
        const double place = place_of(i);
        if (place > furthest) check_held_samples(furthest = place);
        resampler.push(place, samples[i], even);
    }
    resampler.finish(static_cast<std::size_t>(furthest + 1e-6) + 1, even);
    samples = std::move(even);
}

/// From the end, each stretch moves up by what was lost before it.
inline void open_gaps(std::vector<double>& samples, const RowClock& clock) {
    std::size_t from = samples.size();
    samples.resize(std::max(from, static_cast<std::size_t>(clock.frames)), no_value);
    for (std::size_t to = samples.size(), i = clock.gaps.size(); i-- > 0;
         to -= clock.gaps[i].lost) {
        while (from > clock.gaps[i].row) samples[--to] = std::exchange(samples[--from], no_value);
    }
}

/// Warns of a rate that may be a heart's, or another channel's.
inline void tell_doubts(const MatVariable& rate, const MatVariable& own, const Warn& warn) {
    const bool borrowed = has_role(rate.path()) && !is_named_for(rate, own) &&
                          (has_role(rate.name) || !own.scope.starts_with(rate.scope));
    if (rate_merit(rate) == 2 && !borrowed) return;
    warn(fmt::format("{} is taken as the sampling rate{}, {:g} Hz; --rate overrules it",
                     in_quotes(rate.path()), borrowed ? " of " + in_quotes(own.path()) : "",
                     rate.values[0]));
}

/// Finds a channel's rate, and makes its samples even, as a table's are.
inline void apply_times(MatChannel& channel, const OpenOptions& options, double channels) {
    const MatVariable* const rate = channel.rate;
    channel.rate_hz = rate != nullptr ? rate->values[0] : 0;
    if (channel.times == nullptr) {
        if (rate != nullptr && !options.rate_is_known)
            tell_doubts(*rate, channel.vector, options.warn);
        return;
    }
    const std::string source = rate != nullptr ? in_quotes(rate->path()) : "";
    std::vector<double>& samples = channel.vector.values;
    std::span times = channel.times->values;
    TimeTrial trial = try_times(*channel.times, times);
    if (trial.begins_midway()) {
        options.warn("its first time is cut short, and that sample is left out");
        samples.erase(samples.begin());
        trial = try_times(*channel.times, times = times.subspan(1));
    }
    if (rate == nullptr || rate_merit(*rate) < 2) trial.infer_unit();
    const std::string name = in_quotes(channel.times->path());
    const auto clock = fit_row_clock(trial, name, {channel.rate_hz, source}, options,
                                     [&](TimeColumn& column, ClockFit& fit) {
                                         for (std::size_t row = 0; row < times.size(); ++row)
                                             fit.add(row, column.next(times[row]));
                                         return std::pair{times.size(), false};
                                     });
    if (trial.unit.seconds > 0 && !trial.times.empty() && (!clock || clock->frames > 0))
        channel.start_s = trial.times[0] * trial.unit.seconds;
    if (clock) {
        channel.rate_hz = clock->rate_hz;
        check_held_samples(clock->frames * channels);
        return open_gaps(samples, *clock);
    }
    const double step_s = usual_step_s(trial);
    channel.rate_hz = std::max(std::round(1 / step_s), 1.0);
    options.warn(fmt::format("{} is uneven, so it is resampled by its times to {:g} Hz", name,
                             channel.rate_hz));
    double last = 0;
    resample(samples, longest_step * step_s * channel.rate_hz, [&](std::size_t i) {
        const double place =
            (trial.column.next(times[i]) * trial.unit.seconds - channel.start_s) * channel.rate_hz;
        if (place < last - channel.rate_hz || place * channels > most_held_samples)
            throw InputError("time in {} jumps or runs backwards; --rate ignores it", name);
        if (place > last) last = place;
        return place;
    });
}

/// A field's own name where that is enough, and otherwise its path, as in data.ppg.v.
inline std::string mat_name(const MatVariable& own, bool unique) {
    if (unique && has_role(own.name) && own.name.size() > 1) return own.name;
    const std::string path = own.path();
    std::size_t from = path.size();  // the innermost struct that is named for a signal
    for (const std::string_view part : words(own.scope, ".")) {
        if (part.size() > 1 && has_role(part))
            from = static_cast<std::size_t>(part.data() - own.scope.data());
    }
    if (from == path.size()) return unique ? own.name : path;
    return unique && (has_role(path.substr(0, from)) || !has_role(path)) ? path.substr(from) : path;
}

}  // namespace cuffless::host::detail
