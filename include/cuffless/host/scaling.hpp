#pragma once

// Forwarder: this path is kept for programs that include it.

#include "cuffless/host/signal/counts.hpp"
#include "cuffless/host/signal/polarity.hpp"
