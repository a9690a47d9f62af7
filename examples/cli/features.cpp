#include "cuffless/host/features.hpp"

#include <fmt/format.h>

#include "common.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/presets/all.hpp"

namespace cli {
namespace {

namespace host = cuffless::host;

template <class Front, class Features>
void write_features(const host::Recording& recording, const FeaturesArguments& arguments) {
    const host::Needs needs{.ecg = Front::uses_ecg ? host::Need::required : host::Need::if_present,
                            .abp = host::Need::if_present};
    auto table = host::extract_features<Front, Features>(
        host::select_channels(recording, needs, arguments.input.channels, warn));
    if (table.times_s.empty()) warn(recording.name + ": no beat has good signal");
    if (arguments.smooth) table.smooth();

    host::OutputFile file(arguments.output);
    std::string row = "time_s";
    for (const auto [name, unit] : Features::names)
        row += fmt::format(",{}{}{}", name, *unit == 0 ? "" : "_", unit);
    file.write(row + ",reference_sbp,reference_dbp\n");
    for (std::size_t i = 0; i < table.times_s.size(); ++i) {
        row = fmt::format("{:.4f}", table.times_s[i]);
        for (const auto& column : table.columns)
            row += column[i] == cuffless::missing<double> ? "," : fmt::format(",{:.6g}", column[i]);
        const auto& reference = table.references[i];
        file.write(row + (reference ? fmt::format(",{:.2f},{:.2f}\n", reference->systolic,
                                                  reference->diastolic)
                                    : ",,\n"));
    }
    file.commit();
}

}  // namespace

void run(const FeaturesArguments& arguments) {
    using namespace cuffless;
    refuse_overwrite(arguments.output, {arguments.recording});
    const host::Recording recording = load_recording(arguments.recording, arguments.input);
    if (arguments.set == "gpr") {
        write_features<PpgFrontEnd<analysis_rate_hz>, PulseShape>(recording, arguments);
    } else if (arguments.set == "catch22") {
        write_features<EcgPpgFrontEnd<analysis_rate_hz>, Catch22Features>(recording, arguments);
    } else {
        write_features<EcgPpgFrontEnd<analysis_rate_hz>, PulseTiming>(recording, arguments);
    }
}

}  // namespace cli
