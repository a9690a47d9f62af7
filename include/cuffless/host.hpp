#pragma once

// The desktop half: files, the simulator, fitting and export. It allocates, and throws InputError.

#include "cuffless/cuffless.hpp"
#include "cuffless/host/estimate.hpp"
#include "cuffless/host/export.hpp"
#include "cuffless/host/features.hpp"
#include "cuffless/host/fit/beat_network.hpp"
#include "cuffless/host/fit/fit.hpp"
#include "cuffless/host/fit/linear.hpp"
#include "cuffless/host/fit/narx.hpp"
#include "cuffless/host/fit/process_member.hpp"
#include "cuffless/host/fit/regression.hpp"
#include "cuffless/host/fit/trend_member.hpp"
#include "cuffless/host/io/read.hpp"
#include "cuffless/host/io/write.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/host/simulate/simulate.hpp"
