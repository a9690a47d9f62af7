#pragma once

#include <cstddef>

namespace test {

/// How often `new` has been called so far.
std::size_t allocations();

}  // namespace test
