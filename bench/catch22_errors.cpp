// How far float and Q16 move each catch22 feature from its value in double, on the stretches of
// simulated PPG that `Catch22Features` takes. docs/catch22.md sums up its table.

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <span>
#include <vector>

#include "cuffless/features/catch22_set.hpp"
#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/simulate/simulate.hpp"

namespace {

using namespace cuffless;
using Columns = std::array<std::vector<double>, catch22_names.size()>;

template <Scalar T>
void add_row(Columns& columns, std::span<const double> ppg) {
    const std::vector<T> values(ppg.begin(), ppg.end());
    std::vector<T> workspace(catch22_workspace(values.size()));
    const auto features = host::value_or_throw(catch22<T>(values, workspace));
    for (std::size_t i = 0; i < columns.size(); ++i)
        columns[i].push_back(static_cast<double>(features[i]));
}

void print_errors(std::vector<double> values, const std::vector<double>& exact) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = std::abs(values[i] - exact[i]);
    fmt::print(" {:.1g} | {:.1g} |", host::detail::quantile(values, 0.99),
               host::detail::quantile(values, 1));
}

}  // namespace

int main() try {
    Columns exact;
    Columns single;
    Columns fixed;
    for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        const auto simulation = host::simulate({.minutes = 5,
                                                .seed = seed,
                                                .heart_rate_bpm = 48 + 4 * host::detail::real(seed),
                                                .artefacts_per_minute = 0});
        detail::CleanSegment<double> stretch;
        std::size_t frames = 0;
        for (const double ppg : simulation.recording.signals.at(1).samples) {
            stretch.step({0, ppg, true});
            if (++frames % ticks(6) != 0) continue;
            add_row<double>(exact, stretch.in_order());
            add_row<float>(single, stretch.in_order());
            add_row<Q16>(fixed, stretch.in_order());
        }
    }
    fmt::print("{} stretches\n", exact[0].size());
    fmt::print("| Feature | SD | float, 99% | float, worst | Q16, 99% | Q16, worst |\n");
    fmt::print("| --- | --- | --- | --- | --- | --- |\n");
    for (std::size_t i = 0; i < exact.size(); ++i) {
        fmt::print("| `{}` | {:.2g} |", catch22_names[i].name,
                   standard_deviation<double>(exact[i]));
        print_errors(single[i], exact[i]);
        print_errors(fixed[i], exact[i]);
        fmt::print("\n");
    }
} catch (const std::exception& error) {
    static_cast<void>(std::fputs(error.what(), stderr));
    return 1;
}
