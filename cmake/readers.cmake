# The libraries behind some file formats. cuffless::host uses each if it is installed, and otherwise
# refuses those files by name.

# `headers` and `libraries` list alternatives. Any further arguments name more libraries to link,
# which the package also installs.
function(cuffless_reader name headers libraries formats package)
    option(CUFFLESS_WITH_${name} "Read ${formats}, if ${package} is installed" ON)
    if(NOT CUFFLESS_WITH_${name})
        return()
    endif()
    list(GET libraries -1 library)
    string(TOUPPER CUFFLESS_${library} found)
    find_path(${found}_INCLUDE NAMES ${headers})
    find_library(${found}_LIBRARY NAMES ${libraries})
    mark_as_advanced(${found}_INCLUDE ${found}_LIBRARY)
    if(NOT (${found}_INCLUDE AND ${found}_LIBRARY))
        message(STATUS "cuffless: ${formats} will not be read, as ${package} is not installed")
        return()
    endif()
    target_include_directories(cuffless_host SYSTEM INTERFACE ${${found}_INCLUDE})
    target_link_libraries(cuffless_host INTERFACE ${${found}_LIBRARY} ${ARGN})
    target_compile_definitions(cuffless_host INTERFACE CUFFLESS_HAS_${name})
endfunction()

# The option and the definition keep the name that releases gave them.
cuffless_reader(MATIO "hdf5/serial/hdf5.h;hdf5.h" "hdf5_serial;hdf5" "MATLAB, VitalDB and gzip files" libhdf5-dev z)
cuffless_reader(FLAC FLAC/stream_decoder.h FLAC "WFDB records in FLAC" libflac-dev)
