// One step of the NARX ensemble (5 members, 40 inputs, 20 units), three ways, in closed loop.

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <exception>
#include <map>
#include <memory>
#include <string>

#include "cuffless/core/vector_kernels.hpp"
#include "cuffless/host/numbers.hpp"
#include "cuffless/model/mlp.hpp"

namespace {

constexpr int inputs = 40;
constexpr int hidden = 20;
constexpr int members = 5;
constexpr int units = hidden * members;
using Input = std::array<float, inputs>;
using Ensemble = cuffless::Mlp<float, inputs, units>;

/// Fixed-size Eigen, as `Count` networks; 1 gives it the same single pass that the library makes.
template <int Count>
class EigenEnsemble {
public:
    explicit EigenEnsemble(const Ensemble& from) : offset_(from.output.bias[0]) {
        const Eigen::Map<const Eigen::Matrix<float, units, inputs>> weights(
            from.hidden.weights.data());
        for (std::size_t m = 0; m < Count; ++m) {
            nets_[m] = {weights.middleRows<size>(static_cast<Eigen::Index>(m * size)),
                        Units(&from.hidden.bias[m * size]), Units(&from.output.weights[m * size])};
        }
    }

    float operator()(const Input& x) const {
        const Eigen::Map<const Eigen::Vector<float, inputs>> input(x.data());
        float sum = offset_;
        for (const auto& [weights, bias, output] : nets_) {
            Units h = bias;
            h.noalias() += weights * input;
            sum += output.dot(h.array().tanh().matrix());
        }
        return sum;
    }

private:
    static constexpr int size = units / Count;
    using Units = Eigen::Vector<float, size>;
    struct Net {
        Eigen::Matrix<float, size, inputs> weights;
        Units bias;
        Units output;
    };
    std::array<Net, static_cast<std::size_t>(Count)> nets_;
    float offset_;
};

/// Keeps each benchmark's median time, for the ratios.
class Reporter : public benchmark::ConsoleReporter {
public:
    Reporter() : ConsoleReporter(OO_None) {}

    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            if (run.aggregate_name == "median")
                nanoseconds[run.run_name.function_name] = run.GetAdjustedCPUTime();
        }
    }
    std::map<std::string, double> nanoseconds;
};

}  // namespace

int main(int argc, char** argv) try {
    cuffless::host::detail::Random random(1);
    const auto net = std::make_unique<Ensemble>();
    Input start{};
    for (const std::span<float> values : {std::span<float>(net->hidden.weights),
                                          {net->hidden.bias},
                                          {net->output.weights},
                                          {start}}) {
        for (float& value : values) value = static_cast<float>(0.2 * random.normal());
    }

    const float expected = cuffless::PlainKernels::tanh_network(net->hidden, net->output, start);
    const auto add = [&](const char* name, auto step) {
        if (std::abs(step(start) - expected) > 1e-4F)
            throw std::runtime_error(fmt::format("{} gives another answer", name));
        benchmark::RegisterBenchmark(name,
                                     [=](benchmark::State& state) {
                                         Input x = start;
                                         while (state.KeepRunning()) {
                                             benchmark::DoNotOptimize(x);
                                             x[0] = step(x);
                                         }
                                     })
            ->Repetitions(7)
            ->MinTime(0.1);
    };
    add("xsimd", [&](const Input& x) {
        return cuffless::VectorKernels::tanh_network(net->hidden, net->output, x);
    });
    add("plain loops", [&](const Input& x) {
        return cuffless::PlainKernels::tanh_network(net->hidden, net->output, x);
    });
    add("Eigen, five networks", EigenEnsemble<members>(*net));
    add("Eigen, merged into one", EigenEnsemble<1>(*net));

    benchmark::Initialize(&argc, argv);
    Reporter reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
    fmt::print(
        "\nOne NARX step on {}, median of 7:\n\n| Kernel | ns | Times xsimd |\n| --- | --- | --- "
        "|\n",
        cuffless::VectorKernels::name());
    for (const auto& [name, time] : reporter.nanoseconds)
        fmt::print("| {} | {:.0f} | {:.1f} |\n", name, time, time / reporter.nanoseconds["xsimd"]);
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
