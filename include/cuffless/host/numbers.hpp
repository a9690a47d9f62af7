#pragma once

// Forwarder: this path is kept for programs that include it.

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/detail/statistics.hpp"
