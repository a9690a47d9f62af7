// Does on the desktop what examples/firmware does on a board, and writes the same records.
// Usage: firmware_reference IMAGE UPDATE SAMPLES BEATS
//        firmware_reference float|fixed|fixed-ppg STATE SAMPLES BEATS NEW_STATE

#include <cstring>
#include <exception>

#include "cuffless/host/io/file.hpp"
#include "cuffless/presets/imported.hpp"
#include "cuffless/track/tracker.hpp"
#include "support/presets.hpp"

namespace {

namespace host = cuffless::host;

auto sender(host::OutputFile& file) {
    return [&file](const auto& beat) {
        file.write(std::span(reinterpret_cast<const std::uint8_t*>(&beat), sizeof beat));
    };
}

template <class Tracker, std::size_t RateHz = 125>
void track(cuffless::ImageBytes state, std::span<const cuffless::Sample> samples,
           host::OutputFile& file, const char* new_state) {
    using T = typename Tracker::Value;
    const auto tracker = std::make_unique<Tracker>();
    cuffless::SpanSummary<T> check;
    static_cast<void>(tracker->restore(state, 60));
    for (std::size_t count = 0; count < samples.size(); ++count) {
        const std::size_t step = count / (40 * RateHz);
        if (count % (40 * RateHz) == 35 * RateHz)
            host::value_or_throw(tracker->calibrate({T(120 + 4 * step), T(78 + step)},
                                                    tracker->now_us() - 15'000'000));
        tracker->push(samples.subspan(count, 1), [&](const cuffless::Beat<T>& beat) {
            check.add(beat, tracker->scatter_mmhg());
            sender(file)(beat);
        });
    }
    sender(file)(check.mean());
    host::OutputFile saved(new_state);
    tracker->save([&](std::span<const std::uint8_t> bytes) { saved.write(bytes); });
    saved.commit();
}

/// Does nothing if the image is for another Monitor.
template <class Monitor>
void replay(cuffless::ImageBytes image, cuffless::ImageBytes update,
            std::span<const cuffless::Sample> samples, host::OutputFile& file) {
    const auto monitor = std::make_unique<Monitor>();
    const auto send = sender(file);
    if (!monitor->load(image)) return;
    monitor->push(samples.first(cuffless::ticks(60)), send);
    static_cast<void>(monitor->load(update));
    monitor->push(samples.subspan(cuffless::ticks(60), cuffless::ticks(30)), send);
    using T = typename Monitor::Value;
    host::value_or_throw(monitor->calibrate({T(126), T(78)}));
    monitor->push(samples.subspan(cuffless::ticks(90)), send);
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 5 && argc != 6) return 2;
    const auto update = host::read_file(argv[2]);
    const auto bytes = host::read_file(argv[3]);
    std::vector<cuffless::Sample> samples(bytes.size() / sizeof(cuffless::Sample));
    std::memcpy(samples.data(), bytes.data(), samples.size() * sizeof(cuffless::Sample));

    host::OutputFile file(argv[4]);
    if (argc == 6) {
        const std::string_view kind = argv[1];
        auto* run = track<cuffless::EcgPpgTracker<float, 125>>;
        if (kind == "fixed") run = track<cuffless::EcgPpgTracker<cuffless::Q16, 125>>;
        if (kind == "fixed-ppg") run = track<cuffless::PpgTracker<cuffless::Q16, 25>, 25>;
        run(update, samples, file, argv[5]);
        file.commit();
        return 0;
    }
    const auto image = host::read_file(argv[1]);
    const auto attempt = [&]<class Monitor>(const std::string& /*name*/,
                                            std::type_identity<Monitor>) {
        replay<Monitor>(image, update, samples, file);
    };
    test::for_each_preset<float>(attempt);
    test::for_each_preset<cuffless::Q16>(attempt);
    replay<cuffless::ImportedMonitor<cuffless::Q16>>(image, update, samples, file);
    file.commit();
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
