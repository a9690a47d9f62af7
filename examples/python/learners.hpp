#pragma once

// Python's own models: as a Method that `evaluate` runs, and as an image for a device.

#include <string>
#include <utility>
#include <vector>

#include "arrays.hpp"
#include "cuffless/host/jobs/imports.hpp"
#include "long_job.hpp"

namespace binding {

/// The rows as floats, and their times as doubles.
inline py::tuple to_buffers(const jobs::BeatInputs& inputs) {
    const std::span values(inputs.values);
    return py::make_tuple(
        py::bytearray(reinterpret_cast<const char*>(values.data()), values.size_bytes()),
        to_buffer(inputs.times_s));
}

/// From rows of time, systolic, diastolic and their SDs, which are NaN with no interval.
inline std::vector<cuffless::Beat<double>> to_beats(const std::vector<std::array<double, 5>>& rows,
                                                    double sd_threshold_mmhg) {
    const auto pressure = [](double value, double sd) {
        return cuffless::Pressure<double>{value, sd, value - 1.96 * sd, value + 1.96 * sd};
    };
    std::vector<cuffless::Beat<double>> beats;
    beats.reserve(rows.size());
    for (const auto& [time_s, systolic, diastolic, systolic_sd, diastolic_sd] : rows) {
        const bool wide = systolic_sd > sd_threshold_mmhg || diastolic_sd > sd_threshold_mmhg;
        beats.push_back({std::llround(time_s * 1e6), pressure(systolic, systolic_sd),
                         pressure(diastolic, diastolic_sd), std::lerp(diastolic, systolic, 1.0 / 3),
                         0, wide ? cuffless::Status::uncertain : cuffless::Status::ok});
    }
    return beats;
}

/// `candidate` is a `Candidate` of _learners.py, and must outlive the Method. It keeps each fitted
/// copy, so a model's image is only its key. It sees no more than the protocol shows any Method.
inline host::Method to_method(py::handle candidate, double sd_threshold_mmhg) {
    const auto choice = candidate.attr("choice").cast<jobs::InputChoice>();
    const auto fit = [=](std::span<const host::Session> sessions, const host::FitOptions& options) {
        jobs::Training training(sessions, choice, options);
        return from_bytes(in_python(
            [&] { return candidate.attr("fit")(std::move(training)).cast<std::string>(); }));
    };
    const auto predict = [=](cuffless::ImageBytes model, const host::Session& session,
                             const host::EstimateOptions& options) {
        const std::string key(model.begin(), model.end());
        const jobs::BeatInputs inputs = in_python(
            [&] { return candidate.attr("reader")(key).cast<jobs::InputReader>(); })(session);
        std::vector<std::array<double, 3>> readings;
        for (const auto& [time_s, mmhg] : options.cuff_readings)
            readings.push_back({time_s, mmhg.systolic, mmhg.diastolic});
        const auto rows = in_python([&] {
            return candidate.attr("predict")(key, to_buffers(inputs), readings)
                .cast<std::vector<std::array<double, 5>>>();
        });
        return to_beats(rows, sd_threshold_mmhg);
    };
    return {.name = candidate.attr("name").cast<std::string>(),
            .needs_ecg = choice.needs_ecg(),
            .fit = fit,
            .open = nullptr,
            .predict = predict};
}

inline void add_learners(py::module_& module) {
    using Sessions = std::vector<host::Session>;
    py::class_<jobs::InputChoice>(module, "InputChoice").def(py::init<std::string, double, bool>());
    const py::class_<jobs::InputReader> reader(module, "InputReader");
    using Regressor = jobs::ForeignRegressor;
    py::class_<Regressor>(module, "ForeignRegressor")
        .def(py::init())
        .def_readwrite("widths", &Regressor::widths)
        .def_readwrite("rectified", &Regressor::rectified)
        .def_readwrite("parameters", &Regressor::parameters)
        .def_readwrite("base", &Regressor::base)
        .def_readwrite("trees", &Regressor::trees)
        .def_readwrite("nodes", &Regressor::nodes);
    py::class_<jobs::ForeignModel>(module, "ForeignModel")
        .def(py::init<std::vector<double>, std::vector<double>, std::array<Regressor, 2>>());

    using jobs::Training;
    py::class_<Training>(module, "Training")
        .def(py::init([](const Sessions& sessions, const jobs::InputChoice& choice,
                         const host::FitOptions& given, const py::object& listener) {
            return run(
                listener,
                [&](const host::FitOptions& options) {
                    return Training(sessions, choice, options);
                },
                given);
        }))
        .def("reader", [](const Training& training) { return training.reader; })
        .def("inputs", [](const Training& training) { return to_buffers(training.inputs); })
        .def("labels", [](const Training& training) { return training.labels; })
        .def("run", &Training::run)
        .def("to_image",
             [](const Training& training, const jobs::ForeignModel& model,
                const std::vector<std::array<double, 2>>& held_out, const Sessions& sessions,
                const host::FitOptions& given, const py::object& listener) {
                 const auto work = [&](const host::FitOptions& options) {
                     return training.to_image(model, held_out, sessions, options);
                 };
                 return to_bytes(run(listener, work, given));
             });
    module.def("feature_names", [](const std::string& set) {
        std::vector<std::string> names;
        for (const auto [name, unit] : jobs::feature_set(set).columns)
            names.push_back(fmt::format("{}{}{}", name, *unit == 0 ? "" : "_", unit));
        return names;
    });
}

}  // namespace binding
