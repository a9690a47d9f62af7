#pragma once

// The `Trainer` of every policy in the library.

#include "cuffless/host/fit/beat_network.hpp"
#include "cuffless/host/fit/best_of.hpp"
#include "cuffless/host/fit/corrected_narx.hpp"
#include "cuffless/host/fit/cuff.hpp"
#include "cuffless/host/fit/elastic_net.hpp"
#include "cuffless/host/fit/intervals.hpp"
#include "cuffless/host/fit/linear.hpp"
#include "cuffless/host/fit/mean_pressure.hpp"
#include "cuffless/host/fit/narx.hpp"
#include "cuffless/host/fit/process_member.hpp"
#include "cuffless/host/fit/regression.hpp"
#include "cuffless/host/fit/residual_network.hpp"
#include "cuffless/host/fit/ridge.hpp"
#include "cuffless/host/fit/trees.hpp"
#include "cuffless/host/fit/trend_member.hpp"
