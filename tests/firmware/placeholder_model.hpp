#pragma once

// The declarations of an exported header, so that the firmware can be linted without a fit.

#include <array>
#include <cuffless/cuffless.hpp>

namespace cuffless_model {

using Monitor = cuffless::FusionMonitor<cuffless::Q16>;
inline constexpr std::array<std::uint8_t, 0> image{};

}  // namespace cuffless_model
