#include <cuffless/features/catch22.hpp>

float first_minimum(std::span<const float, 250> series) {
    std::array<float, cuffless::catch22_workspace(250)> workspace;  // three times the length
    const auto features = cuffless::catch22<float>(series, workspace);
    return features ? (*features)[5] : 0;  // in the order of catch22_names
}
