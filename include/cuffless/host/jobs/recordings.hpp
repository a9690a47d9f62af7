#pragma once

// What a recording holds: its channels, its beats and its features.

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/jobs/methods.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host::jobs {

/// The names of the ECG, the PPG, the pressure and the accelerometer's axes; empty for one that
/// the recording lacks.
CUFFLESS_DECL std::array<std::string, 6> channels_used(const Recording& recording,
                                                       const ChannelNames& names,
                                                       const Warn& warn = ignore_warning);

/// What `info` prints.
CUFFLESS_DECL std::string describe_recording(const Recording& recording, const ChannelNames& names);

struct Column {
    std::string name;
    const char* format;               ///< Of fmt, for one cell.
    std::vector<double> values = {};  ///< NaN for an empty cell.
};
using Table = std::vector<Column>;

CUFFLESS_DECL std::string as_csv(const Table& table);

/// The beats of one channel, from the recording of that name.
CUFFLESS_DECL Table find_beats(const std::string& recording, const Signal& signal, Role role,
                               double rate_hz, const Warn& warn);

/// The same, of the channel that plays that role.
CUFFLESS_DECL Table find_beats(const Recording& recording, Role role, const ChannelNames& names,
                               const Warn& warn);

CUFFLESS_DECL const methods::NamedFeatures& feature_set(std::string_view name);

/// With `offline`, by Rinkevičius's published pipeline. The last column, `beat`, is that of the
/// PPG's `find_beats`.
CUFFLESS_DECL Table find_features(const Session& session, const methods::NamedFeatures& set,
                                  bool smooth, const Warn& warn, bool offline = false);

/// What the offline features are measured from.
struct Delineation {
    Table points;   ///< A row for each pulse.
    Table cleaned;  ///< A row for each tick.
};

CUFFLESS_DECL Delineation find_points(const Session& session, const Warn& warn);

}  // namespace cuffless::host::jobs

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/jobs/impl/features.ipp"
#include "cuffless/host/jobs/impl/recordings.ipp"
#endif
