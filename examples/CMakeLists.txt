file(GLOB method_sources CONFIGURE_DEPENDS methods/*.cpp)
add_library(cuffless_methods STATIC ${method_sources})
target_include_directories(cuffless_methods PUBLIC methods)
target_link_libraries(cuffless_methods PUBLIC cuffless::host PRIVATE cuffless_settings)

cuffless_require(CLI11)
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
cuffless_program(cuffless_cli SOURCES ${cli_sources} LIBRARIES cuffless_methods CLI11::CLI11)
set_target_properties(cuffless_cli PROPERTIES OUTPUT_NAME cuffless)
set_source_files_properties(cli/main.cpp PROPERTIES COMPILE_DEFINITIONS
    "CUFFLESS_VERSION=\"${PROJECT_VERSION}\";CUFFLESS_TUNING=\"${cuffless_tuning}\"")

cuffless_program(cuffless_demo SOURCES demo.cpp LIBRARIES cuffless_methods)
set_target_properties(cuffless_demo PROPERTIES EXCLUDE_FROM_ALL ON)

if(CUFFLESS_PAPERS)
    add_subdirectory(papers)
endif()

if(NOT CUFFLESS_TESTS)
    return()
endif()

# The short examples. Each fails if its answer is wrong, so each is also a test.
function(cuffless_example name library)
    cuffless_program(example_${name} SOURCES ${name}.cpp LIBRARIES ${library})
    add_test(NAME examples/${name} COMMAND example_${name})
endfunction()

cuffless_example(filter cuffless::core)
cuffless_example(fusion cuffless::core)
if(NOT CUFFLESS_SANITIZE)  # the tests reach the same fits, and they are slow to compile
    cuffless_example(gaussian_process cuffless::host)
    cuffless_example(own_parts cuffless::host)
    # Their fits are tiny, so optimising takes longer than it saves.
    set_source_files_properties(gaussian_process.cpp own_parts.cpp PROPERTIES
                                COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
endif()

enable_language(C)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
cuffless_program(example_c_wrapper SOURCES c_wrapper/main.c c_wrapper/monitor.cpp LIBRARIES cuffless::core)
target_compile_features(example_c_wrapper PRIVATE c_std_11)
add_test(NAME examples/c_wrapper COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/tests/adoption/device.py
         $<TARGET_FILE:cuffless_cli> $<TARGET_FILE:example_c_wrapper>)
