# cuffless::compiled with this project's own flags.
cuffless_compile_host(cuffless_methods ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(cuffless_methods PRIVATE cuffless_settings)

# cuffless_unit(NAME "OPTION;..." file...) compiles together files of host/src that instantiate the
# same templates. CMake's own unity file would hold absolute paths, and so keep ccache from serving
# another checkout or an sdist.
function(cuffless_unit name options)
    list(TRANSFORM ARGN REPLACE ".+" "#include \"cuffless/host/src/\\0.cpp\"\n" OUTPUT_VARIABLE lines)
    string(CONCAT lines ${lines})
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/Unity/${name}.cpp)
    file(CONFIGURE OUTPUT ${unit} CONTENT "${lines}")
    set_source_files_properties(${unit} PROPERTIES COMPILE_OPTIONS "${options}")
    get_target_property(others cuffless_methods SOURCES)
    list(JOIN ARGN "|" members)
    list(FILTER others EXCLUDE REGEX "/src/(${members})[.]cpp$")
    set_property(TARGET cuffless_methods PROPERTY SOURCES ${unit} ${others})
endfunction()

cuffless_unit(scoring $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1> evaluation jobs)
cuffless_unit(pipelines "" presets tracking)
# The solvers' address checks are inline, since calls for wide vectors take most of a fit's time.
cuffless_unit(solvers $<$<AND:$<BOOL:${CUFFLESS_SANITIZE}>,$<CXX_COMPILER_ID:Clang>>:-fno-sanitize-address-outline-instrumentation>
              algebra fitting hyperparameters networks processes)

# A portable x86 program also holds its kernels for AVX2, and chooses when it runs.
if(cuffless_tuning STREQUAL "portable" AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$"
   AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT CMAKE_CXX_FLAGS MATCHES "-m(arch|avx)" AND NOT CUFFLESS_SANITIZE)
    target_compile_definitions(cuffless_methods PUBLIC CUFFLESS_CHOSEN_KERNELS)
    # Last, as the linker keeps the first copy of an inline function.
    target_sources(cuffless_methods PRIVATE kernels/choose_kernels.cpp kernels/wide_kernels.cpp)
    set_source_files_properties(kernels/wide_kernels.cpp PROPERTIES COMPILE_OPTIONS "-O2;-mavx2;-mfma")
endif()

cuffless_require(CLI11)
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
cuffless_program(cuffless_cli SOURCES ${cli_sources} LIBRARIES cuffless_methods CLI11::CLI11)
set_target_properties(cuffless_cli PROPERTIES OUTPUT_NAME cuffless UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_definitions(cuffless_cli PRIVATE CUFFLESS_VERSION="${PROJECT_VERSION}" CUFFLESS_TUNING="${cuffless_tuning}")
if(CUFFLESS_SANITIZE)
    cuffless_optimise(0 cuffless_cli)
else()
    cuffless_optimise(1 cuffless_cli)
endif()

cuffless_program(cuffless_demo SOURCES demo.cpp LIBRARIES cuffless_methods)
set_target_properties(cuffless_demo PROPERTIES EXCLUDE_FROM_ALL ON)
cuffless_optimise(1 cuffless_demo)

if(CUFFLESS_PYTHON)
    add_subdirectory(python)
endif()
if(CUFFLESS_PAPERS)
    add_subdirectory(papers)
endif()

if(NOT CUFFLESS_TESTS)
    return()
endif()

# The short examples. Each fails if its answer is wrong, so each is also a test.
function(cuffless_example name library)
    cuffless_program(example_${name} SOURCES ${name}.cpp LIBRARIES ${library})
    cuffless_optimise(0 example_${name})
    add_test(NAME examples/${name} COMMAND example_${name})
endfunction()

cuffless_example(filter cuffless::core)
cuffless_example(fusion cuffless::core)
cuffless_example(gaussian_process cuffless_methods)
cuffless_example(own_filter cuffless_methods)
cuffless_example(own_parts cuffless_methods)

enable_language(C)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_library(example_c_interface OBJECT c_wrapper/monitor.cpp)
target_link_libraries(example_c_interface PRIVATE cuffless_settings cuffless::core)
cuffless_optimise(0 example_c_interface)
cuffless_program(example_c_wrapper SOURCES c_wrapper/main.c LIBRARIES example_c_interface)
target_compile_features(example_c_wrapper PRIVATE c_std_11)
add_test(NAME examples/c_wrapper COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/tests/adoption/device.py
         $<TARGET_FILE:cuffless_cli> $<TARGET_FILE:example_c_wrapper>)
