#pragma once
// Benchmarks are named WORK/WHO, or WORK/WHO/SETTING where a peer has several to choose from.

#include <benchmark/benchmark.h>

#include <string>

namespace bench {

void add_biquad();
void add_narx();
void add_svm();

/// Times `work()`, in the thread's own CPU time.
void add(const std::string& name, auto work) {
    benchmark::RegisterBenchmark(name.c_str(), [work](benchmark::State& state) mutable {
        while (state.KeepRunning()) benchmark::DoNotOptimize(work());
    });
}

/// Records how far a benchmark's answer is from the library's, and throws if that is too far.
void check_agreement(const std::string& name, double difference, double tolerance);

}  // namespace bench
