#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "cuffless/host/convert.hpp"
#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/calibration.hpp"
#include "cuffless/host/fit/compiled_presets.hpp"
#include "cuffless/host/fit/cuff.hpp"
#include "cuffless/host/fit/intervals.hpp"
#include "cuffless/host/fit/validation.hpp"
#include "cuffless/host/image_writer.hpp"
#include "cuffless/host/provenance.hpp"
#include "cuffless/monitor/monitor.hpp"

namespace cuffless::host {
namespace detail {

/// Multiplies the SDs of one pressure by what makes them conformal, and gives that factor.
CUFFLESS_DECL float make_conformal(HeldOut& held_out, const Calibration& calibration,
                                   std::size_t p);

CUFFLESS_DECL std::unique_ptr<Provenance> make_provenance(std::span<const Session> sessions,
                                                          const Calibration& calibration,
                                                          const HeldOut& held_out,
                                                          const FitOptions& options);

/// Copies of the sessions in the first one's units of voltage; none if all are in those already.
CUFFLESS_DECL std::vector<Session> in_first_units(std::span<const Session> sessions);

/// The limits lie a margin outside all that the calibration showed.
CUFFLESS_DECL cuffless::detail::FrontEndRecord record_front_end(SectionId front_end,
                                                                const Calibration& calibration);

template <class Front, class Cuff, class Fuser, class... Members>
Image fit_monitor(std::type_identity<BasicMonitor<float, Front, Cuff, Fuser, Members...>> /*type*/,
                  std::span<const Session> sessions, const FitOptions& options) {
    static_assert(TrainableCuff<Cuff>,
                  "this cuff policy has no host::Trainer with static Model fit(const Calibration&, "
                  "const HeldOut&, const FitOptions&)");
    using Header = typename BasicMonitor<float, Front, Cuff, Fuser, Members...>::Header;
    const std::vector<Session> converted = in_first_units(sessions);
    if (!converted.empty()) sessions = converted;
    Calibration calibration = calibrate<Front>(sessions, options);
    // Set either way, as a cached trace may come from another Monitor's fit.
    constexpr bool undone = can_undo_high_pass<Front, Members...>;
    for (Trace& trace : calibration.traces) ask_to_undo_high_pass(trace, undone);
    for (Example& example : calibration.examples) example.beat.undo_high_pass = undone;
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

    const auto add_supplement = [&]<class S>(const std::optional<S>& supplement) {
        if constexpr (Section<S>) {
            if (supplement) writer.add(*supplement);
        }
    };
    std::apply([&](const auto&... member) { (add_supplement(member.supplement), ...); }, members);
    writer.add(record_front_end(cuffless::detail::id_of<Front>(), calibration));
    writer.add(VoltageUnits{volts_in(sessions[0].ecg.unit), volts_in(sessions[0].ppg.unit)});
    writer.add(*make_provenance(sessions, calibration, held_out, options));
    cache_traces(trace_session<Front>, std::move(calibration), sessions, options);
    return writer.finish(undone ? cuffless::detail::high_pass_undone_version : 1);
}

}  // namespace detail

/// Learns the model of a `float` Monitor wherever the pressure is valid. Each member needs its
/// `Trainer` included; trainers.hpp has them all.
template <class MonitorType>
Image fit(std::span<const Session> sessions, const FitOptions& options = {}) {
    static_assert(
        std::same_as<MonitorType, WithScalar<MonitorType, float>>,
        "fit the Monitor in float; open_monitor and convert give the model in other scalars");
    if constexpr (constexpr auto place = detail::compiled_place<MonitorType>(); place.has_value()) {
        return detail::compiled_preset(*place).fit(sessions, options);
    } else {
        return detail::fit_monitor(std::type_identity<MonitorType>{}, sessions, options);
    }
}

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/fit.ipp"
#endif
