#pragma once
// The thesis's models that are no preset. They are slow to compile, so they have a file of their
// own.

#include <cuffless/host/method.hpp>
#include <vector>

namespace papers {

using Methods = std::vector<cuffless::host::Method>;

Methods chapter_3_models();
Methods chapter_4_models();
/// NARX_sub and ANN_sub, NARX_corr, and PAT-HR.
Methods chapter_6_personal_models();
/// NARX_pop and ANN_pop.
Methods chapter_6_population_models();

}  // namespace papers
