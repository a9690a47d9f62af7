#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstddef>

#include "cuffless/host/fit/rows.hpp"
#include "cuffless/host/numbers.hpp"
#include "cuffless/model/mlp.hpp"

namespace cuffless::host {

/// An `Mlp` while it is trained: one vector of parameters, and whole batches of rows at a time.
///
/// The vector holds each unit's weights and bias in turn, then the output's weights and its bias.
template <std::floating_point Real = float>
class Network {
public:
    using Matrix = Eigen::MatrixX<Real>;
    using Vector = Eigen::VectorX<Real>;

    Vector parameters;

    /// Small random weights, which start every unit in the straight part of tanh.
    Network(Eigen::Index inputs, Eigen::Index units, detail::Random& random)
        : parameters(units * (inputs + 2) + 1), inputs_(inputs), units_(units) {
        const double spread = 0.5 / std::sqrt(static_cast<double>(inputs));
        for (Real& parameter : parameters) parameter = static_cast<Real>(spread * random.normal());
    }

    [[nodiscard]] Vector operator()(const Matrix& x) const { return from_units(units(x)); }

    /// Row i is the derivative of output i by each parameter.
    [[nodiscard]] Matrix jacobian(const Matrix& x) const {
        const Matrix h = units(x);
        const Matrix slopes = unit_slopes(h);
        Matrix j(x.rows(), parameters.size());
        for (Eigen::Index u = 0; u < units_; ++u) {
            j.middleCols(u * (inputs_ + 1), inputs_) = slopes.col(u).asDiagonal() * x;
            j.col(u * (inputs_ + 1) + inputs_) = slopes.col(u);
        }
        j.middleCols(hidden_size(), units_) = h;
        j.rightCols(1).setOnes();
        return j;
    }

    /// The Jacobian's transpose times (output - y), by back-propagation, without forming it.
    [[nodiscard]] Vector gradient(const Matrix& x, const Vector& y) const {
        const Matrix h = units(x);
        const Vector errors = from_units(h) - y;
        const Matrix blame = errors.asDiagonal() * unit_slopes(h);
        Vector g(parameters.size());
        Eigen::Map<Matrix> hidden(g.data(), inputs_ + 1, units_);
        hidden.topRows(inputs_) = x.transpose() * blame;
        hidden.bottomRows(1) = blame.colwise().sum();
        g.segment(hidden_size(), units_) = h.transpose() * errors;
        g[g.size() - 1] = errors.sum();
        return g;
    }

    /// Adds `gain` times this network to an Mlp, as its units from `first` on.
    template <std::size_t Inputs, std::size_t Units>
    void add_to(Mlp<float, Inputs, Units>& mlp, std::size_t first, double gain) const {
        const auto scaled = [=](Real x) {
            return static_cast<float>(gain * static_cast<double>(x));
        };
        for (Eigen::Index u = 0; u < units_; ++u) {
            const std::size_t unit = first + detail::count(u);
            for (Eigen::Index i = 0; i < inputs_; ++i) {
                mlp.hidden.weight(detail::count(i), unit) = static_cast<float>(hidden()(i, u));
            }
            mlp.hidden.bias[unit] = static_cast<float>(hidden()(inputs_, u));
            mlp.output.weights[unit] = scaled(output()[u]);
        }
        mlp.output.bias[0] += scaled(parameters[parameters.size() - 1]);
    }

private:
    [[nodiscard]] Eigen::Index hidden_size() const { return units_ * (inputs_ + 1); }
    [[nodiscard]] Eigen::Map<const Matrix> hidden() const {
        return {parameters.data(), inputs_ + 1, units_};
    }
    [[nodiscard]] auto output() const { return parameters.segment(hidden_size(), units_); }

    [[nodiscard]] Matrix units(const Matrix& x) const {
        Matrix h = x * hidden().topRows(inputs_);
        h = (h.rowwise() + hidden().row(inputs_)).array().tanh();
        return h;
    }
    [[nodiscard]] Vector from_units(const Matrix& h) const {
        return (h * output()).array() + parameters[parameters.size() - 1];
    }
    [[nodiscard]] Matrix unit_slopes(const Matrix& h) const {
        return (1 - h.array().square()).matrix() * output().asDiagonal();
    }

    Eigen::Index inputs_;
    Eigen::Index units_;
};

}  // namespace cuffless::host
