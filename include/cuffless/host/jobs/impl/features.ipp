#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/beats.hpp"
#include "cuffless/host/io/text.hpp"
#include "cuffless/host/jobs/recordings.hpp"
#include "cuffless/host/offline.hpp"

namespace cuffless::host::detail {

/// Each pulse's place among those that `beats` lists, from 1. That list depends on the PPG alone,
/// so the numbers are the same for every set. NaN for a pulse that is not in it.
inline jobs::Column beat_numbers(const Session& session, std::span<const double> half_rises_s,
                                 const Warn& warn) {
    const jobs::Table beats =
        jobs::find_beats(session.name, session.ppg, Role::ppg, session.rate_hz, warn);
    const auto& listed_s = std::ranges::find(beats, "half_rise_s", &jobs::Column::name)->values;
    jobs::Column numbers{"beat", "{:.0f}", std::vector(half_rises_s.size(), no_value)};
    for (std::size_t i = 0, next = 0; i < half_rises_s.size() && next < listed_s.size(); ++i) {
        const std::size_t place = nearest(listed_s, half_rises_s[i]);
        if (place < next || std::abs(listed_s[place] - half_rises_s[i]) > 0.15) continue;
        next = place + 1;
        numbers.values[i] = real(next);
    }
    return numbers;
}

inline FeatureColumns measure_offline(const Session& session, std::string_view set,
                                      const Warn& warn) {
    if (set != "gpr" && set != "wfd")
        throw InputError("offline, the sets are gpr and wfd, which describe one pulse; {} is not",
                         set);
    FeatureColumns found = set == "gpr" ? offline_features(session) : offline_timing(session);
    // The index needs a run of beats, so it has no verdict on a clip.
    if (const std::size_t pulses = found.times_s.size(); pulses >= 15) {
        const std::size_t good = jobs::feature_set("gpr").extract(session).times_s.size();
        if (2 * good < pulses)
            warn(fmt::format(
                "{}: only {} beats have good signal, but offline all {} pulses get a row",
                session.name, good, pulses));
    }
    return found;
}

/// Of signs that tell of the recording's equipment, not of the person.
inline void warn_of_signs(const std::string& recording, const methods::NamedFeatures& set,
                          const FeatureColumns& found, const Warn& warn) {
    const auto column = [&](std::string_view one,
                            std::string_view other) -> std::span<const double> {
        for (std::size_t i = 0; i < set.columns.size(); ++i) {
            if (set.columns[i].name == one || set.columns[i].name == other) return found.columns[i];
        }
        return {};
    };
    const std::size_t rows = found.times_s.size();
    const auto early = std::ranges::count_if(
        column("arrival_foot", ""), [](double x) { return x < 0 && x != missing<double>; });
    if (early > 0)
        warn(fmt::format(
            "{}: {} of {} beats have a negative arrival time; the ECG is probably delayed, or the "
            "PPG late by a whole beat, so use only the changes in arrival time",
            recording, early, rows));

    const auto first = column("systolic_area", "rise_area");
    const auto second = column("diastolic_area", "fall_area");
    std::size_t sunken = 0;
    for (std::size_t i = 0; i < first.size(); ++i)
        sunken += first[i] > 0 && second[i] < 0 ? 1U : 0U;
    if (4 * sunken > rows)
        warn(
            fmt::format("{}: {} of {} pulses sink below their feet in diastole, as after a "
                        "monitor's high-pass filter, so the heights and areas there mean little",
                        recording, sunken, rows));
}

inline jobs::Table cleaned_table(const CleanPpg& clean, DeviceClock clock, double per_bend) {
    jobs::Table table{
        {"time_s", "{:.4f}"}, {"ppg", "{:.6g}", clean.samples}, {"second_derivative", "{:.6g}"}};
    const cuffless::detail::PulseCurves<double> curves{clean.samples};
    for (std::size_t i = 0; i < clean.samples.size(); ++i) {
        table[0].values.push_back(clock.recording_s(ticks_to_seconds(real(i))));
        table[2].values.push_back(i >= 2 && i + 2 < clean.samples.size() ? per_bend * curves.bend(i)
                                                                         : no_value);
    }
    return table;
}

}  // namespace cuffless::host::detail

namespace cuffless::host::jobs {

const methods::NamedFeatures& feature_set(std::string_view name) {
    std::vector<std::string> names;
    for (const methods::NamedFeatures& set : methods::feature_sets()) {
        if (set.name == name) return set;
        names.push_back(set.name);
    }
    throw InputError("{} is not one of {}", detail::in_quotes(name), detail::joined(names, ", "));
}

Table find_features(const Session& session, const methods::NamedFeatures& set, bool smooth,
                    const Warn& warn, bool offline) {
    auto found = offline ? detail::measure_offline(session, set.name, warn) : set.extract(session);
    if (found.times_s.empty())
        warn(session.name +
             (offline ? ": found no whole pulse"
                      : ": no beat has good signal; a clip of a few seconds needs --offline"));
    detail::warn_of_signs(session.name, set, found, warn);
    if (smooth) found.smooth();

    Table table{{"time_s", "{:.4f}", found.times_s}};
    for (std::size_t i = 0; const auto [name, unit] : set.columns) {
        table.push_back({fmt::format("{}{}{}", name, *unit == 0 ? "" : "_", unit), "{:.6g}",
                         std::move(found.columns[i++])});
        std::ranges::replace(table.back().values, missing<double>, no_value);
    }
    for (std::size_t p = 0; p < 2; ++p) {
        table.push_back({p == 0 ? "reference_sbp" : "reference_dbp", "{:.2f}"});
        for (const auto& mmhg : found.references)
            table.back().values.push_back(mmhg ? (*mmhg)[p] : no_value);
    }
    table.push_back(detail::beat_numbers(session, found.half_rises_s, warn));
    return table;
}

Delineation find_points(const Session& session, const Warn& warn) {
    using Points = Fiducials<double>;
    struct Kind {
        const char* name;
        Points::Point Points::* point;
        bool of_derivative;
    };
    constexpr std::array<Kind, 8> kinds{{{"peak", &Points::peak, false},
                                         {"notch", &Points::notch, false},
                                         {"diastolic", &Points::diastolic, false},
                                         {"a", &Points::a, true},
                                         {"b", &Points::b, true},
                                         {"c", &Points::c, true},
                                         {"d", &Points::d, true},
                                         {"e", &Points::e, true}}};
    // A second difference spans two ticks each way.
    constexpr double per_bend = analysis_rate_hz * analysis_rate_hz / 4.0;

    const CleanPpg clean = clean_ppg(session.ppg.samples, session.rate_hz);
    if (clean.pulses.empty()) warn(session.name + ": found no whole pulse");
    const detail::DeviceClock clock(session.rate_hz);
    const auto seconds = [&](double tick) { return clock.recording_s(ticks_to_seconds(tick)); };

    Table table{{"foot_s", "{:.4f}"}, {"end_s", "{:.4f}"}};
    for (const Kind& kind : kinds) {
        table.push_back({fmt::format("{}_s", kind.name), "{:.4f}"});
        table.push_back({kind.name, "{:.6g}"});
    }
    std::vector<double> half_rises_s;
    for (const CleanPpg::Extent& extent : clean.pulses) {
        const WholePulse<double> pulse = clean.cut(extent);
        const Points points = find_fiducials(pulse.samples());
        auto column = table.begin();
        const auto add = [&](double value) { (column++)->values.push_back(value); };
        add(seconds(detail::real(extent.foot)));
        add(seconds(detail::real(extent.end)));
        for (const Kind& kind : kinds) {
            const auto [tick, height] =
                (points.*kind.point).value_or(Fiducial<double>{no_value, no_value});
            add(seconds(detail::real(extent.foot) + tick));
            add(height * pulse.amplitude * (kind.of_derivative ? per_bend : 1));
        }
        half_rises_s.push_back(seconds(extent.half_rise));
    }
    table.push_back(detail::beat_numbers(session, half_rises_s, warn));
    return {std::move(table), detail::cleaned_table(clean, clock, per_bend)};
}

}  // namespace cuffless::host::jobs
