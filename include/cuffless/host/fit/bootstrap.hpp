#pragma once

#include <algorithm>
#include <cstddef>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/fit/rows.hpp"

namespace cuffless::host::detail {

/// A member's training rows: short runs drawn with replacement. The pool leaves out the member's
/// own fold, which is kept for stopping it and for measuring its error.
inline Rows bootstrap(const Rows& pool, Random& random) {
    constexpr std::size_t run = 4;
    Rows drawn;
    while (drawn.size() < pool.size()) {
        const std::size_t start = random.below(pool.size());
        for (std::size_t i = 0; i < run; ++i) drawn.push_back(pool[(start + i) % pool.size()]);
    }
    std::ranges::sort(drawn);
    return drawn;
}

}  // namespace cuffless::host::detail
