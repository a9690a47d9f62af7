// Fits to a recording, and prints the systolic pressure of each beat that has one.

#include <fmt/format.h>

#include <cstdio>
#include <cuffless/cuffless.hpp>
#include <cuffless/host/fit/fit.hpp>
#include <cuffless/host/fit/linear.hpp>
#include <cuffless/host/io/read.hpp>
#include <cuffless/host/open_monitor.hpp>
#include <exception>

#if !__has_include(<LBFGSB.h>) || !__has_include(<xsimd/xsimd.hpp>)
#error "cuffless::host did not bring all of its dependencies"
#endif

int main(int argc, char** argv) try {
    namespace host = cuffless::host;
    using Monitor = cuffless::PatMonitor<float>;
    if (argc != 2) return 2;
    const host::Session session = host::select_channels(host::read_recording(argv[1]));
    for (const auto& beat : host::estimate<Monitor>(host::fit<Monitor>({&session, 1}), session)) {
        if (beat.has_pressure()) fmt::print("{}\n", beat.systolic.value);
    }
} catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
