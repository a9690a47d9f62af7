# Gives the target cuffless_host what it needs, in a checkout and in an installed package alike.

find_package(Threads REQUIRED)
cuffless_require(Eigen3 fmt xsimd LBFGSpp BoostMath)
target_link_libraries(cuffless_host INTERFACE cuffless::core Eigen3::Eigen fmt::fmt xsimd::headers
                      LBFGSpp::headers BoostMath::headers Threads::Threads)
add_library(cuffless::host ALIAS cuffless_host)
include(${CMAKE_CURRENT_LIST_DIR}/readers.cmake)
