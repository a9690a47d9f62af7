// The time of every push, for each preset in both scalars, on a simulated hour.

#include <fmt/format.h>

#include <chrono>
#include <exception>

#include "cuffless/host.hpp"

namespace {

namespace host = cuffless::host;
using Clock = std::chrono::steady_clock;

std::string spread(const std::vector<double>& microseconds) {
    using host::detail::quantile;
    return fmt::format("{:.2f} / {:.2f} / {:.0f}", quantile(microseconds, 0.5),
                       quantile(microseconds, 0.99), quantile(microseconds, 1));
}

template <class Monitor>
void measure(std::string_view method, const char* scalar, const host::Image& model,
             const host::Session& session) {
    const host::Image image = host::convert<Monitor>(model);
    const host::CountsPerUnit factors = host::counts_per_unit(model);
    const auto monitor = std::make_unique<Monitor>();
    host::value_or_throw(monitor->load(image));

    std::vector<double> samples;
    std::vector<double> beats;
    double total = 0;
    for (std::size_t i = 0; i < session.ppg.samples.size(); ++i) {
        const cuffless::Sample sample = host::sample_at(session, factors, i);
        bool estimated = false;
        const auto start = Clock::now();
        monitor->push({&sample, 1}, [&](const auto& beat) { estimated = beat.has_pressure(); });
        const double microseconds =
            std::chrono::duration<double, std::micro>(Clock::now() - start).count();
        (estimated ? beats : samples).push_back(microseconds);
        total += microseconds;
    }
    fmt::print("| `{}` | {} | {} | {} | {:.0f} |\n", method, scalar, spread(samples), spread(beats),
               session.seconds() * 1e6 / total);
}

}  // namespace

int main() try {
    const host::Session calibration =
        host::select_channels(host::simulate({.minutes = 8}).recording);
    const host::Session wear = host::select_channels(host::simulate({.minutes = 60}).recording);
    fmt::print(
        "Microseconds a push (median / 99th percentile / worst), the clock's own time included, on "
        "{}:\n\n"
        "| Method | Scalar | Without a beat | With a beat | Times real time |\n| --- | --- | --- | "
        "--- | --- |\n",
        cuffless::Kernels::name());
    const auto bench = [&]<class Method>(Method method) {
        const host::Image model = host::fit<host::MonitorOf<Method, float>>({&calibration, 1});
        measure<host::MonitorOf<Method, float>>(method.name, "float", model, wear);
        measure<host::MonitorOf<Method, cuffless::Q16>>(method.name, "fixed", model, wear);
    };
    std::apply([&](auto... method) { (bench(method), ...); }, host::methods);
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
