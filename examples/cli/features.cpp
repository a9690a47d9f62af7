#include <optional>

#include "common.hpp"
#include "cuffless/host/io/file.hpp"

namespace cli {

void run(const FeaturesArguments& arguments) {
    for (const std::string& output : {arguments.output, arguments.points, arguments.cleaned})
        refuse_overwrite(output, {arguments.recording});
    refuse_same_output("-o and --points", arguments.output, arguments.points);
    refuse_same_output("-o and --cleaned", arguments.output, arguments.cleaned);
    if (!arguments.points.empty())
        refuse_same_output("--points and --cleaned", arguments.points, arguments.cleaned);

    const methods::NamedFeatures& set = feature_set(arguments.set);
    const bool needs_ecg = set.needs_ecg && !arguments.offline;
    const host::Needs needs{.ecg = needs_ecg ? host::Need::required : host::Need::if_present,
                            .abp = host::Need::if_present};
    const host::Session session =
        host::select_channels(load_recording(arguments.recording, arguments.input), needs,
                              arguments.input.channels, warn);
    const Table features = find_features(session, set, arguments.smooth, warn, arguments.offline);

    // No file is replaced until all have been written.
    std::optional<host::OutputFile> points;
    std::optional<host::OutputFile> cleaned;
    if (!arguments.points.empty() || !arguments.cleaned.empty()) {
        const auto write = [](auto& file, const std::string& path, const Table& table) {
            if (path.empty()) return;
            file.emplace(path).write(as_csv(table));
            file->flush();
        };
        const Delineation found = find_points(session, warn);
        write(points, arguments.points, found.points);
        write(cleaned, arguments.cleaned, found.cleaned);
    }
    host::write_file(arguments.output, as_csv(features));
    if (points) points->commit();
    if (cleaned) cleaned->commit();
}

}  // namespace cli
