# Compiles through ccache where it is installed. -DCUFFLESS_CCACHE=OFF turns that off.

find_program(CUFFLESS_CCACHE ccache)
if(NOT CUFFLESS_CCACHE OR NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    return()
endif()

# -march=native means something else on each processor.
cmake_host_system_information(RESULT processor QUERY PROCESSOR_DESCRIPTION)
string(MAKE_C_IDENTIFIER "${processor}" processor)
# With CCACHE_DEPEND, a cache miss does not run the preprocessor twice.
set(ccache_settings CCACHE_NAMESPACE=cuffless${processor} CCACHE_DEPEND=1)
if(CMAKE_GENERATOR MATCHES "Ninja")
    # With relative paths, checkouts share their objects.
    list(APPEND ccache_settings CCACHE_BASEDIR=${PROJECT_SOURCE_DIR})
endif()
set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env ${ccache_settings} ${CUFFLESS_CCACHE})
