#include <fmt/format.h>

#include <filesystem>
#include <optional>
#include <string_view>

#include "common.hpp"
#include "cuffless/host/io/read.hpp"
#include "cuffless/host/io/readings.hpp"
#include "cuffless/host/io/write.hpp"

namespace cli {

namespace host = cuffless::host;

namespace {

std::filesystem::path place_of(const std::string& output) {
    std::error_code unresolved;  // as the name of a pipe is
    const auto place =
        std::filesystem::weakly_canonical(std::filesystem::absolute(output), unresolved);
    return unresolved ? std::filesystem::path(output) : place;
}

}  // namespace

void run(const EstimateArguments& arguments) {
    for (const auto& output : {arguments.output, arguments.waveform})
        refuse_overwrite(output, {arguments.model, arguments.recording});
    if (!arguments.waveform.empty() && place_of(arguments.waveform) == place_of(arguments.output))
        throw host::InputError("-o and --waveform both name {}", arguments.output);
    host::EstimateOptions options{.warn = warn};
    for (const std::string& text : arguments.cuff) {
        options.cuff_readings.push_back(host::parse_cuff_reading(text));
        options.cuff_readings.back().mmhg.sd = arguments.cuff_sd_mmhg;
    }
    const Model model = load_model(arguments.model);
    host::RecordingReader reader(arguments.recording, arguments.input.rate_hz, warn);
    const host::Recording& outline = reader.outline();
    const auto monitor = model.open(arguments.scalar, outline.rate_hz);
    const host::Needs needs{
        .ecg = monitor->facts().uses_ecg ? host::Need::required : host::Need::none,
        .abp = host::Need::none};
    const host::ChannelNames& names = arguments.input.channels;
    const host::Session chosen = host::select_channels(outline, needs, names, warn);
    const auto& [x, y, z] = chosen.accelerometer;
    reader.keep({chosen.ecg.name, chosen.ppg.name, x.name, y.name, z.name});
    const cuffless::Person person = parse_people(arguments.people, 1)[0];

    std::optional<host::OutputFile> waveform;
    if (!arguments.waveform.empty()) {
        if (!monitor->facts().has_waveform)
            throw host::InputError("a {} model gives no waveform; narx and fusion do",
                                   model.method->name);
        host::OutputFile& file = waveform.emplace(arguments.waveform);
        file.write("time_s,pressure\n");
        options.on_wave = [&file](const cuffless::WavePoint<double>& point) {
            file.write(fmt::format("{:.3f},{:.2f}\n", static_cast<double>(point.time_us) / 1e6,
                                   point.mmhg));
        };
    }

    host::OutputFile output(arguments.output);
    const auto write_row = [&](std::string_view row, std::string_view reason) {
        if (!arguments.explain) return output.write(row);
        output.write(fmt::format("{},{}\n", row.substr(0, row.size() - 1), reason));
    };
    host::Estimation estimation(*monitor, options, [&](const cuffless::Beat<double>& beat) {
        write_row(host::beat_csv_row(beat),
                  beat.reason == cuffless::Reason::none ? "" : name(beat.reason));
    });
    write_row(host::beat_csv_header, "reason");
    host::Session session;  // outlives each piece, so that the heap is not shrunk and grown again
    while (const auto piece = reader.next()) {
        session = host::select_channels(*piece, needs, names);
        session.person = person;
        estimation.push(session);
    }
    estimation.finish();
    output.flush();
    if (waveform) waveform->commit();
    output.commit();
}

}  // namespace cli
