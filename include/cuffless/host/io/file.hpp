#pragma once

// Reading a file, and writing one whole or not at all.

#include "cuffless/host/io/input_file.hpp"
#include "cuffless/host/io/output_file.hpp"
