#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/host/numbers.hpp"

namespace cuffless::host::detail {

/// A member's training examples: short runs drawn with replacement from outside its own fold,
/// which is kept for stopping it and for measuring its error.
inline Rows bootstrap(std::span<const Example> examples, std::size_t fold, Random& random) {
    constexpr std::size_t run = 4;
    const Rows pool = fold_rows(examples, fold, false);
    Rows drawn;
    while (drawn.size() < pool.size()) {
        const std::size_t start = random.below(pool.size());
        for (std::size_t i = 0; i < run; ++i) drawn.push_back(pool[(start + i) % pool.size()]);
    }
    std::ranges::sort(drawn);
    return drawn;
}

}  // namespace cuffless::host::detail
