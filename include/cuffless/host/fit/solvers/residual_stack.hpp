#pragma once

// A `ResidualNetwork` as it is trained: with Ioffe and Szegedy's batch normalisation in each layer.

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "cuffless/core/scalar.hpp"
#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/detail/statistics.hpp"
#include "cuffless/host/fit/rows.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host::detail {

/// The parameters are one flat vector. Each layer has its weights, unit by unit, then its gains and
/// its shifts; the output's weights and bias come last. A batch has a row for each example.
template <std::floating_point Real>
class ResidualStack {
public:
    using Matrix = Eigen::MatrixX<Real>;
    using Vector = Eigen::VectorX<Real>;

    Vector parameters;

    /// The output starts flat, so that stopping early leaves a cautious model, not a random one.
    ResidualStack(Eigen::Index inputs, Eigen::Index width, std::size_t blocks, Random& random)
        : width_(width), layers_(blocks + 1) {
        Eigen::Index size = 0;
        for (Layer& layer : layers_) {
            layer.start = size;
            layer.inputs = size == 0 ? inputs : width;
            size += (layer.inputs + 2) * width;
        }
        parameters = Vector::Zero(size + width + 1);
        for (const Layer& layer : layers_) {
            for (Real& weight : weights(parameters, layer).reshaped())
                weight = static_cast<Real>(0.3 * random.normal() / std::sqrt(layer.inputs));
            gains(parameters, layer).setOnes();
        }
    }

    Real& bias() { return parameters[parameters.size() - 1]; }

    /// Takes this share off every parameter but the bias.
    void decay(Real share) { parameters.head(parameters.size() - 1) *= 1 - share; }

    /// Normalises by this batch, and remembers what `gradient` and `fold_into` need.
    Vector forward(const Matrix& x) {
        constexpr auto least_variance = static_cast<Real>(1e-5);
        sum_.setZero(x.rows(), width_);
        for (Layer& layer : layers_) {
            layer.input = layer.start == 0 ? x : sum_;
            layer.normal = times(layer.input, weights(parameters, layer));
            layer.unit.resizeLike(sum_);
            layer.centre.resize(width_);
            layer.precision.resize(width_);
            for (Eigen::Index u = 0; u < width_; ++u) {
                auto normal = layer.normal.col(u).array();
                normal -= layer.centre[u] = normal.mean();
                normal *= layer.precision[u] =
                    1 / std::sqrt(normal.square().mean() + least_variance);
                layer.unit.col(u) =
                    normal * gains(parameters, layer)[u] + shifts(parameters, layer)[u];
            }
            sum_ += layer.unit.cwiseMax(0).cwiseMin(activation_limit);
        }
        return times(sum_, output_weights(parameters)).array() + bias();
    }

    /// Of a loss, given its slope in each output of the last `forward`.
    [[nodiscard]] Vector gradient(const Vector& slopes) const {
        Vector total(parameters.size());
        output_weights(total) = transposed_times(sum_, slopes);
        total[total.size() - 1] = slopes.sum();

        Matrix of_sum = times_transposed(slopes, output_weights(parameters));
        Matrix of_unit(of_sum.rows(), width_);
        const auto rows = static_cast<Real>(of_sum.rows());
        for (std::size_t k = layers_.size(); k-- > 0;) {
            const Layer& layer = layers_[k];
            const auto unit = layer.unit.array();
            of_unit =
                of_sum.array() * (unit.min(activation_limit - unit) > 0).template cast<Real>();
            for (Eigen::Index u = 0; u < width_; ++u) {
                auto slope = of_unit.col(u).array();
                const auto normal = layer.normal.col(u).array();
                const Real of_shift = shifts(total, layer)[u] = slope.sum();
                const Real of_gain = gains(total, layer)[u] = (slope * normal).sum();
                // Normalising hides any change of the batch's mean or spread.
                slope = (slope - of_shift / rows - normal * (of_gain / rows)) *
                        (gains(parameters, layer)[u] * layer.precision[u]);
            }
            weights(total, layer) = transposed_times(layer.input, of_unit);
            if (k > 0) of_sum += times_transposed(of_unit, weights(parameters, layer));
        }
        return total;
    }

    /// Writes the device's model, with the normalisation of the last `forward` made permanent.
    void fold_into(auto& model) const {
        const auto fold = [&](const Layer& layer, auto& units) {
            for (Eigen::Index u = 0; u < width_; ++u) {
                const Real gain = gains(parameters, layer)[u] * layer.precision[u];
                copy(gain * weights(parameters, layer).col(u),
                     shifts(parameters, layer)[u] - gain * layer.centre[u], units[count(u)]);
            }
        };
        fold(layers_[0], model.entry);
        for (std::size_t k = 1; k < layers_.size(); ++k) fold(layers_[k], model.blocks[k - 1]);
        copy(output_weights(parameters), parameters[parameters.size() - 1], model.output);
    }

private:
    struct Layer {
        Eigen::Index start = 0;
        Eigen::Index inputs = 0;
        Matrix input;
        Vector centre;
        Vector precision;
        Matrix normal;
        Matrix unit;  // before it is clamped
    };

    [[nodiscard]] auto weights(auto& flat, const Layer& layer) const {
        using Target = std::conditional_t<std::is_const_v<std::remove_reference_t<decltype(flat)>>,
                                          const Matrix, Matrix>;
        return Eigen::Map<Target>(flat.data() + layer.start, layer.inputs, width_);
    }
    [[nodiscard]] auto gains(auto& flat, const Layer& layer) const {
        return flat.segment(layer.start + layer.inputs * width_, width_);
    }
    [[nodiscard]] auto shifts(auto& flat, const Layer& layer) const {
        return flat.segment(layer.start + (layer.inputs + 1) * width_, width_);
    }
    [[nodiscard]] auto output_weights(auto& flat) const {
        return flat.segment(flat.size() - width_ - 1, width_);
    }

    static void copy(const Vector& weights, Real bias, auto& unit) {
        std::ranges::copy(weights, unit.weights.begin());
        unit.bias = bias;
    }

    Eigen::Index width_;
    std::vector<Layer> layers_;
    Matrix sum_;
};

}  // namespace cuffless::host::detail
