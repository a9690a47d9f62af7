#pragma once
#include "cuffless/core/prologue.inc"

#include <array>
#include <cstddef>

#include "cuffless/core/math.hpp"

namespace cuffless::detail {

/// A Kalman filter that keeps the Cholesky factor L of its covariance, and changes it only by
/// Givens rotations (Kailath, Sayed and Hassibi, Linear Estimation, chapter 12). No rounding can
/// then make a variance negative, and fixed point need only span the SDs.
template <Scalar T, std::size_t N>
struct SquareRootFilter {
    using Vector = std::array<T, N>;

    Vector mean{};
    std::array<T, N*(N + 1) / 2> factor{};  ///< The lower triangle, row by row.

    /// The SD of h'x.
    [[nodiscard]] constexpr T sd(const Vector& h) const {
        typename Traits::Accumulator sum{};
        for (std::size_t j = 0; j < N; ++j) {
            const T part = along(h, j);
            sum += Traits::product(part, part);
        }
        return Traits::root_mean(sum, 1);
    }

    /// Multiplies state i by a known number.
    constexpr void scale(std::size_t i, T by) {
        mean[i] *= by;
        for (std::size_t j = 0; j <= i; ++j) factor[at(i, j)] *= by;
    }

    /// Adds independent noise to state i.
    constexpr void disturb(std::size_t i, T noise_sd) {
        Vector column{};
        column[i] = noise_sd;
        for (std::size_t j = i; j < N; ++j) {
            if (column[j] == T{} && factor[at(j, j)] >= T{}) continue;  // it would turn nothing
            const Rotation rotation(factor[at(j, j)], column[j]);
            for (std::size_t k = j + 1; k < N; ++k) rotation.apply(factor[at(k, j)], column[k]);
        }
    }

    /// Adds h'x, over the first `count` states, to the last state.
    constexpr void add_to_last(const Vector& h, std::size_t count) {
        for (std::size_t i = 0; i < count; ++i) {
            mean[N - 1] += h[i] * mean[i];
            for (std::size_t j = 0; j <= i; ++j) factor[at(N - 1, j)] += h[i] * factor[at(i, j)];
        }
    }

    /// Takes a measurement of h'x that exceeded its prediction by `innovation`.
    constexpr void update(const Vector& h, T innovation, T noise_sd) {
        Vector gain{};
        T innovation_sd = noise_sd;
        for (std::size_t j = N; j-- > 0;) {
            const Rotation rotation(innovation_sd, along(h, j));
            for (std::size_t k = j; k < N; ++k) rotation.apply(gain[k], factor[at(k, j)]);
        }
        const T whitened = innovation / innovation_sd;
        for (std::size_t i = 0; i < N; ++i) mean[i] += gain[i] * whitened;
    }

private:
    using Traits = ScalarTraits<T>;

    class Rotation {
    public:
        /// The one that turns (a, b) into (length, 0); it leaves that length in a.
        constexpr Rotation(T& a, T b) {
            const T length = in_quadrature(a, b);
            if (length == T{}) return;
            cosine_ = a / length;
            sine_ = b / length;
            a = length;
        }

        constexpr void apply(T& a, T& b) const {
            const T turned = cosine_ * a + sine_ * b;
            b = cosine_ * b - sine_ * a;
            a = turned;
        }

    private:
        T cosine_ = T(1);
        T sine_{};
    };

    static constexpr std::size_t at(std::size_t row, std::size_t column) {
        return row * (row + 1) / 2 + column;
    }

    /// Element j of L'h.
    [[nodiscard]] constexpr T along(const Vector& h, std::size_t j) const {
        typename Traits::Accumulator sum{};
        for (std::size_t k = j, index = at(j, j); k < N; index += ++k)
            sum = plus_product(sum, h[k], factor[index]);
        return Traits::mean(sum, 1);
    }
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
