#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "cuffless/core/image.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host {

/// How one pressure fared on the blocks of the calibration that were left out.
struct Validation {
    double error_mmhg;           ///< Mean absolute.
    double constant_error_mmhg;  ///< The same, of the mean of the other blocks.
    double cover;       ///< The share inside the 95% interval, whose width these blocks also set.
    double range_mmhg;  ///< Of the true pressure, from its 5th percentile to its 95th.
};

/// The section that `fit` adds for the desktop's use. Export leaves it out.
struct Provenance {
    static constexpr SectionId id{"PROV"};
    static constexpr bool extensible = true;

    CountsPerUnit counts_per_unit;
    double rate_hz;
    std::uint32_t recordings;
    std::uint32_t beats;
    Pressures<Validation> validation;

    /// The first release kept a minute of the calibration here. It is now all `missing_sample`.
    std::array<Sample, ticks(60)> probe;

    [[nodiscard]] bool valid() const {
        return std::isnormal(counts_per_unit.ecg) && std::isnormal(counts_per_unit.ppg) &&
               rate_hz >= 1 && rate_hz <= 1e5;
    }
};

namespace detail {

/// The optional section with the volts in one unit of the calibration's channels; 0 if unknown.
struct VoltageUnits {
    static constexpr SectionId id{"UNIT"};

    double ecg = 0;
    double ppg = 0;
};

inline VoltageUnits voltage_units(ImageBytes image) {
    const auto* found =
        value_or_throw(value_or_throw(ImageReader::open(image)).find_optional<VoltageUnits>());
    return found == nullptr ? VoltageUnits{} : *found;
}

}  // namespace detail

/// Null for an exported image, which takes counts as they come.
inline const Provenance* find_provenance(ImageBytes image) {
    return value_or_throw(value_or_throw(ImageReader::open(image)).find_optional<Provenance>());
}

/// The factors that `fit` stored. An exported image has none, and takes counts.
inline CountsPerUnit counts_per_unit(ImageBytes model) {
    const Provenance* provenance = find_provenance(model);
    return provenance == nullptr ? CountsPerUnit{} : provenance->counts_per_unit;
}

inline const Sensors& find_sensors(ImageBytes image) {
    return *value_or_throw(value_or_throw(ImageReader::open(image)).find<Sensors>());
}

}  // namespace cuffless::host
