// The whole road on the library's own API: simulate a person, fit, stream the rest, and score it.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cuffless/host/simulate/simulate.hpp>
#include <exception>

#include "methods.hpp"

namespace {

namespace host = cuffless::host;

constexpr double calibration_s = 8 * 60;

void score(const char* label, const std::vector<cuffless::Beat<double>>& beats,
           const host::Simulation& simulation) {
    std::array<double, 2> error{};
    std::array<double, 2> inside{};
    double count = 0;
    for (const auto& beat : beats) {
        const double time_s = static_cast<double>(beat.time_us) / 1e6;
        const auto truth = std::ranges::lower_bound(simulation.beats, time_s - 0.1, {},
                                                    &host::SimulatedBeat::time_s);
        if (time_s < calibration_s || !beat.has_pressure() || truth == simulation.beats.end())
            continue;
        const auto add = [&](std::size_t p, const cuffless::Pressure<double>& estimate,
                             double mmhg) {
            error.at(p) += std::abs(estimate.value - mmhg);
            inside.at(p) += estimate.low <= mmhg && mmhg <= estimate.high ? 100 : 0;
        };
        add(0, beat.systolic, truth->systolic);
        add(1, beat.diastolic, truth->diastolic);
        ++count;
    }
    fmt::print("{:<15} {:>5.0f} {:>9.1f} / {:<4.1f} {:>12.0f}% / {:.0f}%\n", label, count,
               error[0] / count, error[1] / count, inside[0] / count, inside[1] / count);
}

std::vector<cuffless::Beat<double>> fit_and_estimate(const host::Method& method,
                                                     host::Session session) {
    // The fit sees no pressure after the calibration.
    std::fill(session.abp.samples.begin() + std::lround(calibration_s * session.rate_hz),
              session.abp.samples.end(), host::no_value);
    const host::Image model = method.fit({&session, 1}, {});
    return method.estimate(model, session);
}

}  // namespace

int main() try {
    fmt::print(
        "A SIMULATED person: this shows that the library works, not how accurate it is.\n"
        "Fitting on the first 8 minutes, and estimating the other 12.\n\n");
    const host::Simulation simulation = host::simulate({.minutes = 20});
    const host::Session session = host::select_channels(simulation.recording);

    fmt::print("{:<15} {:>5} {:>16} {:>21}\n{:<21} {:>16} {:>21}\n", "", "beats",
               "mean error, mmHg", "inside 95% interval", "", "sys / dia ", "sys / dia  ");
    score("fusion", fit_and_estimate(methods::named("fusion"), session), simulation);
    score("constant mean", fit_and_estimate(methods::named("mean"), session), simulation);
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
