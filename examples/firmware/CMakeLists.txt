# cmake -S examples/firmware -B FOLDER --toolchain cmake/firmware/target.cmake \
#       -DCUFFLESS_TARGET=cortex-m4f -DMODELS=model.hpp
cmake_minimum_required(VERSION 3.21)
project(cuffless_firmware LANGUAGES CXX)

set(MODELS "" CACHE STRING "Headers from cuffless export; each gives a program of the same name")
set(root ${CMAKE_CURRENT_LIST_DIR}/../..)
add_subdirectory(${root} cuffless)
include(${root}/cmake/warnings.cmake)

# Without fused multiply-adds, floating point rounds as it does on the desktop.
add_compile_options(-O2 -fno-exceptions -fno-rtti -fno-threadsafe-statics -fno-math-errno -ffp-contract=off
                    -ffunction-sections -fdata-sections ${cuffless_warnings} -Wdouble-promotion -Wno-psabi -Werror)

if(target_platform STREQUAL "hosted")
    set(board_sources hosted.cpp)
else()
    # The device half needs only the headers of the C++ library.
    add_link_options(-nostartfiles -nodefaultlibs -Wl,--gc-sections -L${root}/cmake/firmware -T${BOARD}.ld)
    if(target_platform STREQUAL "riscv")
        set(board_sources board.cpp riscv.cpp)
        link_libraries(gcc)
    else()
        set(board_sources board.cpp cortex_m.cpp)
        add_link_options(--specs=nano.specs)
        link_libraries(-Wl,--start-group m c gcc -Wl,--end-group)
    endif()
endif()
add_library(board OBJECT ${board_sources})
target_link_libraries(board PUBLIC cuffless::core)
target_compile_definitions(board PRIVATE CLOCK_HZ=${BOARD_CLOCK_HZ})

# program(NAME SOURCE option...)
function(program name source)
    add_executable(${name}.elf ${source})
    target_compile_options(${name}.elf PRIVATE ${ARGN})
    target_link_libraries(${name}.elf PRIVATE board)
    target_link_options(${name}.elf PRIVATE -Wl,-Map=${name}.map)
    if(name MATCHES "-(paced|O2)$|^arithmetic$")
        set_target_properties(${name}.elf PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
endfunction()

set(scalar $<$<STREQUAL:${target_scalar},float>:-DFLOATING_POINT>)
program(track tracker.cpp ${scalar} -Os)
program(track-O2 tracker.cpp ${scalar})
program(track-paced tracker.cpp ${scalar} -Os -DPACED)
program(track-ppg tracker.cpp ${scalar} -Os -DPPG_ALONE)
program(arithmetic ${root}/tests/firmware/arithmetic.cpp -I${CMAKE_CURRENT_SOURCE_DIR})

foreach(header IN LISTS MODELS)
    cmake_path(ABSOLUTE_PATH header BASE_DIRECTORY $ENV{PWD})
    cmake_path(GET header STEM name)
    # -Os saves a third of the code. In float, and for these methods, it costs too much time.
    set(level -Os)
    if(target_scalar STREQUAL "float" OR name MATCHES "^(fusion|gpr|wfd|catch22)$")
        set(level -O2)
    endif()
    program(${name} main.cpp -DMODEL_HEADER="${header}" ${level})
    program(${name}-paced main.cpp -DMODEL_HEADER="${header}" ${level} -DPACED)
endforeach()
