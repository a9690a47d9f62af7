# A user's project. It is copied out of the checkout, with examples/c_wrapper beside it.
cmake_minimum_required(VERSION 3.21)
project(user LANGUAGES C CXX)

option(WITH_HOST "Fit and estimate too" OFF)
if(REPOSITORY)
    include(FetchContent)
    set(CUFFLESS_HOST ${WITH_HOST})
    FetchContent_Declare(cuffless GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
    FetchContent_MakeAvailable(cuffless)
elseif(WITH_HOST)
    find_package(cuffless 0.1 REQUIRED COMPONENTS host)
else()
    find_package(cuffless 0.1 REQUIRED)
endif()
enable_testing()

add_executable(device c_wrapper/main.c c_wrapper/monitor.cpp)
target_link_libraries(device PRIVATE cuffless::core)

if(WITH_HOST)
    add_executable(desktop desktop.cpp)
    target_link_libraries(desktop PRIVATE cuffless::host)
endif()
