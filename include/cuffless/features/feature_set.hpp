#pragma once

// The `FeatureSet` concept, the simplest sets, and ways to combine sets.

#include "cuffless/features/beat_sets.hpp"
#include "cuffless/features/combinators.hpp"
#include "cuffless/features/feature_concept.hpp"
