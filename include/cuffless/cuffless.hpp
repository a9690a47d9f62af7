#pragma once

// The device half: no allocation, no exceptions, no I/O.

#include "cuffless/beat/pressure_beat.hpp"
#include "cuffless/core/queue.hpp"
#include "cuffless/monitor/presets.hpp"
