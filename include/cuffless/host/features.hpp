#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "cuffless/features/feature_set.hpp"
#include "cuffless/features/smoothing.hpp"
#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/signal/device_clock.hpp"

namespace cuffless::host {

/// The features of a recording's good beats, a column each.
struct FeatureColumns {
    std::vector<double> times_s;
    std::vector<std::optional<Pressures<double>>> references;  ///< Where there is an arterial line.
    std::vector<std::vector<double>> columns;                  ///< With `missing` values.
    /// When each beat's pulse was half way up, which tells one set's beats from another's.
    std::vector<double> half_rises_s = {};

    /// Rinkevičius's treatment, which looks ahead: nearest fill, then a centred median.
    void smooth(double width_s = 20) {
        std::vector<double> medians(times_s.size());
        std::vector<double> workspace(times_s.size());
        for (auto& column : columns) {
            fill_nearest<double>(column);
            value_or_throw(centred_median<double>(times_s, column, width_s, medians, workspace));
            column = medians;
        }
    }
};

/// Runs the front end and the feature set that a Monitor would.
template <FrontEnd<float> Front, FeatureSet<float> Features>
FeatureColumns extract_features(const Session& session) {
    Trace trace =
        detail::trace_session<Front>(session, detail::align({&session, 1}, Front::uses_ecg, {}));
    if constexpr (detail::can_undo_high_pass<Front, Features>) detail::ask_to_undo_high_pass(trace);
    const detail::DeviceClock clock(session.rate_hz);
    FeatureColumns table{{}, {}, std::vector<std::vector<double>>(Features::count)};
    replay<StateOf<Features, float>>(
        trace, [](auto& state, const auto& frame) { cuffless::detail::feed(state, frame); },
        [&](auto& state, const TracedBeat& traced) {
            const auto values = state.measure(traced.beat);
            table.times_s.push_back(clock.recording_s(traced.time_s()));
            table.half_rises_s.push_back(
                clock.recording_s(traced.time_s() + double{traced.beat.arrival_time_s}));
            table.references.push_back(traced.reference);
            for (std::size_t i = 0; i < values.size(); ++i) table.columns[i].push_back(values[i]);
        });
    return table;
}

}  // namespace cuffless::host
