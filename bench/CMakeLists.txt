cuffless_require(benchmark)
cuffless_program(bench_kernels SOURCES kernels.cpp LIBRARIES cuffless::host benchmark::benchmark)
cuffless_program(bench_latency SOURCES latency.cpp LIBRARIES cuffless::host)

add_custom_target(run_benchmarks COMMAND bench_latency COMMAND bench_kernels USES_TERMINAL)
