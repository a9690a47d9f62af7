#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cstddef>
#include <type_traits>

#include "cuffless/host/fit/solvers/dense_routines.hpp"

namespace cuffless::host::detail {

/// The parameter gives each copy of Eigen symbols of its own.
template <class Copy = Eigen::Dense>
struct EigenRoutines {
    template <class Real>
    static auto map(Columns<Real> m) {
        using Plain = Eigen::MatrixX<std::remove_const_t<Real>>;
        using Matrix = std::conditional_t<std::is_const_v<Real>, const Plain, Plain>;
        return Eigen::Map<Matrix, 0, Eigen::OuterStride<>>(m.data, m.rows, m.count,
                                                           Eigen::OuterStride<>(m.stride));
    }

    template <class Real>
    static void multiply(Columns<const Real> a, Columns<const Real> b, Transposed which, Real scale,
                         Columns<Real> out) {
        if (which == Transposed::first) {
            map(out).noalias() = scale * map(a).transpose() * map(b);
        } else if (which == Transposed::second) {
            map(out).noalias() = scale * map(a) * map(b).transpose();
        } else {
            map(out).noalias() = scale * map(a) * map(b);
        }
    }

    template <class Real>
    static bool factor(Columns<Real> m) {
        auto matrix = map(m);
        return Eigen::LLT<Eigen::Ref<Eigen::MatrixX<Real>>>(matrix).info() == Eigen::Success;
    }

    static void add_gram(Columns<const float> a, Transposed which, float scale,
                         Columns<float> lower) {
        auto sum = map(lower);
        if (which == Transposed::first) {
            sum.template selfadjointView<Eigen::Lower>().rankUpdate(map(a).transpose(), scale);
        } else {
            sum.template selfadjointView<Eigen::Lower>().rankUpdate(map(a), scale);
        }
    }

    /// In whole blocks. Eigen would take a few values at each end one by one, with other rounding,
    /// and how many would depend on their address.
    template <class Real>
    static void transform(Real* values, std::ptrdiff_t count, auto function) {
        using Block = Eigen::Array<Real, 16, 1>;
        for (; count >= 16; count -= 16, values += 16)
            Eigen::Map<Block>{values} = function(Block(Eigen::Map<Block>{values}));
        Block last = Block::Zero();
        std::copy_n(values, count, last.data());
        last = function(last);
        std::copy_n(last.data(), count, values);
    }

    static void tanh(float* values, std::ptrdiff_t count) {
        transform(values, count, [](const auto& x) { return x.tanh().eval(); });
    }

    static void exp(double* values, std::ptrdiff_t count) {
        transform(values, count, [](const auto& x) { return x.exp().eval(); });
    }

    static constexpr DenseRoutines table{
        {multiply<float>, factor<float>}, {multiply<double>, factor<double>}, add_gram, tanh, exp};
};

}  // namespace cuffless::host::detail
