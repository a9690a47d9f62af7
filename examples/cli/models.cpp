// The commands that run a model: estimate and export.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "common.hpp"
#include "cuffless/host/export.hpp"
#include "cuffless/host/io/write.hpp"
#include "cuffless/host/methods.hpp"

namespace cli {
namespace {

namespace host = cuffless::host;

/// Calls `visit(method, monitor_type, image)` with the model's image in the scalar that is asked
/// for.
void with_monitor(const Model& model, bool fixed, auto visit) {
    host::with_method(model.method, [&]<class Method>(Method method) {
        const auto in_scalar = [&]<class Monitor>(std::type_identity<Monitor> type) {
            visit(method, type,
                  model.fixed && fixed ? model.image : host::convert<Monitor>(model.image));
        };
        if (fixed) {
            in_scalar(std::type_identity<host::MonitorOf<Method, cuffless::Q16>>{});
        } else {
            in_scalar(std::type_identity<host::MonitorOf<Method, float>>{});
        }
    });
}

std::string counts_note(const Model& model, bool uses_ecg) {
    const auto [ecg, ppg] = host::counts_per_unit(model.image);
    if (ppg == 1 && (ecg == 1 || !uses_ecg)) return "Push the counts just as they were recorded.";
    return fmt::format("Push the recorded values times {}{:g} for the PPG.",
                       uses_ecg ? fmt::format("{:g} for the ECG and ", ecg) : "", ppg);
}

}  // namespace

void run(const EstimateArguments& arguments) {
    for (const auto& output : {arguments.output, arguments.waveform})
        refuse_overwrite(output, {arguments.model, arguments.recording});
    const Model model = load_model(arguments.model);
    const host::Recording recording = load_recording(arguments.recording, arguments.input);

    host::EstimateOptions options{.counts_per_unit = host::counts_per_unit(model.image),
                                  .warn = warn};
    std::optional<host::OutputFile> waveform;
    std::vector<cuffless::Beat<double>> beats;
    const bool fixed = arguments.scalar.empty() ? model.fixed : arguments.scalar == "fixed";
    with_monitor(
        model, fixed,
        [&]<class Monitor>(auto method, std::type_identity<Monitor>, const host::Image& image) {
            const auto session = host::select_channels(
                recording,
                {.ecg = method.uses_ecg ? host::Need::required : host::Need::none,
                 .abp = host::Need::none},
                arguments.input.channels, warn);
            if (!arguments.waveform.empty()) {
                if (!Monitor::has_waveform)
                    throw host::InputError("a {} model gives no waveform; narx and fusion do",
                                           method.name);
                host::OutputFile& file = waveform.emplace(arguments.waveform);
                file.write("time_s,pressure\n");
                options.on_wave = [&file](const cuffless::WavePoint<double>& point) {
                    file.write(fmt::format(FMT_COMPILE("{:.3f},{:.2f}\n"),
                                           static_cast<double>(point.time_us) / 1e6, point.mmhg));
                };
            }
            beats = host::estimate<Monitor>(image, session, options);
        });
    if (std::ranges::none_of(beats, &cuffless::Beat<double>::has_pressure)) {
        warn(
            fmt::format("{}: no beat has a pressure; that takes about 4 s of good signal, and it "
                        "holds {:.1f} s",
                        recording.name, recording.seconds()));
    }

    host::OutputFile output(arguments.output);
    output.write(host::beat_csv_header);
    for (const auto& beat : beats) output.write(host::beat_csv_row(beat));
    if (waveform) waveform->commit();
    output.commit();
}

void run(const ExportArguments& arguments) {
    refuse_overwrite(arguments.output, {arguments.model});
    const Model model = load_model(arguments.model);
    const host::Provenance* provenance = host::find_provenance(model.image);
    if (provenance == nullptr)
        throw host::InputError("{} is exported already; use the model that `fit` wrote",
                               arguments.model);

    const bool fixed = arguments.scalar == "fixed";
    with_monitor(
        model, fixed,
        [&]<class Monitor>(auto method, std::type_identity<Monitor>, const host::Image& image) {
            const host::Agreement agreement =
                host::compare_with_float<Monitor>(image, model.image, *provenance);
            if (agreement.worst_value_mmhg > host::worst_exported_mmhg) {
                throw host::InputError(
                    "the model does not fit fixed point: it would be up to {:.1f} mmHg from float",
                    agreement.worst_value_mmhg);
            }
            const std::string note = counts_note(model, method.uses_ecg);
            const std::string type = fmt::format(
                "cuffless::{}<{}, {}>", method.type_name, fixed ? "cuffless::Q16" : "float",
                arguments.rate_hz.value_or(static_cast<int>(std::lround(provenance->rate_hz))));
            const auto extension = std::filesystem::path(arguments.output).extension();
            if (extension == ".hpp" || extension == ".h") {
                host::write_file(arguments.output,
                                 host::image_as_header(image, arguments.name, type, note));
            } else {
                host::write_file(arguments.output, image);
            }
            fmt::print(arguments.output == "-" ? stderr : stdout,
                       "monitor     {}\nimage       {} bytes\nRAM         {} bytes at most, "
                       "without the stack\n"
                       "from float  {:.3f} mmHg at worst ({:.3f} in a bound) over {} calibration "
                       "beats; {} more had pressures in only one\n"
                       "input       {}\n",
                       type, image.size(), sizeof(Monitor), agreement.worst_value_mmhg,
                       agreement.worst_bound_mmhg, agreement.beats, agreement.unmatched, note);
        });
}

}  // namespace cli
