#pragma once
#include "cuffless/core/prologue.inc"

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>

#include "cuffless/core/scalar.hpp"

namespace cuffless {

/// Inputs of a layer, as `ScalarTraits::activation` makes them.
template <Scalar T, std::size_t N>
using Activations = std::array<typename ScalarTraits<T>::Activation, N>;

/// The parameters of y = W x + b.
///
/// Weights are stored input by input, so that neighbouring units fill a vector register. In fixed
/// point a `Weight` may also be `std::int8_t`.
template <Scalar T, std::size_t Inputs, std::size_t Units,
          class Weight = typename ScalarTraits<T>::Weight>
struct Dense {
    std::array<T, Units> bias;
    std::int32_t weight_bits;  ///< Fraction bits of a fixed-point weight; 0 in floating point.
    std::array<Weight, Inputs * Units> weights;

    constexpr auto& weight(std::size_t input, std::size_t unit) {
        return weights[input * Units + unit];
    }

    [[nodiscard]] constexpr bool valid() const {
        if constexpr (std::floating_point<T>) {
            return weight_bits == 0;
        } else {
            return weight_bits >= ScalarTraits<T>::fewest_weight_bits && weight_bits <= 30;
        }
    }
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
