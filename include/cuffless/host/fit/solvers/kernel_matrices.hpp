#pragma once

// Kernels on whole matrices of rows, with the gradients that fitting needs.

#include <Eigen/Core>
#include <cmath>
#include <concepts>
#include <utility>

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

    [[nodiscard]] Eigen::VectorXd initial(Eigen::Index inputs) const {
        const Eigen::Index scales = per_feature ? inputs : 1;
        Eigen::VectorXd p = Eigen::VectorXd::Ones(1 + scales + (alpha_slope != nullptr ? 1 : 0));
        p.segment(1, scales).setConstant(0.5 / std::sqrt(static_cast<double>(inputs)));
        return p;
    }

    [[nodiscard]] Eigen::MatrixXd matrix(const Eigen::VectorXd& p, RowPairs pairs) const {
        return p[0] * correlations(p, distances(p, pairs));
    }

    [[nodiscard]] Eigen::VectorXd gradient(const Eigen::VectorXd& p, RowPairs pairs,
                                           const Eigen::MatrixXd& g) const {
        const Eigen::MatrixXd s = distances(p, pairs);
        Eigen::VectorXd result = Eigen::VectorXd::Zero(p.size());
        const Eigen::MatrixXd weighted = g.cwiseProduct(correlations(p, s));
        result[0] = weighted.sum();
        if (alpha_slope != nullptr)
            result[p.size() - 1] = g.cwiseProduct(apply(alpha_slope, p, s)).sum();
        if (pairs.diagonal) return p[0] * result;

        Eigen::MatrixXd h;  // twice g times the slope, which for a Gaussian is -value / 2
        if (value == nullptr) {
            h = -weighted;
        } else {
            h = 2 * g.cwiseProduct(apply(slope, p, s));
        }
        if (per_feature) {
            // The sum over pairs of h (a - b)^2, expanded so that it takes one matrix product.
            const Eigen::MatrixXd a = stretch(p, pairs.a);
            const Eigen::MatrixXd b = stretch(p, pairs.b);
            const Eigen::VectorXd by_row = h.rowwise().sum();
            const Eigen::VectorXd by_column = h.colwise().sum().transpose();
            const Eigen::MatrixXd crossed = h * b;
            for (Eigen::Index j = 0; j < a.cols(); ++j) {
                result[1 + j] = a.col(j).cwiseAbs2().dot(by_row) +
                                b.col(j).cwiseAbs2().dot(by_column) -
                                2 * a.col(j).dot(crossed.col(j));
            }
        } else {
            result[1] = h.cwiseProduct(s).sum();
        }
        return p[0] * result;
    }

private:
    [[nodiscard]] Eigen::MatrixXd correlations(const Eigen::VectorXd& p,
                                               const Eigen::MatrixXd& s) const {
        if (value != nullptr) return apply(value, p, s);
        return (-0.5 * s.array()).max(-200).exp();  // the floor keeps products from being subnormal
    }

    static Eigen::MatrixXd apply(Function profile, const Eigen::VectorXd& p,
                                 const Eigen::MatrixXd& s) {
        return s.unaryExpr(
            [profile, alpha = p[p.size() - 1]](double x) { return profile(x, alpha); });
    }

    [[nodiscard]] Eigen::MatrixXd stretch(const Eigen::VectorXd& p,
                                          const Eigen::MatrixXd& x) const {
        if (per_feature) return x * p.segment(1, x.cols()).asDiagonal();
        return x * p[1];
    }

    [[nodiscard]] Eigen::MatrixXd distances(const Eigen::VectorXd& p, RowPairs pairs) const {
        if (pairs.diagonal) return Eigen::MatrixXd::Zero(pairs.a.rows(), 1);
        const Eigen::MatrixXd a = stretch(p, pairs.a);
        const Eigen::MatrixXd b = stretch(p, pairs.b);
        Eigen::MatrixXd s = -2 * a * b.transpose();
        s.colwise() += a.rowwise().squaredNorm().eval();
        s.rowwise() += b.rowwise().squaredNorm().eval().transpose();
        return s.cwiseMax(0);
    }
};

inline Eigen::MatrixXd linear_matrix(double variance, RowPairs pairs) {
    if (pairs.diagonal) return variance * pairs.a.rowwise().squaredNorm();
    return variance * pairs.a * pairs.b.transpose();
}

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
