# Gives the target cuffless_host what it needs, in a checkout and in an installed package alike.

find_package(Threads REQUIRED)
cuffless_require(Eigen3 fmt xsimd LBFGSpp)
target_link_libraries(cuffless_host INTERFACE cuffless::core Eigen3::Eigen fmt::fmt xsimd::headers
                      LBFGSpp::headers Threads::Threads)
add_library(cuffless::host ALIAS cuffless_host)
include(${CMAKE_CURRENT_LIST_DIR}/readers.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/compiled.cmake)

# Only eval/group_tests.hpp needs Boost.Math, so it is fetched only on request.
option(CUFFLESS_REQUIRE_BOOST_MATH "Fetch Boost.Math if it is not installed" OFF)
if(CUFFLESS_REQUIRE_BOOST_MATH OR CUFFLESS_FETCH OR CUFFLESS_TESTS OR CUFFLESS_PAPERS)
    cuffless_require(BoostMath)
else()
    cuffless_require(OPTIONAL BoostMath)
endif()
if(TARGET BoostMath::headers)
    target_link_libraries(cuffless_host INTERFACE BoostMath::headers)
endif()
