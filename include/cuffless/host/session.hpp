#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/scaling.hpp"
#include "cuffless/monitor/front_end.hpp"

namespace cuffless::host {

/// A recording's channels, by the part they play. One that is not needed is left empty.
struct Session {
    std::string name;
    double rate_hz = 0;
    Signal ecg;
    Signal ppg;
    Signal abp;

    [[nodiscard]] double seconds() const { return detail::real(ppg.samples.size()) / rate_hz; }
};

enum class Need : std::uint8_t { none, if_present, required };

/// Which channels a job takes, besides the PPG.
struct Needs {
    Need ecg = Need::required;
    Need abp = Need::required;
};

inline Session select_channels(const Recording& recording, Needs needs = {},
                               const ChannelNames& names = {}, const Warn& warn = ignore_warning) {
    const auto take = [&](Role role, Need need) {
        if (need == Need::required) return require_signal(recording, role, names, warn);
        const Signal* signal =
            need == Need::none ? nullptr : find_signal(recording, role, names, warn);
        return signal == nullptr ? Signal{} : *signal;
    };
    return {recording.name, recording.rate_hz, take(Role::ecg, needs.ecg),
            take(Role::ppg, Need::required), take(Role::abp, needs.abp)};
}

/// What a recording's values are multiplied by to give the counts that a Monitor takes.
struct CountsPerUnit {
    double ecg = 1;
    double ppg = 1;
};

inline Sample sample_at(const Session& session, CountsPerUnit factors, std::size_t i) {
    return {i < session.ecg.samples.size() ? to_counts(session.ecg.samples[i], factors.ecg)
                                           : missing_sample,
            to_counts(session.ppg.samples[i], factors.ppg)};
}

}  // namespace cuffless::host
