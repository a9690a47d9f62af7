#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <vector>

#include "cuffless/host/beats.hpp"
#include "cuffless/host/io/text.hpp"
#include "cuffless/host/jobs/recordings.hpp"

namespace cuffless::host::jobs {

std::array<std::string, 6> channels_used(const Recording& recording, const ChannelNames& names,
                                         const Warn& warn) {
    std::array<std::string, 6> used;
    for (const Role role : {Role::ecg, Role::ppg, Role::abp}) {
        if (const Signal* signal = find_signal(recording, role, names, warn))
            used.at(static_cast<std::size_t>(role)) = signal->name;
    }
    std::ranges::transform(detail::find_accelerometer(recording, names), used.begin() + 3,
                           &Signal::name);
    return used;
}

std::string describe_recording(const Recording& recording, const ChannelNames& names) {
    constexpr std::array roles{"ecg", "ppg", "abp", "acc", "acc", "acc"};
    auto used = channels_used(recording, names);
    std::string text =
        fmt::format("{} samples at {:g} Hz: {:.1f} s\n{:<16} {:<8} {:<8} {:>11} {:>11} {:>8}\n",
                    recording.length(), recording.rate_hz, recording.seconds(), "channel", "unit",
                    "used as", "lowest", "highest", "invalid");
    for (const Signal& signal : recording.signals) {
        std::string_view role;
        for (std::size_t i = 0; i < used.size(); ++i) {
            // Of two channels with one name, the first is used.
            if (!used[i].empty() && used[i] == signal.name) role = roles[i];
        }
        std::ranges::replace(used, signal.name, "");
        double low = no_value;
        double high = no_value;
        double invalid = 0;
        for (const double x : signal.samples) {
            low = std::fmin(low, x);
            high = std::fmax(high, x);
            invalid += std::isnan(x) ? 1 : 0;
        }
        text += fmt::format("{:<16} {:<8} {:<8} {:>11.6g} {:>11.6g} {:>7.1f}%\n",
                            detail::printable(signal.name), detail::printable(signal.unit), role,
                            low, high, 100 * invalid / static_cast<double>(recording.length()));
    }
    return text;
}

std::string as_csv(const Table& table) {
    std::string text;
    for (const Column& column : table) (text += column.name) += ',';
    text.back() = '\n';
    for (std::size_t row = 0; row < table[0].values.size(); ++row) {
        for (const auto& [name, format, values] : table) {
            if (!std::isnan(values[row])) text += fmt::format(fmt::runtime(format), values[row]);
            text += ',';
        }
        text.back() = '\n';
    }
    return text;
}

Table find_beats(const std::string& recording, const Signal& signal, Role role, double rate_hz,
                 const Warn& warn) {
    Table table{{"time_s", "{:.4f}"}, {"heart_rate", "{:.1f}"}};
    double previous = no_value;
    const auto add_row = [&](double time_s, std::initializer_list<double> more) {
        table[0].values.push_back(time_s);
        table[1].values.push_back(time_s - previous < 2.5 ? 60 / (time_s - previous) : no_value);
        for (std::size_t i = 2; const double value : more) table[i++].values.push_back(value);
        previous = time_s;
    };
    if (role == Role::ecg) {
        for (const double time_s : find_r_peaks(signal.samples, rate_hz)) add_row(time_s, {});
    } else if (role == Role::ppg) {
        table.insert(table.end(), {{"foot_s", "{:.4f}"},
                                   {"half_rise_s", "{:.4f}"},
                                   {"amplitude", "{:.5g}"},
                                   {"beat", "{:.0f}"}});
        const int sign = polarity(detail::ppg_bias(signal.samples, rate_hz));
        if (sign < 0)
            warn(recording + ": the PPG looks upside down, so its troughs were taken as pulses");
        for (const auto& pulse : find_pulses(signal.samples, rate_hz, sign))
            add_row(pulse.peak_s, {pulse.foot_s, pulse.half_rise_s, pulse.amplitude,
                                   detail::real(table[0].values.size() + 1)});
    } else {
        table.insert(table.end(), {{"sbp", "{:.2f}"}, {"dbp", "{:.2f}"}});
        for (const auto& beat : find_pressure_beats(resample_pressure(signal, rate_hz)))
            add_row(detail::DeviceClock(rate_hz).recording_s(beat.time_s),
                    {beat.systolic, beat.diastolic});
    }
    if (std::isnan(previous))
        warn(fmt::format("{}: found no beats in {:.1f} s", recording,
                         detail::real(signal.samples.size()) / rate_hz));
    return table;
}

Table find_beats(const Recording& recording, Role role, const ChannelNames& names,
                 const Warn& warn) {
    Signal signal = require_signal(recording, role, names, warn);
    if (role == Role::abp) signal = detail::with_given_unit(std::move(signal), names);
    return find_beats(recording.name, signal, role, recording.rate_hz, warn);
}

}  // namespace cuffless::host::jobs
