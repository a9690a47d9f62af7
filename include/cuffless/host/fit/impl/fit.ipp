#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/fit.hpp"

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

float make_conformal(HeldOut& held_out, const Calibration& calibration, std::size_t p) {
    std::vector<double> misses = held_out.misses(calibration, p);
    for (std::size_t i = 0; i < misses.size(); ++i) misses[i] /= held_out.sds[i][p];
    const double stretch = conformal_stretch(std::move(misses));
    for (auto& sds : held_out.sds) sds[p] *= stretch;
    return static_cast<float>(stretch);
}

std::unique_ptr<Provenance> make_provenance(std::span<const Session> sessions,
                                            const Calibration& calibration, const HeldOut& held_out,
                                            const FitOptions& options) {
    auto provenance = std::make_unique<Provenance>();
    provenance->counts_per_unit = calibration.alignment.counts_per_unit;
    provenance->rate_hz = sessions.front().rate_hz;
    provenance->recordings = static_cast<std::uint32_t>(sessions.size());
    provenance->beats = static_cast<std::uint32_t>(calibration.examples.size());
    provenance->validation = {validate(calibration, held_out, 0),
                              validate(calibration, held_out, 1)};
    warn_of_weak_calibration(provenance->validation.systolic, options.warn);
    cut_probe(*provenance, sessions, calibration.examples);
    return provenance;
}

cuffless::detail::FrontEndRecord record_front_end(SectionId front_end,
                                                  const Calibration& calibration) {
    using Record = cuffless::detail::FrontEndRecord;
    constexpr double size_margin = 1.3;
    constexpr double arrival_margin_s = 0.06;

    std::vector<double> amplitudes;
    std::vector<double> arrivals_s;
    for (const Trace& trace : calibration.traces) {
        cuffless::detail::PulseLevels<float> levels;
        for (const TracedBeat& traced : trace.beats) {
            if (!levels.push(traced.beat)) continue;
            amplitudes.push_back(levels.amplitude());
            arrivals_s.push_back(levels.arrival_time_s());
        }
    }
    const auto stored = [](double x) {
        return static_cast<std::int32_t>(
            std::ldexp(std::clamp(x, -2e3, 2e3), Record::fraction_bits));
    };
    return {front_end,
            {stored(quantile(amplitudes, 0.005) / size_margin),
             stored(quantile(amplitudes, 0.995) * size_margin)},
            {stored(quantile(arrivals_s, 0.005) - arrival_margin_s),
             stored(quantile(arrivals_s, 0.995) + arrival_margin_s)}};
}

}  // namespace detail

}  // namespace cuffless::host
