# Fits each of METHODS, with PROGRAM, on five simulated minutes, for the tests that run a model.
file(MAKE_DIRECTORY ${FOLDER})
execute_process(COMMAND ${PROGRAM} simulate -o ${FOLDER}/calibration.csv --minutes 5 COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "," ";" METHODS ${METHODS})
foreach(method IN LISTS METHODS)
    execute_process(COMMAND ${PROGRAM} fit ${FOLDER}/calibration.csv --method ${method} -o ${FOLDER}/${method}.model
                    COMMAND_ERROR_IS_FATAL ANY)
endforeach()
