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
