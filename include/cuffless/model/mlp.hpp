#pragma once

#include <array>
#include <cstddef>

#include "cuffless/core/dense.hpp"
#include "cuffless/core/kernels.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless {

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
