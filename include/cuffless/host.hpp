#pragma once

// The desktop half: files, the simulator, fitting and export. It allocates, and throws InputError.

#include "cuffless/cuffless.hpp"
#include "cuffless/host/estimate.hpp"
#include "cuffless/host/export.hpp"
#include "cuffless/host/features.hpp"
#include "cuffless/host/fit/fit.hpp"
#include "cuffless/host/io/read.hpp"
#include "cuffless/host/io/write.hpp"
#include "cuffless/host/methods.hpp"
#include "cuffless/host/simulate/simulate.hpp"
