// cuffless._core: the program's jobs on buffers. The package beside it checks the arguments
// and makes the arrays.

#include <memory>

#include "arrays.hpp"
#include "cuffless/host/io/formats.hpp"
#include "cuffless/host/io/read.hpp"
#include "cuffless/host/jobs/checks.hpp"
#include "cuffless/host/jobs/streaming.hpp"
#include "cuffless/host/jobs/trackers.hpp"
#include "cuffless/host/readings.hpp"
#include "cuffless/host/simulate/sensor_faults.hpp"
#include "evaluations.hpp"
#include "learners.hpp"
#include "long_job.hpp"

namespace binding {
namespace {

using Beats = std::vector<cuffless::Beat<double>>;

py::tuple read(const std::string& path, const jobs::InputArguments& input,
               const py::object& listener) {
    std::array<std::string, 6> roles;
    const host::Recording recording = run(listener, [&](const host::FitOptions& tell) {
        host::Recording found = host::read_recording(path, input.rate_hz, tell.warn);
        roles = jobs::channels_used(found, input.channels, tell.warn);
        return found;
    });
    py::list signals;
    for (const host::Signal& signal : recording.signals)
        signals.append(py::make_tuple(signal.name, signal.unit, to_buffer(signal.samples)));
    return py::make_tuple(recording.rate_hz, signals, roles);
}

py::tuple simulate(const host::SimulationOptions& options, const std::string& fault,
                   double fault_from_s) {
    const host::Simulation simulation = [&] {
        const py::gil_scoped_release unlocked;
        host::Simulation made = host::simulate(options);
        for (const auto& [name, kind] : host::sensor_faults) {
            if (name == fault) host::add_fault(made.recording, kind, fault_from_s, options.seed);
        }
        return made;
    }();
    py::dict signals;
    for (const host::Signal& signal : simulation.recording.signals)
        signals[py::str(signal.name)] = to_buffer(signal.samples);
    py::list readings;
    for (const double time_s : host::simulated_cuff_times(options)) {
        const auto mmhg = simulation.cuff_reading(time_s).mmhg;
        readings.append(py::make_tuple(time_s, mmhg.systolic, mmhg.diastolic));
    }
    py::list activities;
    for (const auto& [start_s, end_s, label] : host::simulated_activities(options))
        activities.append(py::make_tuple(start_s, end_s, label));
    return py::make_tuple(signals, readings, activities);
}

Beats estimate(host::AnyMonitor& monitor, const host::Session& session,
               const host::FitOptions& tell) {
    Beats beats;
    jobs::estimate_in_pieces(monitor, session, tell,
                             [&](const auto& beat) { beats.push_back(beat); });
    return beats;
}

jobs::Model to_model(const std::string& bytes) {
    host::Image image = from_bytes(bytes);
    const host::Method& method = methods::of_model(image);
    return {std::move(image), &method};
}

void add_arguments(py::module_& module) {
    using Input = jobs::InputArguments;
    py::class_<Input>(module, "Input")
        .def(py::init(
            [](const std::string& ecg, const std::string& ppg, const std::string& abp,
               const std::string& acc, std::optional<double> rate_hz,
               const std::string& start) { return Input{{ecg, ppg, abp, acc}, rate_hz, start}; }));
    py::class_<host::Session>(module, "Session").def(py::init(&to_session));
    py::class_<jobs::TrackerSettings>(module, "TrackerSettings")
        .def(
            py::init([](const std::string& scalar, const std::string& prior, double sd_threshold,
                        double recalibrate_after, double recalibrate_sd, double recalibrate_pause) {
                return jobs::TrackerSettings{
                    scalar,           prior, "", 0, sd_threshold, recalibrate_after, recalibrate_sd,
                    recalibrate_pause};
            }));
    using Fit = host::FitOptions;
    py::class_<Fit>(module, "FitOptions")
        .def(py::init())
        .def_readwrite("seed", &Fit::seed)
        .def_readwrite("threads", &Fit::threads)
        .def_readwrite("same_person", &Fit::same_person)
        .def_readwrite("sd_threshold", &Fit::sd_threshold_mmhg)
        .def_readwrite("conformal", &Fit::conformal)
        .def_readwrite("best_features", &Fit::best_features)
        .def_readwrite("regressor", &Fit::regressor)
        .def_readwrite("recalibrate_after", &Fit::recalibrate_after_minutes)
        .def_readwrite("recalibrate_arrival", &Fit::recalibrate_arrival_percent)
        .def_readwrite("recalibrate_ppg", &Fit::recalibrate_ppg_percent);
    py::class_<host::SimulationOptions>(module, "SimulationOptions")
        .def(py::init([](double minutes, std::uint64_t seed, double rate_hz, bool day, double hour,
                         bool fibrillation, double ectopic, bool paced, double movement) {
            host::SimulationOptions options{.minutes = minutes,
                                            .seed = seed,
                                            .rate_hz = rate_hz,
                                            .ectopic_share = ectopic,
                                            .pacing_spike_mv = paced ? 10.0 : 0.0,
                                            .movement_share = movement,
                                            .daily_life = day,
                                            .start_hour = hour};
            if (fibrillation) {
                options.irregularity = 0.2;
                options.filling_effect = 0.4;
            }
            return options;
        }));
}

void add_recordings(py::module_& module) {
    module.def("read", read);
    module.def("simulate", simulate);
    py::list faults;
    for (const auto& fault : host::sensor_faults) faults.append(fault.first);
    module.attr("faults") = faults;
    module.def(
        "records",
        [](const std::string& path) {
            std::vector<std::string> names;
            for (const auto& record : host::records_of(path)) names.push_back(record.name);
            return names;
        },
        py::call_guard<py::gil_scoped_release>());
    module.def("read_readings", [](const std::string& path, const std::string& start,
                                   double seconds, const py::object& listener) {
        return run(listener, [&](const host::FitOptions& tell) {
            std::vector<std::array<double, 3>> readings;
            for (const auto& [time_s, mmhg] :
                 host::read_cuff_readings(path, start, seconds, tell.warn))
                readings.push_back({time_s, mmhg.systolic, mmhg.diastolic});
            return readings;
        });
    });
    module.def("find_beats", [](const host::Session& session, std::size_t role,
                                const py::object& listener) {
        const std::array signals{&session.ecg, &session.ppg, &session.abp};
        return to_dict(run(listener, [&](const host::FitOptions& tell) {
            return jobs::find_beats(session.name, *signals.at(role), static_cast<host::Role>(role),
                                    session.rate_hz, tell.warn);
        }));
    });
    module.def("features", [](const host::Session& session, const std::string& name, bool smooth,
                              bool offline, const py::object& listener) {
        const methods::NamedFeatures& set = jobs::feature_set(name);
        if (set.needs_ecg && !offline && session.ecg.samples.empty())
            throw host::InputError("the {} features need an ECG", name);
        return to_dict(run(listener, [&](const host::FitOptions& tell) {
            return jobs::find_features(session, set, smooth, tell.warn, offline);
        }));
    });
    module.def("find_points", [](const host::Session& session, const py::object& listener) {
        const auto found = run(listener, [&](const host::FitOptions& tell) {
            return jobs::find_points(session, tell.warn);
        });
        return py::make_tuple(to_dict(found.points), to_dict(found.cleaned));
    });
}

void add_models(py::module_& module) {
    module.def("fit", [](const std::vector<host::Session>& sessions, const std::string& name,
                         const host::FitOptions& given, const py::object& listener) {
        const host::Method& method = methods::named(name);
        for (const host::Session& session : sessions) {
            if (method.needs_ecg && session.ecg.samples.empty())
                throw host::InputError("{} has no ECG channel, which {} needs", session.name, name);
        }
        return to_bytes(run(
            listener,
            [&](const host::FitOptions& options) { return method.fit(sessions, options); }, given));
    });
    module.def("load",
               [](const std::string& path) { return to_bytes(jobs::load_model(path).image); });
    module.def("refuse_overwrite", jobs::refuse_overwrite);
    module.def("write", [](const std::string& path, const std::string& bytes) {
        host::write_file(path, bytes);
    });
    module.def("describe", [](const std::string& bytes) {
        const jobs::Model model = to_model(bytes);
        const host::Provenance* provenance = host::find_provenance(model.image);
        return std::pair{model.method->name,
                         provenance == nullptr ? "" : jobs::describe_validation(*provenance)};
    });
    module.def("estimate", [](const std::string& bytes, const host::Session& session,
                              const std::string& scalar, const py::object& listener) {
        return to_dict(run(listener, [&](const host::FitOptions& tell) {
            return estimate(*to_model(bytes).open(scalar, session.rate_hz), session, tell);
        }));
    });
    module.def(
        "export",
        [](const std::string& bytes, const std::string& path, const std::string& scalar,
           const std::string& name, std::optional<int> rate_hz) {
            return jobs::export_model(to_model(bytes), {"the model", path, scalar, name, rate_hz});
        },
        py::call_guard<py::gil_scoped_release>());
}

template <class Part>
py::bytes snapshot(const Part& part) {
    return to_bytes(dynamic_cast<const host::Resumable&>(part).snapshot());
}

template <class Part>
void resume(Part& part, const std::string& bytes) {
    dynamic_cast<host::Resumable&>(part).resume(from_bytes(bytes));
}

void add_trackers(py::module_& module) {
    py::class_<host::AnySummary>(module, "Summary")
        .def("snapshot", snapshot<host::AnySummary>)
        .def("resume", resume<host::AnySummary>)
        .def("enough", &host::AnySummary::enough)
        .def("row", [](const host::AnySummary& summary, double start_s, double end_s) {
            return to_dict(
                std::vector<host::SpanMean>{{start_s, end_s, summary.beats(), summary.mean()}});
        });
    using Tracker = host::AnyTracker;
    py::class_<Tracker>(module, "Tracker")
        .def(py::init([](const jobs::TrackerSettings& settings, bool ecg, double rate_hz) {
            return jobs::start_tracker(
                settings, ecg ? host::TrackerInput::ecg_and_ppg : host::TrackerInput::ppg, rate_hz);
        }))
        .def("run",
             [](Tracker& tracker, const host::Session& session, const py::object& listener) {
                 return to_dict(run(listener, [&](const host::FitOptions& tell) {
                     return estimate(tracker, session, tell);
                 }));
             })
        .def("summarise",
             [](Tracker& tracker, const host::Session& session, double span_s,
                const py::object& listener) {
                 return to_dict(run(listener, [&](const host::FitOptions& tell) {
                     std::vector<host::SpanMean> rows;
                     host::Spans spans(tracker, span_s,
                                       [&](const auto& row) { rows.push_back(row); });
                     jobs::estimate_in_pieces(tracker, session, tell,
                                              [&](const auto& beat) { spans.push(beat); });
                     spans.finish(session.seconds());
                     return rows;
                 }));
             })
        .def("snapshot", snapshot<Tracker>)
        .def("resume", resume<Tracker>)
        .def("start_summary", &Tracker::start_summary, py::keep_alive<0, 1>())
        .def("push",
             [](Tracker& tracker, const host::Session& counts, host::AnySummary& summary) {
                 Beats beats;
                 {
                     const py::gil_scoped_release unlocked;
                     jobs::push_counts(tracker, counts, [&](const auto& beat) {
                         beats.push_back(beat);
                         summary.add(beat);
                     });
                 }
                 return to_dict(beats);
             })
        .def("skip_to",
             [](Tracker& tracker, double time_s, bool stayed_on) {
                 tracker.skip_to(time_s, jobs::placement_if(stayed_on));
             })
        .def("calibrate",
             [](Tracker& tracker, double time_s, double systolic, double diastolic, double sd) {
                 const host::TimedReading reading{time_s, {systolic, diastolic, sd}};
                 reading.check(HUGE_VAL, -HUGE_VAL);
                 host::value_or_throw(tracker.calibrate(reading));
             })
        .def("save", [](Tracker& tracker) { return to_bytes(tracker.save()); })
        .def("restore",
             [](Tracker& tracker, const std::string& bytes, std::int32_t off_s, bool stayed_on) {
                 host::value_or_throw(tracker.restore_after(
                     from_bytes(bytes), cuffless::TimeOff(off_s, jobs::placement_if(stayed_on))));
             });
}

}  // namespace
}  // namespace binding

PYBIND11_MODULE(_core, module) {  // NOLINT(readability-identifier-naming)
    pybind11::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const cuffless::host::InputError& error) {
            PyErr_SetString(PyExc_ValueError, error.what());
        }
    });
    module.attr("version") = CUFFLESS_VERSION;
    binding::add_arguments(module);
    binding::add_recordings(module);
    binding::add_models(module);
    binding::add_trackers(module);
    binding::add_learners(module);
    binding::add_evaluations(module);
}
