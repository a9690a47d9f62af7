cuffless_require(CLI11)
cuffless_program(cuffless_cli
    SOURCES cli/fit.cpp cli/models.cpp cli/main.cpp cli/features.cpp cli/common.cpp cli/info.cpp cli/recordings.cpp
    LIBRARIES cuffless::host CLI11::CLI11)
set_target_properties(cuffless_cli PROPERTIES OUTPUT_NAME cuffless)
target_compile_definitions(cuffless_cli PRIVATE
    CUFFLESS_VERSION="${PROJECT_VERSION}" CUFFLESS_TUNING="${cuffless_tuning}")

cuffless_program(cuffless_demo SOURCES demo.cpp LIBRARIES cuffless::host)
set_target_properties(cuffless_demo PROPERTIES EXCLUDE_FROM_ALL ON)
