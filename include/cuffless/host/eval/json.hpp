#pragma once

// Every figure of an evaluation, as JSON.

#include <string>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/curves.hpp"
#include "cuffless/host/eval/findings.hpp"
#include "cuffless/host/eval/labels.hpp"
#include "cuffless/host/io/utf8.hpp"

namespace cuffless::host {

/// A figure that does not exist is null.
CUFFLESS_DECL std::string results_json(const Evaluation& evaluation);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/json.ipp"
#endif
