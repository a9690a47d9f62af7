cmake_minimum_required(VERSION 3.21)
project(cuffless VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Blood pressure with an interval at every heartbeat, from ECG and PPG")

option(CUFFLESS_HOST "Provide cuffless::host, and look for what it needs" ${PROJECT_IS_TOP_LEVEL})
option(CUFFLESS_PROGRAM "Build the cuffless program" ${PROJECT_IS_TOP_LEVEL})
option(CUFFLESS_TESTS "Build the tests and the examples" OFF)
option(CUFFLESS_BENCHMARKS "Build the benchmarks" OFF)
option(CUFFLESS_FETCH "Fetch the pinned dependencies even where they are installed" OFF)
option(CUFFLESS_NATIVE "Tune this project's own programs to this machine's processor" ON)
option(CUFFLESS_STRICT "Treat warnings in this project's own programs as errors" OFF)
option(CUFFLESS_SANITIZE "Build this project's own programs with the address and UB sanitizers" OFF)

add_library(cuffless_core INTERFACE)
add_library(cuffless::core ALIAS cuffless_core)
target_compile_features(cuffless_core INTERFACE cxx_std_20)
target_include_directories(cuffless_core INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)

if(NOT (CUFFLESS_HOST OR CUFFLESS_PROGRAM OR CUFFLESS_TESTS OR CUFFLESS_BENCHMARKS))
    return()
endif()

include(cmake/dependencies.cmake)
include(cmake/programs.cmake)

find_package(Threads REQUIRED)
cuffless_require(Eigen3 fmt xsimd LBFGSpp)
add_library(cuffless_host INTERFACE)
add_library(cuffless::host ALIAS cuffless_host)
target_link_libraries(cuffless_host INTERFACE cuffless::core Eigen3::Eigen fmt::fmt xsimd::headers
                      LBFGSpp::headers Threads::Threads)

if(CUFFLESS_PROGRAM OR CUFFLESS_TESTS)
    add_subdirectory(examples)
endif()
if(CUFFLESS_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(CUFFLESS_BENCHMARKS)
    add_subdirectory(bench)
endif()
