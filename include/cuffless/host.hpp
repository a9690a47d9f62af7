#pragma once

// The desktop half: files, the simulator, fitting, evaluation and export. It allocates, and throws
// InputError.

#include "cuffless/cuffless.hpp"
#include "cuffless/host/beat_table.hpp"
#include "cuffless/host/estimate.hpp"
#include "cuffless/host/eval/cohort.hpp"
#include "cuffless/host/eval/evaluate.hpp"
#include "cuffless/host/eval/tables.hpp"
#include "cuffless/host/export.hpp"
#include "cuffless/host/features.hpp"
#include "cuffless/host/fit/fit.hpp"
#include "cuffless/host/fit/importance.hpp"
#include "cuffless/host/fit/trainers.hpp"
#include "cuffless/host/io/read.hpp"
#include "cuffless/host/io/write.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/host/offline.hpp"
#include "cuffless/host/report/gather.hpp"
#include "cuffless/host/report/report.hpp"
#include "cuffless/host/simulate/sensor_faults.hpp"
#include "cuffless/host/simulate/simulate.hpp"
#include "cuffless/host/track/fit_prior.hpp"
#include "cuffless/host/track/own_tracker.hpp"
