#pragma once
#include "cuffless/core/prologue.inc"

#include <array>
#include <cstddef>
#include <span>

#include "cuffless/core/dense.hpp"
#include "cuffless/core/kernels.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless {
namespace detail {

template <Scalar T, std::size_t Inputs>
constexpr T squared_norm(const Activations<T, Inputs>& x) {
    typename ScalarTraits<T>::WeightedSum squares{};
    for (const auto value : x) squares += value * value;
    return ScalarTraits<T>::narrow(squares, ScalarTraits<T>::activation_bits);
}

}  // namespace detail

/// The sum over centres c of weight * exp(-gamma |x - c|^2).
///
/// The exponent is a layer, 2 gamma c.x - gamma |c|^2, less gamma |x|^2 for all centres alike, so
/// it shares the networks' kernels.
template <Scalar T, std::size_t Inputs, std::size_t Centres,
          class Weight = typename ScalarTraits<T>::Weight>
struct GaussianSum {
    T inverse_gamma;
    std::array<T, Centres> weights;
    Dense<T, Inputs, Centres, Weight> exponents;

    T operator()(const Activations<T, Inputs>& x) const { return (*this)(x, weights); }

    /// With other weights, for a second sum over the same centres.
    T operator()(const Activations<T, Inputs>& x, const std::array<T, Centres>& others) const {
        return Kernels::exp_network(exponents, others, x, offset(x));
    }

    /// The Gaussians of the centres from `first` on, before any weights.
    void gaussians(const Activations<T, Inputs>& x, std::size_t first, std::span<T> out) const {
        Kernels::exp_units(exponents, x, offset(x), first, out);
    }

    [[nodiscard]] constexpr bool valid() const { return exponents.valid(); }

private:
    [[nodiscard]] constexpr T offset(const Activations<T, Inputs>& x) const {
        return -detail::squared_norm<T>(x) / inverse_gamma;
    }
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
