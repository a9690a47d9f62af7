#include <fmt/format.h>

#include "common.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/io/formats.hpp"
#include "cuffless/host/readings.hpp"

namespace cli {

void run(const FitArguments& arguments) {
    const auto& readings = arguments.readings;
    std::vector<std::string> recordings;
    for (const std::string& path : arguments.recordings) {
        for (const auto& record : host::records_of(path)) recordings.push_back(record.name);
    }
    refuse_overwrite(arguments.output, recordings);
    refuse_overwrite(arguments.output, readings);
    const host::Method& method = methods::named(arguments.method);
    // A method on the PPG alone still learns from an ECG when its beats' R peaks come.
    const host::Needs needs{.ecg = method.needs_ecg ? host::Need::required : host::Need::if_present,
                            .abp = readings.empty() ? host::Need::required : host::Need::none};
    const auto people = parse_people(arguments.people, recordings.size());
    if (!readings.empty() && readings.size() != recordings.size()) {
        throw host::InputError(
            "there are {} recordings but {} files of readings; give one for each",
            recordings.size(), readings.size());
    }

    std::vector<host::Session> sessions;
    for (std::size_t i = 0; i < recordings.size(); ++i) {
        sessions.push_back(host::select_channels(load_recording(recordings[i], arguments.input),
                                                 needs, arguments.input.channels, warn));
        sessions.back().person = people[i];
        if (!readings.empty())
            sessions.back().cuff_readings = host::read_cuff_readings(
                readings[i], arguments.input.start, sessions.back().seconds(), warn);
    }
    host::FitOptions options = arguments.options;
    options.progress = show_progress;
    options.warn = warn;
    const host::Image model = method.fit(sessions, options);
    host::write_file(arguments.output, model);

    const host::Provenance& provenance = *host::find_provenance(model);
    fmt::print(stderr, "Fitted {} on {} beats.\n{}", method.name, provenance.beats,
               describe_validation(provenance));
}

}  // namespace cli
