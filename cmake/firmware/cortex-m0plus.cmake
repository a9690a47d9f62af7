include(${CMAKE_CURRENT_LIST_DIR}/arm-none-eabi.cmake)
set(CMAKE_CXX_FLAGS_INIT "-mcpu=cortex-m0plus -mthumb -mfloat-abi=soft")
set(BOARD microbit)  # a Cortex-M0, which has the same instructions
set(BOARD_CLOCK_HZ 16000000)
