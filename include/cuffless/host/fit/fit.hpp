#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <tuple>
#include <type_traits>

#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/cuff.hpp"
#include "cuffless/host/fit/intervals.hpp"
#include "cuffless/host/fit/validation.hpp"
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

/// Multiplies the SDs of one pressure by what makes them conformal, and gives that factor.
inline float make_conformal(HeldOut& held_out, const Calibration& calibration, std::size_t p) {
    std::vector<double> misses = held_out.misses(calibration, p);
    for (std::size_t i = 0; i < misses.size(); ++i) misses[i] /= held_out.sds[i][p];
    const double stretch = conformal_stretch(std::move(misses));
    for (auto& sds : held_out.sds) sds[p] *= stretch;
    return static_cast<float>(stretch);
}

inline std::unique_ptr<Provenance> make_provenance(std::span<const Session> sessions,
                                                   const Calibration& calibration,
                                                   const HeldOut& held_out,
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

template <class Front, class Cuff, class Fuser, class... Members>
Image fit_monitor(std::type_identity<BasicMonitor<float, Front, Cuff, Fuser, Members...>> /*type*/,
                  std::span<const Session> sessions, const FitOptions& options) {
    static_assert(TrainableCuff<Cuff>,
                  "this cuff policy has no host::Trainer with static Model fit(const Calibration&, "
                  "const HeldOut&, const FitOptions&)");
    using Header = typename BasicMonitor<float, Front, Cuff, Fuser, Members...>::Header;
    const Calibration calibration = calibrate<Front>(sessions, options);
    const std::tuple members{train<Members>(calibration, options)...};
    HeldOut held_out = std::apply(
        [](const auto&... member) { return fuse_held_out<Fuser>(std::array{member.held_out...}); },
        members);

    Header header{static_cast<float>(options.sd_threshold_mmhg), {1, 1}, {}};
    if (options.conformal)
        header.stretch = {make_conformal(held_out, calibration, 0),
                          make_conformal(held_out, calibration, 1)};
    // About the swing from beat to beat of an adult at rest.
    if (calibration.from_cuff) header.unseen_sd_mmhg = {4, 3};

    ImageWriter<float> writer;
    writer.add(header).add(calibration.alignment.sensors);
    writer.add(Trainer<Cuff>::fit(calibration, held_out, options));
    std::apply([&](const auto&... member) { (writer.add(*member.model), ...); }, members);

    return writer.add(*make_provenance(sessions, calibration, held_out, options)).finish();
}

}  // namespace detail

/// Learns the model of a `float` Monitor wherever the pressure is valid. Each member needs its
/// `Trainer` included; trainers.hpp has them all.
template <class MonitorType>
Image fit(std::span<const Session> sessions, const FitOptions& options = {}) {
    return detail::fit_monitor(std::type_identity<MonitorType>{}, sessions, options);
}

}  // namespace cuffless::host
