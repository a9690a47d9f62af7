# find_package(cuffless) gives cuffless::core, and looks for no other package.
# find_package(cuffless COMPONENTS host) also gives cuffless::host.

cmake_policy(VERSION 3.21)
include(${CMAKE_CURRENT_LIST_DIR}/cuffless-targets.cmake)
set(cuffless_core_FOUND TRUE)

if("host" IN_LIST cuffless_FIND_COMPONENTS AND NOT TARGET cuffless_host)
    include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
    # An installed package downloads nothing: it notes what a checkout would fetch.
    function(cuffless_fetch name)
        set_property(TARGET cuffless_host APPEND PROPERTY CUFFLESS_MISSING ${name})
    endfunction()
    add_library(cuffless_host INTERFACE IMPORTED)
    include(${CMAKE_CURRENT_LIST_DIR}/host.cmake)
endif()

set(cuffless_missing "")
if(TARGET cuffless_host)
    get_property(cuffless_missing TARGET cuffless_host PROPERTY CUFFLESS_MISSING)
    list(JOIN cuffless_missing ", " cuffless_missing)
    string(COMPARE EQUAL "${cuffless_missing}" "" cuffless_host_FOUND)
endif()

foreach(cuffless_component IN LISTS cuffless_FIND_COMPONENTS)
    if(cuffless_${cuffless_component}_FOUND OR NOT cuffless_FIND_REQUIRED_${cuffless_component})
        continue()
    endif()
    set(cuffless_FOUND FALSE)
    if(cuffless_component STREQUAL "host")
        set(cuffless_NOT_FOUND_MESSAGE "cuffless::host needs these installed: ${cuffless_missing}")
    else()
        set(cuffless_NOT_FOUND_MESSAGE "there is no component ${cuffless_component}, only core and host")
    endif()
endforeach()
