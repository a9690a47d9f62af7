#pragma once

#include <cstddef>
#include <functional>

#include "cuffless/host/detail/config.hpp"

namespace cuffless::host::detail {

/// Runs job(0) to job(count - 1) on `threads` threads (0: one a core), and passes on an exception.
CUFFLESS_DECL void parallel_for(std::size_t count, std::size_t threads,
                                const std::function<void(std::size_t)>& job);

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/detail/impl/parallel.ipp"
#endif
