#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/channels.hpp"
#include "cuffless/host/io/recording.hpp"
#include "cuffless/host/signal/polarity.hpp"
#include "cuffless/monitor/cuff.hpp"
#include "cuffless/monitor/front_end.hpp"

namespace cuffless::host {

struct TimedReading {
    double time_s;  ///< From the start of the recording.
    CuffReading<double> mmhg;

    /// Throws, with the reason, for one that no cuff gave within a recording that long.
    void check(double recording_s = HUGE_VAL) const {
        const auto refuse = [&](std::string_view why) {
            throw InputError("the cuff reading {:g}/{:g} at {:g} s is impossible: {}",
                             mmhg.systolic, mmhg.diastolic, time_s, why);
        };
        if (const Result<> checked = mmhg.check(); !checked) refuse(message(checked.error()));
        if (!(time_s >= 0 && std::isfinite(time_s))) refuse("its time is outside the recording");
        if (time_s > recording_s) refuse(fmt::format("the recording ends at {:g} s", recording_s));
    }
};

/// A recording's channels, by the part they play. One that is not needed is left empty.
struct Session {
    std::string name;
    double rate_hz = 0;
    Signal ecg;
    Signal ppg;
    Signal abp;
    /// What `fit` learns from where there is no `abp`.
    std::vector<TimedReading> cuff_readings = {};
    Person person = {};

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
