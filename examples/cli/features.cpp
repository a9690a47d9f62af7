#include "cuffless/host/features.hpp"

#include <fmt/format.h>

#include "common.hpp"
#include "cuffless/host/io/file.hpp"

namespace cli {
namespace host = cuffless::host;

void run(const FeaturesArguments& arguments) {
    refuse_overwrite(arguments.output, {arguments.recording});
    const host::Recording recording = load_recording(arguments.recording, arguments.input);
    const auto& set =
        *std::ranges::find(methods::feature_sets(), arguments.set, &methods::FeatureSet::name);
    const host::Needs needs{.ecg = set.needs_ecg ? host::Need::required : host::Need::if_present,
                            .abp = host::Need::if_present};
    auto table =
        set.extract(host::select_channels(recording, needs, arguments.input.channels, warn));
    if (table.times_s.empty()) warn(recording.name + ": no beat has good signal");
    if (arguments.smooth) table.smooth();

    host::OutputFile file(arguments.output);
    std::string row = "time_s";
    for (const auto [name, unit] : set.columns)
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

}  // namespace cli
