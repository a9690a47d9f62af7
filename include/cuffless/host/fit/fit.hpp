#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>

#include "cuffless/host/fit/beat_network.hpp"
#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/intervals.hpp"
#include "cuffless/host/fit/linear.hpp"
#include "cuffless/host/fit/narx.hpp"
#include "cuffless/host/fit/process_member.hpp"
#include "cuffless/host/image_writer.hpp"
#include "cuffless/host/provenance.hpp"
#include "cuffless/monitor/monitor.hpp"

namespace cuffless::host {
namespace detail {

/// Fills the probe with the minute that holds the most examples.
inline void cut_probe(Provenance& provenance, std::span<const Session> sessions,
                      std::span<const Example> examples) {
    const std::size_t length = provenance.probe.size();
    const Example* best = examples.data();
    std::size_t most = 0;
    for (std::size_t first = 0, last = 0; last < examples.size(); ++last) {
        while (examples[first].trace != examples[last].trace ||
               examples[last].tick - examples[first].tick > length)
            ++first;
        if (last - first > most) {
            most = last - first;
            best = &examples[first];
        }
    }

    const Session& session = sessions[best->trace];
    const double start_s = real(best->tick - std::min(best->tick, ticks(3))) / analysis_rate_hz;
    const auto copy = [&](const Signal& signal, double counts_per_unit,
                          std::int32_t Sample::* field) {
        const auto rest =
            std::span(signal.samples)
                .subspan(std::min(signal.samples.size(),
                                  static_cast<std::size_t>(start_s * session.rate_hz)));
        const auto values = resample(
            rest.first(std::min(rest.size(), static_cast<std::size_t>(61 * session.rate_hz))),
            session.rate_hz);
        for (std::size_t i = 0; i < length; ++i) {
            provenance.probe[i].*field =
                i < values.size() ? to_counts(values[i], counts_per_unit) : missing_sample;
        }
    };
    copy(session.ecg, provenance.counts_per_unit.ecg, &Sample::ecg);
    copy(session.ppg, provenance.counts_per_unit.ppg, &Sample::ppg);
}

template <class Front, class Fuser, class... Members>
Image fit_monitor(std::type_identity<Monitor<float, Front, Fuser, Members...>> /*type*/,
                  std::span<const Session> sessions, const FitOptions& options) {
    using Header = typename Monitor<float, Front, Fuser, Members...>::Header;
    const Calibration calibration = calibrate<Front>(sessions, options);

    ImageWriter<float> writer;
    writer.add(Header{static_cast<float>(options.sd_threshold_mmhg)})
        .add(calibration.alignment.sensors);
    (writer.add(*Trainer<Members>::fit(calibration, options).model), ...);

    const auto provenance = std::make_unique<Provenance>();
    provenance->counts_per_unit = calibration.alignment.counts_per_unit;
    provenance->rate_hz = sessions.front().rate_hz;
    provenance->recordings = static_cast<std::uint32_t>(sessions.size());
    provenance->beats = static_cast<std::uint32_t>(calibration.examples.size());
    cut_probe(*provenance, sessions, calibration.examples);
    return writer.add(*provenance).finish();
}

}  // namespace detail

/// Learns the model of a `float` Monitor wherever the pressure is valid. Each member needs a
/// `Trainer`.
template <class MonitorType>
Image fit(std::span<const Session> sessions, const FitOptions& options = {}) {
    return detail::fit_monitor(std::type_identity<MonitorType>{}, sessions, options);
}

}  // namespace cuffless::host
