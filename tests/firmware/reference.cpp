// Does on the desktop what examples/firmware does on a board, and writes the same records.
// Usage: firmware_reference IMAGE UPDATE SAMPLES BEATS

#include <cstring>
#include <exception>

#include "cuffless/host/io/file.hpp"
#include "support/presets.hpp"

namespace {

namespace host = cuffless::host;

/// Does nothing if the image is for another Monitor.
template <class Monitor>
void replay(cuffless::ImageBytes image, cuffless::ImageBytes update,
            std::span<const cuffless::Sample> samples, host::OutputFile& file) {
    const auto monitor = std::make_unique<Monitor>();
    const auto send = [&](const auto& beat) {
        file.write(std::span(reinterpret_cast<const std::uint8_t*>(&beat), sizeof beat));
    };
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
    if (argc != 5) return 2;
    const auto image = host::read_file(argv[1]);
    const auto update = host::read_file(argv[2]);
    const auto bytes = host::read_file(argv[3]);
    std::vector<cuffless::Sample> samples(bytes.size() / sizeof(cuffless::Sample));
    std::memcpy(samples.data(), bytes.data(), samples.size() * sizeof(cuffless::Sample));

    host::OutputFile file(argv[4]);
    const auto attempt = [&]<class Monitor>(const std::string& /*name*/,
                                            std::type_identity<Monitor>) {
        replay<Monitor>(image, update, samples, file);
    };
    test::for_each_preset<float>(attempt);
    test::for_each_preset<cuffless::Q16>(attempt);
    file.commit();
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
