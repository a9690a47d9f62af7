# cuffless_require(NAME...) takes each package from the system, or else fetches a pinned commit.
# With OPTIONAL among the names it fetches nothing.

include(FetchContent)

# Name | target | repository | commit | folder of its headers [| a header | a library]
# The last two are for those with no CMake package, or, as Debian's xsimd, one that does not link.
set(cuffless_packages
    # 3.4.0
    "Eigen3|Eigen3::Eigen|https://gitlab.com/libeigen/eigen.git|3147391d946bb4b6c68edd901f2add6ac1f31f8c|."
    # 9.1.0
    "fmt|fmt::fmt|https://github.com/fmtlib/fmt.git|a33701196adfad74917046096bf5a2aa0ab0bb50|include"
    # 13.2.0
    "xsimd|xsimd::headers|https://github.com/xtensor-stack/xsimd.git|1f8dd9c8e162968d9b4ff0251c56d431b8777f36|include|xsimd/xsimd.hpp"
    # 0.4.0
    "LBFGSpp|LBFGSpp::headers|https://github.com/yixuan/LBFGSpp.git|c524a407fb85b74807f53de5a3ca2ddbcc164e54|include|LBFGSB.h"
    # 1.88.0
    "BoostMath|BoostMath::headers|https://github.com/boostorg/math.git|529f3a759d83aa9437613666ea6293c9336d4069|include|boost/math/distributions/students_t.hpp"
    # 2.1.2
    "CLI11|CLI11::CLI11|https://github.com/CLIUtils/CLI11.git|70f8072f9dd2292fd0b9f9e5f58e279f60483ed3|include"
    # 2.4.9
    "doctest|doctest::doctest|https://github.com/doctest/doctest.git|b7c21ec5ceeadb4951b00396fc1e4642dd347e5f|."
    # 3.37
    "libsvm|libsvm::svm|https://github.com/cjlin1/libsvm.git|6b907139084abf2da4d6d3cb10dc3b7eaffa2fbb|.|svm.h|svm"
    # 1.7.1
    "benchmark|benchmark::benchmark|https://github.com/google/benchmark.git|d572f4777349d43653b21d6c2fc63020ab326db2|include")

function(cuffless_header_target target folder)
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_include_directories(${target} INTERFACE "${folder}")
endfunction()

function(cuffless_find name target repository commit headers)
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

function(cuffless_fetch name target repository commit headers)
    message(STATUS "${name} is not installed: fetching ${commit} (on Debian, cmake/run installs it)")
    if(name STREQUAL "benchmark")
        set(BENCHMARK_ENABLE_TESTING OFF CACHE BOOL "")
        set(BENCHMARK_ENABLE_INSTALL OFF CACHE BOOL "")
        set(project_folder .)
    else()
        set(project_folder sources-only)  # no such folder, so its own build is not run
    endif()
    FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${commit} SOURCE_SUBDIR ${project_folder})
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
        if(NOT TARGET ${target} AND NOT OPTIONAL IN_LIST ARGN)
            cuffless_fetch(${package})
        endif()
    endforeach()
endfunction()
