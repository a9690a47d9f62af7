// Does on the desktop what examples/firmware does on a board, and writes the same records.
// Usage: firmware_reference IMAGE UPDATE SAMPLES BEATS

#include <cstring>
#include <exception>

#include "cuffless/host/io/file.hpp"
#include "cuffless/host/methods.hpp"

namespace {

namespace host = cuffless::host;

template <class Monitor>
void replay(cuffless::ImageBytes image, cuffless::ImageBytes update,
            std::span<const cuffless::Sample> samples, host::OutputFile& file) {
    const auto monitor = std::make_unique<Monitor>();
    const auto send = [&](const auto& beat) {
        file.write(std::span(reinterpret_cast<const std::uint8_t*>(&beat), sizeof beat));
    };
    host::value_or_throw(monitor->load(image));
    monitor->push(samples.first(cuffless::ticks(60)), send);
    static_cast<void>(monitor->load(update));
    monitor->push(samples.subspan(cuffless::ticks(60)), send);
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
    host::with_method(host::method_of(image), [&]<class Method>(Method) {
        if (cuffless::ImageReader::open(image)->scalar_format() ==
            cuffless::ScalarTraits<float>::format) {
            replay<host::MonitorOf<Method, float>>(image, update, samples, file);
        } else {
            replay<host::MonitorOf<Method, cuffless::Q16>>(image, update, samples, file);
        }
    });
    file.commit();
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
