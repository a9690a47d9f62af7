#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "cuffless/core/image.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/session.hpp"

namespace cuffless::host {

/// The section that `fit` adds for the desktop's use. Export leaves it out.
struct Provenance {
    static constexpr SectionId id{"PROV"};

    CountsPerUnit counts_per_unit;
    double rate_hz;
    std::uint32_t recordings;
    std::uint32_t beats;

    /// A minute of the calibration at the analysis rate, for export to compare scalars on.
    std::array<Sample, ticks(60)> probe;

    [[nodiscard]] bool valid() const {
        return std::isnormal(counts_per_unit.ecg) && std::isnormal(counts_per_unit.ppg) &&
               rate_hz >= 1 && rate_hz <= 1e5;
    }
};

/// Null for an exported image, which takes counts as they come.
inline const Provenance* find_provenance(ImageBytes image) {
    const auto found = value_or_throw(ImageReader::open(image)).find<Provenance>();
    if (!found && found.error() == Error::bad_parameter) value_or_throw(found);
    return *found;
}

inline const Sensors& find_sensors(ImageBytes image) {
    return *value_or_throw(value_or_throw(ImageReader::open(image)).find<Sensors>());
}

}  // namespace cuffless::host
