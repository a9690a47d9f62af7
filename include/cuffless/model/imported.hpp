#pragma once
#include "cuffless/core/prologue.inc"

// Models that were trained elsewhere. The image gives their shapes, up to a capacity, so one
// firmware loads any of them.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "cuffless/core/math.hpp"
#include "cuffless/model/best_of.hpp"
#include "cuffless/model/regressor.hpp"
#include "cuffless/model/trees.hpp"

namespace cuffless::detail {

/// A `Regressor`: the sum of any number of trees, of `Nodes` nodes in all.
template <std::size_t Nodes>
    requires(Nodes < 65536)
struct Forest {
    static constexpr SectionId id{"FRST", Nodes};
    static constexpr std::size_t most_nodes = Nodes;

    template <Scalar T, std::size_t Inputs>
    struct Model {
        T base;
        std::uint32_t trees;
        std::array<TreeNode<T>, Nodes> nodes;  ///< The roots come first.

        constexpr T operator()(const std::array<T, Inputs>& x) const {
            T sum = base;
            for (std::size_t root = 0; root < trees; ++root)
                sum += evaluate_tree<T>(nodes, x, root);
            return sum;
        }

        [[nodiscard]] constexpr bool valid() const {
            return trees <= Nodes && walks_end<T>(nodes, Inputs);
        }
    };
};

/// A `Regressor`: up to `most_layers` dense layers, of which the last is linear and has one unit.
/// Unlike an `Mlp` it narrows nothing, since a rectified unit has no bound.
template <std::size_t Parameters, std::size_t Width>
struct Perceptron {
    static constexpr SectionId id{"PCPT", Parameters, Width};
    static constexpr std::size_t most_parameters = Parameters;
    static constexpr std::size_t most_units = Width;
    static constexpr std::size_t most_layers = 5;

    template <Scalar T, std::size_t Inputs>
    struct Model {
        std::uint16_t rectified;  ///< 0 for tanh units.
        std::uint16_t layers;
        std::array<std::uint16_t, most_layers + 1> widths;  ///< Of the input, and of each layer.
        std::array<T, Parameters> parameters;               ///< Each unit's bias, then its weights.

        constexpr T operator()(const std::array<T, Inputs>& x) const {
            std::array<std::array<T, Width>, 2> outputs;
            std::span<const T> inputs = std::span(x).first(widths[0]);
            std::span<const T> rest = parameters;
            for (std::size_t layer = 1; layer <= layers; ++layer) {
                const auto units = std::span(outputs[layer % 2]).first(widths[layer]);
                for (T& unit : units) {
                    unit = rest[0] + dot<T>(inputs, rest.subspan(1));
                    if (layer < layers) unit = rectified != 0 ? std::max(unit, T{}) : tanh(unit);
                    rest = rest.subspan(1 + inputs.size());
                }
                inputs = units;
            }
            return inputs[0];
        }

        [[nodiscard]] constexpr bool valid() const {
            if (layers < 1 || layers > most_layers || widths[0] > Inputs) return false;
            std::size_t used = 0;
            for (std::size_t layer = 1; layer <= layers; ++layer) {
                if (widths[layer] > Width) return false;
                used += (std::size_t{widths[layer - 1]} + 1) * widths[layer];
            }
            return widths[layers] == 1 && used <= Parameters;
        }
    };
};

/// The estimator of a regressor for each pressure, on whichever of the `Sets` its image names. Its
/// inputs are not clamped, so that it answers as the original does.
template <class R, class... Sets>
struct ImportedRegression {
    static constexpr std::size_t input_count = std::max({Sets::count...});

    template <Scalar T>
    struct State {
        Alternatives<StateOf<Sets, T>...> sets{};

        constexpr void step(std::size_t set, const Frame<T>& frame) {
            visit_alternative(sets, set, [&](auto& chosen) { feed(chosen, frame); });
        }

        /// A set's features, and then zeros.
        constexpr std::array<T, input_count> measure(std::size_t set, Heartbeat<T> beat) {
            beat.undo_high_pass = true;
            std::array<T, input_count> x{};
            visit_alternative(sets, set, [&](auto& chosen) {
                std::ranges::copy(chosen.measure(beat), x.begin());
            });
            return x;
        }
    };

    template <Scalar T>
        requires Regressor<R, T> && (FeatureSet<Sets, T> && ...)
    struct Model {
        static constexpr SectionId id{"IMPT", R::id, Sets::id...};

        std::uint32_t set;  ///< Its place in `Sets`.
        Standardizer<T, input_count> standardize;
        Pressures<typename R::template Model<T, input_count>> mmhg;

        constexpr void step(State<T>& state, const Frame<T>& frame) const {
            state.step(set, frame);
        }

        constexpr Pressures<T> estimate(State<T>& state, const Heartbeat<T>& beat) const {
            return from_features(state.measure(set, beat));
        }

        [[nodiscard]] constexpr Pressures<T> from_features(std::array<T, input_count> x) const {
            for (std::size_t i = 0; i < x.size(); ++i) x[i] = standardize.score(x[i], i);
            return {mmhg.systolic(x), mmhg.diastolic(x)};
        }

        [[nodiscard]] constexpr bool valid() const {
            return set < sizeof...(Sets) && is_valid(mmhg.systolic) && is_valid(mmhg.diastolic);
        }
    };
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
