# CPack runs this where the program would stop at an unknown instruction on another machine.
message(FATAL_ERROR "The program is tuned to this machine. To package it, configure with -DCUFFLESS_NATIVE=OFF "
                    "and no -march=native.")
