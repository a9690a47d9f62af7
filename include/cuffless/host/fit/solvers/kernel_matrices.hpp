#pragma once

// Kernels on whole matrices of rows, with the gradients that fitting needs.

#include <Eigen/Core>
#include <concepts>
#include <cstddef>
#include <utility>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/model/process_kernels.hpp"

namespace cuffless::host {

/// Every row of `a` with every row of `b`; or, if `diagonal`, each row of `a` with itself.
struct RowPairs {
    const Eigen::MatrixXd& a;
    const Eigen::MatrixXd& b;
    bool diagonal = false;
};

/// What fitting needs of a kernel. Specialise it for your own, with:
///
/// - `initial(inputs)`: parameters to start from, for standardised data;
/// - `matrix(parameters, pairs)`: the covariances, in one column if the pairs are diagonal;
/// - `gradient(parameters, pairs, g)`: the derivative of sum(g * matrix) by the log of each
///   parameter.
template <class Kernel>
struct KernelMatrices;

namespace detail {

/// A stationary kernel without its type. The functions take the squared distance and alpha.
class StationaryMatrices {
public:
    using Function = double (*)(double, double);

    bool per_feature;
    Function value;  ///< Null for the Gaussian profile, which gets a vector exp.
    Function slope;
    Function alpha_slope;  ///< Null if there is no alpha.

    [[nodiscard]] CUFFLESS_DECL Eigen::VectorXd initial(Eigen::Index inputs) const;

    [[nodiscard]] CUFFLESS_DECL Eigen::MatrixXd matrix(const Eigen::VectorXd& p,
                                                       RowPairs pairs) const;

    [[nodiscard]] CUFFLESS_DECL Eigen::VectorXd gradient(const Eigen::VectorXd& p, RowPairs pairs,
                                                         const Eigen::MatrixXd& g) const;

private:
    [[nodiscard]] CUFFLESS_DECL Eigen::MatrixXd correlations(const Eigen::VectorXd& p,
                                                             const Eigen::MatrixXd& s) const;

    CUFFLESS_DECL static Eigen::MatrixXd apply(Function profile, const Eigen::VectorXd& p,
                                               const Eigen::MatrixXd& s);

    [[nodiscard]] CUFFLESS_DECL Eigen::MatrixXd stretch(const Eigen::VectorXd& p,
                                                        const Eigen::MatrixXd& x) const;

    [[nodiscard]] CUFFLESS_DECL Eigen::MatrixXd distances(const Eigen::VectorXd& p,
                                                          RowPairs pairs) const;
};

CUFFLESS_DECL Eigen::MatrixXd linear_matrix(double variance, RowPairs pairs);

}  // namespace detail

template <class Profile, LengthScales Scales>
struct KernelMatrices<cuffless::detail::Stationary<Profile, Scales>> {
    using Kernel = cuffless::detail::Stationary<Profile, Scales>;

    static Eigen::VectorXd initial(Eigen::Index inputs) { return form.initial(inputs); }

    static Eigen::MatrixXd matrix(const Eigen::VectorXd& p, RowPairs pairs) {
        return form.matrix(p, pairs);
    }

    static Eigen::VectorXd gradient(const Eigen::VectorXd& p, RowPairs pairs,
                                    const Eigen::MatrixXd& g) {
        return form.gradient(p, pairs, g);
    }

private:
    static constexpr detail::StationaryMatrices form = [] {
        detail::StationaryMatrices made{Kernel::per_feature, nullptr, Profile::slope, nullptr};
        if (!std::same_as<Profile, cuffless::detail::GaussianProfile>)
            made.value = Profile::template value<double>;
        if constexpr (Profile::extra_parameters > 0) made.alpha_slope = Profile::alpha_slope;
        return made;
    }();
};

template <>
struct KernelMatrices<LinearKernel> {
    static Eigen::VectorXd initial(Eigen::Index inputs) {
        return Eigen::VectorXd::Constant(1, 0.1 / static_cast<double>(inputs));
    }

    static Eigen::MatrixXd matrix(const Eigen::VectorXd& p, RowPairs pairs) {
        return detail::linear_matrix(p[0], pairs);
    }

    static Eigen::VectorXd gradient(const Eigen::VectorXd& p, RowPairs pairs,
                                    const Eigen::MatrixXd& g) {
        return Eigen::VectorXd::Constant(1, g.cwiseProduct(matrix(p, pairs)).sum());
    }
};

template <class A, class B, bool Multiply>
struct KernelMatrices<cuffless::detail::Combined<A, B, Multiply>> {
    using First = KernelMatrices<A>;
    using Second = KernelMatrices<B>;

    static Eigen::VectorXd initial(Eigen::Index inputs) {
        return join(First::initial(inputs), Second::initial(inputs));
    }

    static Eigen::MatrixXd matrix(const Eigen::VectorXd& p, RowPairs pairs) {
        const auto [of_a, of_b] = split(p, pairs);
        if constexpr (Multiply) {
            return First::matrix(of_a, pairs).cwiseProduct(Second::matrix(of_b, pairs));
        } else {
            return First::matrix(of_a, pairs) + Second::matrix(of_b, pairs);
        }
    }

    static Eigen::VectorXd gradient(const Eigen::VectorXd& p, RowPairs pairs,
                                    const Eigen::MatrixXd& g) {
        const auto [of_a, of_b] = split(p, pairs);
        if constexpr (Multiply) {
            return join(First::gradient(of_a, pairs, g.cwiseProduct(Second::matrix(of_b, pairs))),
                        Second::gradient(of_b, pairs, g.cwiseProduct(First::matrix(of_a, pairs))));
        } else {
            return join(First::gradient(of_a, pairs, g), Second::gradient(of_b, pairs, g));
        }
    }

private:
    static std::pair<Eigen::VectorXd, Eigen::VectorXd> split(const Eigen::VectorXd& p,
                                                             RowPairs pairs) {
        const auto size =
            static_cast<Eigen::Index>(A::parameter_count(static_cast<std::size_t>(pairs.a.cols())));
        return {p.head(size), p.tail(p.size() - size)};
    }

    static Eigen::VectorXd join(const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
        return (Eigen::VectorXd(a.size() + b.size()) << a, b).finished();
    }
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/solvers/impl/kernel_matrices.ipp"
#endif
