#pragma once

// An image's rows of weights are neither aligned nor padded, which slows vector loads. A desktop
// has RAM for a copy whose rows are, so `open_monitor` runs a NARX on one.

#include <algorithm>
#include <array>
#include <cstddef>

#include "cuffless/core/kernels.hpp"
#include "cuffless/core/lane_loops.hpp"
#include "cuffless/model/narx.hpp"
#include "cuffless/monitor/monitor.hpp"

namespace cuffless::host::detail {

/// The Monitor or policy to run in the place of this one. It takes the same image.
template <class Policy>
struct WithPadding {
    using type = Policy;
};

#ifdef CUFFLESS_VECTOR_KERNELS

/// A copy of an `Mlp` in `float`, which gives its output to within rounding.
template <std::size_t Inputs>
class PaddedMlp {
public:
    /// Padding more than a fifth of the units would cost more than it gains.
    static constexpr bool suits(std::size_t units) {
        return units <= Row::most_units && 5 * units > 4 * Row::most_units;
    }

    template <std::size_t Units>
        requires(suits(Units))
    void assign(const Mlp<float, Inputs, Units>& network) {
        std::ranges::copy(network.hidden.bias, rows_.front().units.begin());
        for (std::size_t i = 0; i < Inputs; ++i)
            std::copy_n(&network.hidden.weights[i * Units], Units, rows_[i + 1].units.begin());
        std::ranges::copy(network.output.weights, rows_.back().units.begin());
        output_bias_ = network.output.bias[0];
    }

    float operator()(const std::array<float, Inputs>& x) const {
        return output_bias_ + cuffless::detail::VectorLoops::padded_network(x, rows_.data());
    }

private:
    using Row = cuffless::detail::PaddedRow;

    std::array<Row, Inputs + 2> rows_{};
    float output_bias_ = 0;
};

/// Keeps the copy in its state, and makes it at the first step after each `load` or `reset`.
template <class Plain>
struct PaddedNarx : Plain {
    template <Scalar T>
    struct State : StateOf<Plain, T> {
        PaddedMlp<Plain::input_count> network;
        bool copied = false;
    };

    template <Scalar T>
    struct Model : ModelOf<Plain, T> {
        void step(State<T>& state, const Frame<T>& frame) const {
            if (!state.copied) state.network.assign(this->network);
            state.copied = true;
            if (state.take(frame)) state.wave.push(state.network(state.inputs()));
        }
    };
};

template <std::size_t Delays, std::size_t Hidden, std::size_t Members, NarxInputs Inputs, class I>
    requires(PaddedMlp<1>::suits(Hidden* Members))
struct WithPadding<WithInterval<Narx<Delays, Hidden, Members, Inputs, 1>, I>> {
    using type = WithInterval<PaddedNarx<Narx<Delays, Hidden, Members, Inputs, 1>>, I>;
};

template <class Front, class Cuff, class Fuser, class... Members>
struct WithPadding<BasicMonitor<float, Front, Cuff, Fuser, Members...>> {
    using type = BasicMonitor<float, Front, Cuff, Fuser, typename WithPadding<Members>::type...>;
};

#endif

}  // namespace cuffless::host::detail
