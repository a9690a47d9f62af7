// As make.py, for the Monitors of the thesis, which the program does not offer.
// Usage: make_thesis FOLDER, where FOLDER is this one. It never replaces a file.

#include <cmath>
#include <cstdio>
#include <exception>

#include "cuffless/host.hpp"
#include "support/thesis_presets.hpp"

int main(int argc, char** argv) try {
    namespace host = cuffless::host;
    if (argc != 2) return 2;
    const std::filesystem::path stored = argv[1];

    // The person of simulated.csv, in the same counts, up to where that begins.
    host::Session person = host::select_channels(host::simulate({.minutes = 5}).recording);
    for (host::Signal* signal : {&person.ecg, &person.ppg, &person.abp})
        signal->samples.resize(cuffless::ticks(260));
    for (host::Signal* signal : {&person.ecg, &person.ppg}) {
        for (double& x : signal->samples) x = std::round(900 * x);
    }

    test::for_each_thesis_preset<float>([&]<class M>(const std::string& name,
                                                     std::type_identity<M>) {
        if (exists(stored / "thesis" / (name + "-float.bin"))) return;
        const host::Image model = host::fit<M>({&person, 1});
        const auto keep = [&](const std::string& stem, host::AnyMonitor& monitor) {
            host::write_file(stored / "thesis" / (stem + ".bin"), monitor.facts().image);
            host::write_file(stored / "thesis" / (stem + ".out"),
                             test::stored_rows(monitor, stored));
        };
        keep(name + "-float", *host::open_monitor<M>(model, 125));
        keep(name + "-fixed", *host::open_monitor<host::WithScalar<M, cuffless::Q16>>(model, 125));
    });
} catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
