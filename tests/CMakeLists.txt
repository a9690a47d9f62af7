cuffless_require(doctest libsvm)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

set(models ${CMAKE_CURRENT_BINARY_DIR}/models)
add_test(NAME fit_models COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:cuffless_cli> -DFOLDER=${models}
         -DMETHODS=auto,mean,pat,narx,ann,fusion,gpr,wfd,catch22 -P ${CMAKE_CURRENT_SOURCE_DIR}/support/fit_models.cmake)
set_tests_properties(fit_models PROPERTIES FIXTURES_SETUP models)

# One program, and one CTest test for each of its files.
file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "^(adoption|firmware|fuzz|support)/")
list(TRANSFORM sources REPLACE "[.]cpp$" "" OUTPUT_VARIABLE files)
cuffless_program(cuffless_tests SOURCES ${sources} support/main.cpp support/allocations.cpp
                 LIBRARIES cuffless_methods doctest::doctest libsvm::svm)
target_include_directories(cuffless_tests PRIVATE .)
target_compile_definitions(cuffless_tests PRIVATE CUFFLESS_TEST_MODELS="${models}"
    CUFFLESS_TEST_SOURCES="${CMAKE_CURRENT_SOURCE_DIR}" DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
if(NOT CUFFLESS_SANITIZE AND CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(cuffless_tests PRIVATE -O1)  # compiling takes far longer than running
    set_source_files_properties(monitor/endurance.cpp PROPERTIES COMPILE_OPTIONS -O2)
endif()
foreach(file IN LISTS files)
    add_test(NAME ${file} COMMAND cuffless_tests --source-file=*/${file}.cpp)
    set_tests_properties(${file} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 "
                         FIXTURES_REQUIRED models)
endforeach()

set_tests_properties(monitor/endurance monitor/sensors PROPERTIES LABELS unsanitized COST 100)

file(GLOB scripts RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/cli CONFIGURE_DEPENDS cli/test_*.py)
list(TRANSFORM scripts REPLACE "^test_|[.]py$" "")
foreach(file IN LISTS scripts)
    add_test(NAME cli/${file} COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/cli/test_${file}.py)
    set_tests_properties(cli/${file} PROPERTIES FIXTURES_REQUIRED models SKIP_RETURN_CODE 77
                         ENVIRONMENT "CUFFLESS=$<TARGET_FILE:cuffless_cli>;CUFFLESS_MODELS=${models}")
endforeach()

add_test(NAME sources COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_sources.py)
set_tests_properties(sources PROPERTIES LABELS unsanitized COST 90 ENVIRONMENT
    "CXX=${CMAKE_CXX_COMPILER};INCLUDES=$<JOIN:$<TARGET_PROPERTY:cuffless_tests,INCLUDE_DIRECTORIES>,:>")

cuffless_program(firmware_reference SOURCES firmware/reference.cpp LIBRARIES cuffless::host)
target_include_directories(firmware_reference PRIVATE .)
set_target_properties(firmware_reference PROPERTIES EXCLUDE_FROM_ALL ON)
