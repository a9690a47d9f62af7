#pragma once

#include <array>
#include <cstddef>

#include "cuffless/core/dense.hpp"
#include "cuffless/core/kernels.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless {

/// Brings inputs to the range that networks and kernels are built for: SDs from the calibration's
/// mean, clamped to `activation_limit`.
template <Scalar T, std::size_t N>
struct Standardizer {
    std::array<T, N> mean;
    std::array<T, N> gain;

    constexpr Activations<T, N> operator()(const std::array<T, N>& x) const {
        Activations<T, N> z;
        for (std::size_t i = 0; i < N; ++i)
            z[i] = ScalarTraits<T>::activation((x[i] - mean[i]) * gain[i]);
        return z;
    }
};

/// One layer of tanh units, and a linear output.
///
/// The mean of M such networks is one network with M times the units, which is how ensembles are
/// stored and run: in a single pass.
template <Scalar T, std::size_t Inputs, std::size_t Units>
struct Mlp {
    Dense<T, Inputs, Units> hidden;
    Dense<T, Units, 1> output;

    T operator()(const Activations<T, Inputs>& x) const {
        return Kernels::tanh_network(hidden, output, x);
    }

    [[nodiscard]] constexpr bool valid() const { return hidden.valid() && output.valid(); }
};

}  // namespace cuffless
