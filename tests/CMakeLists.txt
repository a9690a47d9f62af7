cuffless_require(doctest libsvm)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

set(models ${CMAKE_CURRENT_BINARY_DIR}/models)
add_test(NAME fit_models COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/support/fit_models.py
         $<TARGET_FILE:cuffless_cli> ${models})
set_tests_properties(fit_models PROPERTIES FIXTURES_SETUP models)

# One program, and one CTest test for each of its files.
file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "^(adoption|arduino|firmware|fuzz|release|stored|support)/")
list(TRANSFORM sources REPLACE "[.]cpp$" "" OUTPUT_VARIABLE files)
list(REMOVE_ITEM sources monitor/endurance.cpp)

add_library(cuffless_test_settings INTERFACE)
target_link_libraries(cuffless_test_settings INTERFACE cuffless_settings cuffless_methods doctest::doctest libsvm::svm)
target_include_directories(cuffless_test_settings INTERFACE .)
target_compile_definitions(cuffless_test_settings INTERFACE CUFFLESS_TEST_MODELS="${models}"
    CUFFLESS_TEST_SOURCES="${CMAKE_CURRENT_SOURCE_DIR}" DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# A peer for the EDF reader.
find_library(CUFFLESS_EDFLIB edf)
if(CUFFLESS_EDFLIB)
    target_link_libraries(cuffless_test_settings INTERFACE ${CUFFLESS_EDFLIB})
    target_compile_definitions(cuffless_test_settings INTERFACE CUFFLESS_TEST_EDFLIB)
endif()

# And one that writes MATLAB files.
find_library(CUFFLESS_TEST_MATIO matio)
if(CUFFLESS_TEST_MATIO)
    target_link_libraries(cuffless_test_settings INTERFACE ${CUFFLESS_TEST_MATIO})
endif()

# Files that instantiate the same templates are compiled together, so each has a namespace of its own.
add_library(cuffless_test_cases OBJECT ${sources} support/main.cpp support/allocations.cpp)
target_link_libraries(cuffless_test_cases PRIVATE cuffless_test_settings)
set_target_properties(cuffless_test_cases PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
cuffless_optimise(0 cuffless_test_cases)
set_source_files_properties(support/main.cpp support/allocations.cpp PROPERTIES UNITY_GROUP support)
foreach(source IN LISTS sources)
    if(source MATCHES "^(c/|monitor/|track/|uncertainty/auto|host/io/models)")
        set(group monitors)
    elseif(source MATCHES "^(model/|host/fit/|uncertainty/svm_bank)")
        set(group fitting)
    elseif(source MATCHES "^host/")
        set(group host)
    else()
        set(group blocks)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

target_link_libraries(cuffless_c PRIVATE cuffless_settings)
cuffless_optimise(0 cuffless_c)

# The linker keeps the first copy of a template, so the optimised objects come first.
add_executable(cuffless_tests monitor/endurance.cpp)
target_link_libraries(cuffless_tests PRIVATE $<TARGET_OBJECTS:cuffless_methods>
                      $<TARGET_OBJECTS:cuffless_test_cases> cuffless::c cuffless_test_settings)
add_dependencies(cuffless_tests cuffless_test_cases)
foreach(file IN LISTS files)
    add_test(NAME ${file} COMMAND cuffless_tests --source-file=*/${file}.cpp)
    set_tests_properties(${file} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 "
                         FIXTURES_REQUIRED models)
endforeach()

set_tests_properties(monitor/endurance monitor/sensors PROPERTIES LABELS unsanitized COST 100)

set(python_path PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support)
file(GLOB scripts RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/cli CONFIGURE_DEPENDS cli/test_*.py)
list(TRANSFORM scripts REPLACE "^test_|[.]py$" "")
find_program(CUFFLESS_SYSTEM_PYTHON python3 HINTS /usr/bin) # the one that python3-h5py serves
foreach(file IN LISTS scripts)
    set(python Python3::Interpreter)
    if(file STREQUAL data_sets AND CUFFLESS_SYSTEM_PYTHON)
        set(python ${CUFFLESS_SYSTEM_PYTHON})
    endif()
    add_test(NAME cli/${file} COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/cli/test_${file}.py)
    set_tests_properties(cli/${file} PROPERTIES FIXTURES_REQUIRED models SKIP_RETURN_CODE 77
                         ENVIRONMENT "${python_path};CUFFLESS=$<TARGET_FILE:cuffless_cli>;CUFFLESS_MODELS=${models}")
endforeach()

foreach(file sources messages)
    add_test(NAME ${file} COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_${file}.py)
    set_tests_properties(${file} PROPERTIES LABELS unsanitized COST 90 ENVIRONMENT
        "${python_path};CXX=${CMAKE_CXX_COMPILER};INCLUDES=$<JOIN:$<TARGET_PROPERTY:cuffless_tests,INCLUDE_DIRECTORIES>,:>")
endforeach()

cuffless_program(stored_make_thesis SOURCES stored/make_thesis.cpp LIBRARIES cuffless_test_settings)
cuffless_program(firmware_reference SOURCES firmware/reference.cpp LIBRARIES cuffless_test_settings)
cuffless_optimise(0 firmware_reference)
set_target_properties(stored_make_thesis firmware_reference PROPERTIES EXCLUDE_FROM_ALL ON)

if(NOT CUFFLESS_SANITIZE)
    add_subdirectory(release)
endif()
