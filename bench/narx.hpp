#pragma once
// One step of the NARX ensemble: 5 members of 20 tanh units, on 40 inputs.

#include <array>
#include <cmath>
#include <string>

#include "cuffless/model/mlp.hpp"
#include "peers.hpp"

namespace bench::narx {

inline constexpr int inputs = 40;
inline constexpr int members = 5;
inline constexpr int units = 20 * members;
using Input = std::array<float, inputs>;
using Ensemble = cuffless::Mlp<float, inputs, units>;

struct Problem {
    Ensemble ensemble;
    Input start;
    float answer;  ///< The library's, at the start.
};

/// Each step takes the last one's output, as in a Monitor.
void add_loop(const std::string& who, const Problem& problem, const auto& step) {
    check_agreement("narx/" + who, std::abs(step(problem.start) - problem.answer), 1e-4);
    add("narx/" + who, [step, x = problem.start]() mutable {
        benchmark::DoNotOptimize(x.data());
        return x[0] = step(x);
    });
}

void add_eigen(const Problem& problem);

}  // namespace bench::narx
