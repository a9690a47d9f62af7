#pragma once

// The device half: no allocation, no exceptions, no I/O.

#include "cuffless/beat/mountaineer.hpp"
#include "cuffless/beat/pressure_beat.hpp"
#include "cuffless/core/queue.hpp"
#include "cuffless/features/mrmr.hpp"
#include "cuffless/model/personalised.hpp"
#include "cuffless/model/trees.hpp"
#include "cuffless/monitor/heart_rate_monitor.hpp"
#include "cuffless/monitor/paced.hpp"
#include "cuffless/presets/all.hpp"
#include "cuffless/presets/imported.hpp"
#include "cuffless/presets/thesis.hpp"
#include "cuffless/signal/denoise.hpp"
#include "cuffless/signal/spline.hpp"
#include "cuffless/track/bluetooth.hpp"
#include "cuffless/track/hub_tracker.hpp"
#include "cuffless/track/summary.hpp"
#include "cuffless/track/tracker.hpp"
#include "cuffless/track/two_slots.hpp"
#include "cuffless/uncertainty/conformal.hpp"
#include "cuffless/uncertainty/repeated.hpp"
