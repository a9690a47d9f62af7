#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/fit/fit.hpp"
#include "cuffless/host/io/text.hpp"
#include "cuffless/host/jobs/imports.hpp"
#include "cuffless/host/signal/device_clock.hpp"
#include "cuffless/monitor/ppg_front_end.hpp"
#include "cuffless/presets/imported.hpp"

namespace cuffless::host::detail {

using cuffless::detail::ImportedEstimator;
using cuffless::detail::ImportedForest;
using cuffless::detail::ImportedMember;
using cuffless::detail::ImportedNetwork;

struct InputKind {
    std::string_view name;
    bool needs_ecg;
    std::size_t features;  ///< 0 for raw windows.
};

/// The feature sets are in the order of those of `ImportedEstimator`.
inline constexpr std::array<InputKind, 5> input_kinds{{{"gpr", false, PulseShape::count},
                                                       {"wfd", true, PulseTiming::count},
                                                       {"catch22", true, Catch22Features::count},
                                                       {"raw", false, 0},
                                                       {"raw+ecg", true, 0}}};

inline std::size_t place_of(const jobs::InputChoice& choice) {
    for (std::size_t i = 0; i < input_kinds.size(); ++i) {
        if (input_kinds[i].name != choice.features) continue;
        if (choice.for_device && input_kinds[i].features == 0)
            throw InputError("a device takes the features gpr, wfd or catch22, not raw windows");
        return i;
    }
    throw InputError("features: {} is not one of gpr, wfd, catch22, raw, raw+ecg",
                     in_quotes(choice.features));
}

inline Tracer tracer_of(const jobs::InputChoice& choice) {
    return choice.needs_ecg() ? trace_session<EcgPpgFrontEnd<analysis_rate_hz>>
                              : trace_session<PpgFrontEnd<analysis_rate_hz>>;
}

/// From a channel's own unit to that of the training.
inline double to_training_unit(const Signal& signal, double training_volts) {
    const double volts = volts_in(signal.unit);
    return volts > 0 && training_volts > 0 ? volts / training_volts : 1;
}

/// Adds nothing if a sample is lost, or is outside the recording.
inline bool add_window(jobs::BeatInputs& inputs, const jobs::InputReader& reader,
                       const Session& session, double time_s) {
    const double length = std::round(reader.choice.window_s * session.rate_hz);
    const double start = std::round((time_s + 1) * session.rate_hz) - length;
    if (start < 0 || start + length > real(session.ppg.samples.size())) return false;
    std::vector<float> row;
    const auto add = [&](const Signal& signal, double training_volts) {
        const double factor = to_training_unit(signal, training_volts);
        for (const double x :
             std::span(signal.samples)
                 .subspan(static_cast<std::size_t>(start), static_cast<std::size_t>(length)))
            row.push_back(static_cast<float>(x * factor));
    };
    add(session.ppg, reader.volts.ppg);
    if (reader.choice.needs_ecg()) add(session.ecg, reader.volts.ecg);
    if (std::ranges::any_of(row, [](float x) { return !std::isfinite(x); })) return false;
    inputs.columns = row.size();
    inputs.values.insert(inputs.values.end(), row.begin(), row.end());
    return true;
}

/// Adds a row for each beat, or for each with a true pressure, and gives their ticks.
inline std::vector<std::size_t> add_rows(jobs::BeatInputs& inputs, const jobs::InputReader& reader,
                                         const Session& session, const Trace& trace,
                                         bool labelled) {
    const std::size_t set = place_of(reader.choice);
    const std::size_t features = input_kinds[set].features;
    if (features == 0 && std::abs(session.rate_hz / reader.rate_hz - 1) > 1e-6) {
        throw InputError("raw windows need one rate, but there are {:g} Hz and {:g} Hz",
                         reader.rate_hz, session.rate_hz);
    }
    std::vector<std::size_t> kept;
    using State = ImportedEstimator::State<float>;
    const auto step = [&](State& state, const Frame<float>& frame) {
        if (features > 0) state.step(set, frame);
    };
    replay<State>(trace, step, [&](State& state, const TracedBeat& traced) {
        if (labelled && !traced.reference) return;
        const double time_s = DeviceClock(session.rate_hz).recording_s(traced.time_s());
        if (features > 0) {
            const auto x = state.measure(set, traced.beat);
            inputs.columns = features;
            for (const float value : std::span(x).first(features))
                inputs.values.push_back(value == missing<float> ? NAN : value);
        } else if (!add_window(inputs, reader, session, time_s)) {
            return;
        }
        inputs.times_s.push_back(time_s);
        kept.push_back(traced.tick);
    });
    return kept;
}

/// The usual blocks cut across fewer than ten people, which would narrow an interval for new ones.
inline void keep_people_whole(Calibration& calibration) {
    auto& examples = calibration.examples;
    std::vector<std::size_t> people;
    for (const Example& example : examples) {
        if (people.empty() || people.back() != example.trace) people.push_back(example.trace);
    }
    if (calibration.one_person || people.size() < 2 || people.size() >= 2 * Calibration::folds)
        return;
    for (Example& example : examples) {
        example.block = count(std::ranges::find(people, example.trace) - people.begin());
        example.fold = example.block % Calibration::folds;
    }
}

inline void check_room(std::size_t needed, std::size_t most, std::string_view what) {
    if (needed > most)
        throw InputError("the model has {} {}, and a device holds {}", needed, what, most);
}

inline void copy_network(const jobs::ForeignRegressor& from, auto& to) {
    check_room(from.widths.size() - 1, ImportedNetwork::most_layers, "layers");
    check_room(std::ranges::max(from.widths), ImportedNetwork::most_units, "units in a layer");
    check_room(from.parameters.size(), ImportedNetwork::most_parameters, "weights and biases");
    to.rectified = from.rectified ? 1 : 0;
    to.layers = static_cast<std::uint16_t>(from.widths.size() - 1);
    std::ranges::transform(from.widths, to.widths.begin(),
                           [](std::size_t width) { return static_cast<std::uint16_t>(width); });
    std::ranges::transform(from.parameters, to.parameters.begin(),
                           [](double x) { return static_cast<float>(x); });
}

inline void copy_forest(const jobs::ForeignRegressor& from, auto& to) {
    check_room(from.nodes.size(), ImportedForest::most_nodes, "nodes in its trees");
    to.base = static_cast<float>(from.base);
    to.trees = static_cast<std::uint32_t>(from.trees);
    for (std::size_t i = 0; const auto& [value, feature, children] : from.nodes) {
        to.nodes[i++] = {static_cast<float>(value), static_cast<std::uint16_t>(feature),
                         static_cast<std::uint16_t>(children)};
    }
}

inline std::unique_ptr<ModelOf<ImportedMember, float>> to_member(const jobs::ForeignModel& model,
                                                                 const jobs::InputChoice& choice) {
    auto member = std::make_unique<ModelOf<ImportedMember, float>>();
    auto& estimator = member->estimator;
    estimator.set = static_cast<std::uint32_t>(place_of(choice));
    for (std::size_t i = 0; i < input_kinds[estimator.set].features; ++i) {
        estimator.standardize.mean[i] = static_cast<float>(model.means.at(i));
        estimator.standardize.gain[i] = static_cast<float>(model.gains.at(i));
    }
    for (std::size_t p = 0; p < 2; ++p) {
        const jobs::ForeignRegressor& from = model.regressors[p];
        auto& [chosen, models] = estimator.mmhg[p];
        chosen = from.widths.empty() ? 1 : 0;
        if (chosen == 0) copy_network(from, models.first);
        if (chosen == 1) copy_forest(from, models.rest.first);
    }
    if (!choice.for_device || !estimator.valid()) throw InputError("the model's shape is invalid");
    return member;
}

}  // namespace cuffless::host::detail

namespace cuffless::host::jobs {

bool InputChoice::needs_ecg() const {
    return detail::input_kinds[detail::place_of(*this)].needs_ecg || for_device;
}

BeatInputs InputReader::operator()(const Session& session) const {
    detail::Alignment own = alignment;
    own.counts_per_unit.ecg *= detail::to_training_unit(session.ecg, volts.ecg);
    own.counts_per_unit.ppg *= detail::to_training_unit(session.ppg, volts.ppg);
    BeatInputs inputs;
    detail::add_rows(inputs, *this, session, detail::tracer_of(choice)(session, own), false);
    return inputs;
}

Training::Training(std::span<const Session> sessions, const InputChoice& choice,
                   const FitOptions& options) {
    for (const Session& session : sessions) {
        if (choice.needs_ecg() && session.ecg.samples.empty())
            throw InputError("{} has no ECG channel, which {}", session.name,
                             choice.for_device ? "an imported model needs" : "these features need");
    }
    const std::vector<Session> converted = detail::in_first_units(sessions);
    if (!converted.empty()) sessions = converted;
    const detail::Tracer tracer = detail::tracer_of(choice);
    calibration_ = detail::calibrate_with(tracer, choice.needs_ecg(), sessions, options);
    detail::keep_people_whole(calibration_);
    reader = {choice,
              calibration_.alignment,
              {detail::volts_in(sessions[0].ecg.unit), detail::volts_in(sessions[0].ppg.unit)},
              sessions[0].rate_hz};

    auto example = calibration_.examples.begin();
    for (std::size_t i = 0; i < sessions.size(); ++i) {
        options.progress("measuring features", detail::real(i) / detail::real(sessions.size()));
        for (const std::size_t tick :
             detail::add_rows(inputs, reader, sessions[i], calibration_.traces[i], true)) {
            while (example->trace != i || example->tick != tick) ++example;
            labels.push_back({example->reference.systolic, example->reference.diastolic,
                              detail::real(i), detail::real(example->fold)});
            ++example;
        }
    }
    if (labels.size() < Calibration::fewest_beats) {
        throw InputError("too little calibration: {} beats have a whole window, and {} are needed",
                         labels.size(), Calibration::fewest_beats);
    }
    if (!choice.for_device)
        detail::cache_traces(tracer, std::exchange(calibration_, {}), sessions, options);
}

std::vector<std::array<double, 2>> Training::run(const ForeignModel& model) const {
    const auto member = detail::to_member(model, reader.choice);
    std::vector<std::array<double, 2>> estimates;
    for (std::size_t row = 0; row < labels.size(); ++row) {
        std::array<float, detail::ImportedEstimator::input_count> x{};
        std::ranges::transform(
            std::span(inputs.values).subspan(row * inputs.columns, inputs.columns), x.begin(),
            [](float value) { return std::isnan(value) ? missing<float> : value; });
        const Pressures<float> mmhg = member->estimator.from_features(x);
        estimates.push_back({mmhg.systolic, mmhg.diastolic});
    }
    return estimates;
}

Image Training::to_image(const ForeignModel& model, std::span<const std::array<double, 2>> held_out,
                         std::span<const Session> sessions, const FitOptions& options) const {
    using Device = ImportedMonitor<float>;
    const auto member = detail::to_member(model, reader.choice);
    const auto& examples = calibration_.examples;
    HeldOut apart;
    for (const auto& [systolic, diastolic] : held_out)
        apart.values.push_back({systolic, diastolic});
    detail::check_held_out(apart.values, calibration_, member->id, "values");
    apart.sds.resize(examples.size());
    for (std::size_t p = 0; p < 2; ++p) {
        Residuals residuals{examples, {}, {}};
        for (std::size_t i = 0; i < examples.size(); ++i) {
            residuals.estimates.push_back(held_out[i][p]);
            residuals.errors.push_back(held_out[i][p] - examples[i].reference[p]);
        }
        detail::train_interval<Conformal<>>(member->intervals[p], residuals, options);
        const auto sds = detail::assessed_sds(member->intervals[p], residuals);
        for (std::size_t i = 0; i < sds.size(); ++i) apart.sds[i][p] = sds[i];
    }

    Device::Header header{static_cast<float>(options.sd_threshold_mmhg), {1, 1}, {}};
    if (calibration_.from_cuff) header.unseen_sd_mmhg = {4, 3};  // as `fit` takes it
    ImageWriter<float> writer;
    writer.add(header).add(calibration_.alignment.sensors);
    writer.add(Trainer<StandardCuff>::fit(calibration_, apart, options)).add(*member);
    writer.add(
        detail::record_front_end(cuffless::detail::id_of<Device::FrontEndPolicy>(), calibration_));
    writer.add(reader.volts).add(*detail::make_provenance(sessions, calibration_, apart, options));
    return writer.finish();
}

}  // namespace cuffless::host::jobs
