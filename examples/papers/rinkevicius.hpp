#pragma once
// What the parts of Rinkevičius's program share.

#include <array>
#include <vector>

#include "paper.hpp"

namespace papers {

using namespace cuffless;
using host::Target;

struct Trends {
    /// With all features and then five, at 1:4 and then at 4:1.
    std::array<host::Outcome, 4> outcomes;
    /// The features' numbers, best first, on the training side at 4:1.
    Pressures<std::vector<std::size_t>> ranking;
};

/// The paper's whole method on one person, with a sparse process on so many points.
Trends fit_trends(const host::Session& session, std::ptrdiff_t inducing_points);

}  // namespace papers
