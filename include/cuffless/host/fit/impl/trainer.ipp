#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <span>
#include <string_view>

#include "cuffless/host/fit/trainer.hpp"

namespace cuffless::host {

namespace detail {

void check_held_out(std::span<const Pressures<double>> values, const Calibration& calibration,
                    SectionId policy, std::string_view field) {
    const auto letters = std::bit_cast<std::array<char, 4>>(policy.tag);
    const std::string_view name(letters.data(), letters.size());
    if (values.size() != calibration.examples.size()) {
        throw InputError(
            "the Trainer of {} gave {} held_out.{} for {} examples; give one for each, from a fit "
            "that left out its fold",
            name, values.size(), field, calibration.examples.size());
    }
    for (const auto [systolic, diastolic] : values) {
        for (const double x : {systolic, diastolic}) {
            if (!std::isfinite(x))
                throw InputError("the Trainer of {} gave {} among its held_out.{}", name, x, field);
        }
    }
}

}  // namespace detail

}  // namespace cuffless::host
