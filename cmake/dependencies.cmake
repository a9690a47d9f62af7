# cuffless_require(NAME...) takes each package from the system, or else fetches a pinned release.

include(FetchContent)

# Name | target | repository | tag | folder of its headers [| a header | a library]
# The last two are for those with no CMake package, or, as Debian's xsimd, one that does not link.
set(cuffless_packages
    "Eigen3|Eigen3::Eigen|https://gitlab.com/libeigen/eigen.git|3.4.0|."
    "fmt|fmt::fmt|https://github.com/fmtlib/fmt.git|9.1.0|include"
    "xsimd|xsimd::headers|https://github.com/xtensor-stack/xsimd.git|8.1.0|include|xsimd/xsimd.hpp"
    "LBFGSpp|LBFGSpp::headers|https://github.com/yixuan/LBFGSpp.git|v0.1.0|include|LBFGSB.h"
    "BoostMath|BoostMath::headers|https://github.com/boostorg/math.git|boost-1.81.0|include|boost/math/distributions/students_t.hpp"
    "CLI11|CLI11::CLI11|https://github.com/CLIUtils/CLI11.git|v2.1.2|include"
    "doctest|doctest::doctest|https://github.com/doctest/doctest.git|v2.4.9|."
    "libsvm|libsvm::svm|https://github.com/cjlin1/libsvm.git|v324|.|svm.h|svm"
    "benchmark|benchmark::benchmark|https://github.com/google/benchmark.git|v1.7.1|include")

function(cuffless_header_target target folder)
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_include_directories(${target} INTERFACE "${folder}")
endfunction()

function(cuffless_find name target repository tag headers)
    if(CUFFLESS_FETCH)
        return()
    elseif(ARGC EQUAL 5)
        find_package(${name} CONFIG QUIET)
        return()
    endif()
    find_path(${name}_INCLUDE ${ARGV5} PATH_SUFFIXES ${name})
    set(library "")
    if(ARGC EQUAL 7)
        find_library(${name}_LIBRARY ${ARGV6})
        set(library ${${name}_LIBRARY})
    endif()
    if(${name}_INCLUDE AND NOT library MATCHES NOTFOUND)
        cuffless_header_target(${target} "${${name}_INCLUDE}")
        target_link_libraries(${target} INTERFACE ${library})
    endif()
endfunction()

function(cuffless_fetch name target repository tag headers)
    message(STATUS "${name} is not installed: fetching ${tag} (on Debian, cmake/run installs it)")
    if(name STREQUAL "benchmark")
        set(BENCHMARK_ENABLE_TESTING OFF CACHE BOOL "")
        set(BENCHMARK_ENABLE_INSTALL OFF CACHE BOOL "")
        set(project_folder .)
    else()
        set(project_folder sources-only)  # no such folder, so its own build is not run
    endif()
    FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SHALLOW ON
                         SOURCE_SUBDIR ${project_folder})
    FetchContent_MakeAvailable(${name})
    FetchContent_GetProperties(${name} SOURCE_DIR source)
    if(NOT TARGET ${target})
        cuffless_header_target(${target} "${source}/${headers}")
    endif()
    if(name STREQUAL "fmt")
        target_compile_definitions(${target} INTERFACE FMT_HEADER_ONLY)
    elseif(name STREQUAL "BoostMath")
        target_compile_definitions(${target} INTERFACE BOOST_MATH_STANDALONE)
    elseif(name STREQUAL "libsvm")
        add_library(cuffless_libsvm STATIC "${source}/svm.cpp")
        target_link_libraries(${target} INTERFACE cuffless_libsvm)
    endif()
endfunction()

function(cuffless_require)
    foreach(package IN LISTS cuffless_packages)
        string(REPLACE "|" ";" package "${package}")
        list(GET package 0 name)
        list(GET package 1 target)
        if(NOT name IN_LIST ARGN OR TARGET ${target})
            continue()
        endif()
        cuffless_find(${package})
        if(NOT TARGET ${target})
            cuffless_fetch(${package})
        endif()
    endforeach()
endfunction()
