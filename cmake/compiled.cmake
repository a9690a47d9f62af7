# cuffless_compile_host(NAME INCLUDE_FOLDER): a static library of the host half's long functions.
# It is built from source, by whoever links it, because Eigen's memory layout follows the
# compiler's processor flags.
function(cuffless_compile_host name include_folder)
    file(GLOB sources ${include_folder}/cuffless/host/src/*.cpp)
    add_library(${name} STATIC EXCLUDE_FROM_ALL ${sources})
    target_link_libraries(${name} PUBLIC cuffless::host)
    target_compile_definitions(${name} PUBLIC CUFFLESS_SEPARATE_COMPILATION)
endfunction()
