#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include "cuffless/core/math.hpp"
#include "cuffless/features/feature_set.hpp"
#include "cuffless/model/estimator.hpp"
#include "cuffless/model/gaussian_sum.hpp"
#include "cuffless/model/packed.hpp"
#include "cuffless/model/standardizer.hpp"
#include "cuffless/signal/warm_up.hpp"

namespace cuffless {
namespace detail {

/// How much an estimate has lately swung from beat to beat. Errors are larger while it does.
template <Scalar T>
class BeatToBeatVariation {
public:
    /// In mmHg.
    constexpr T push(T mmhg) {
        warm_up_.advance();
        trend_ = lerp(trend_, mmhg, warm_up_.weight<T>(8));
        mean_deviation_ = lerp(mean_deviation_, abs(mmhg - trend_), warm_up_.weight<T>());
        return mean_deviation_;
    }

private:
    T trend_{};
    T mean_deviation_{};
    WarmUp<16> warm_up_;
};

/// An SD as four parts in quadrature. Each field is the SD, in mmHg, for one unit of its cause.
template <Scalar T>
struct ErrorBudget {
    T constant;
    T of_novelty;
    T of_swing;
    T of_drift;

    [[nodiscard]] constexpr T sd(T novelty, T swing, T drift) const {
        return in_quadrature(in_quadrature(constant, of_novelty * novelty),
                             in_quadrature(of_swing * swing, of_drift * drift));
    }
};

/// All of a `TrendMember` that does not depend on how its centres are stored, so that firmware
/// holds one copy for both layouts.
template <class Key, class Rest, std::size_t... Spans>
struct TrendBase {
    using Parts = detail::Parts<AsFeatureSet<Key>, AsFeatureSet<Rest>>;

    using Features = WithTrend<Joined<Key, Rest>, Spans...>;
    static constexpr std::size_t input_count = Features::count;

    template <Scalar T>
    struct Inputs {
        Activations<T, input_count> x;
        T novelty;  ///< The root mean square of the features, in SDs of the calibration.
    };

    template <Scalar T>
    struct State {
        StateOf<Features, T> features;
        Pressures<BeatToBeatVariation<T>> variation;
        std::int32_t worn_ticks = 0;
    };

protected:
    template <Scalar T>
    struct Progress {
        Inputs<T> in;
        Pressures<typename ScalarTraits<T>::Accumulator> kernel_sums;
        std::size_t done;
        std::int32_t worn_ticks;
    };

    /// The regression sees no further than 3 SDs, so that it cannot run away; novelty does.
    template <Scalar T>
    static constexpr Inputs<T> make_inputs(const Standardizer<T, input_count>& standardize,
                                           const std::array<T, input_count>& features) {
        using Traits = ScalarTraits<T>;
        constexpr std::size_t per_span = Key::count + Rest::count;
        Inputs<T> in;
        typename Traits::Accumulator squares{};
        for (std::size_t first = 0; first < input_count; first += per_span) {
            for (std::size_t k = 0; k < per_span; ++k) {
                const T z =
                    std::clamp(standardize.score(features[first + k], first + k), T(-16), T(16));
                const T near = std::clamp(z, T(-3), T(3));
                squares += Traits::product(z, z);
                in.x[first + k] =
                    Traits::activation(k < Key::count ? near : near * literal<T>(0.5));
            }
        }
        in.novelty = Traits::root_mean(squares, input_count);
        return in;
    }

    /// Adds the linear part to the kernel's, and brings the sum to mmHg.
    template <Scalar T>
    static Pressures<T> add_line(Pressures<T> sums, const Dense<T, input_count, 2>& linear,
                                 Pressures<T> scale_mmhg, const Activations<T, input_count>& x) {
        Kernels::each_unit(
            linear, x, [&](std::size_t p, T unit) { sums[p] = scale_mmhg[p] * (sums[p] + unit); });
        return sums;
    }

    template <Scalar T>
    static Pressures<Estimate<T>> add_errors(State<T>& state,
                                             const Pressures<ErrorBudget<T>>& errors,
                                             Pressures<T> mmhg, T novelty, bool outlier,
                                             std::int32_t worn_ticks, T span_minutes) {
        // A calibration shows no drift much slower than its own length. Past that, each doubling
        // of the time worn adds the same variance, up to three weeks.
        const T worn_minutes = ScalarTraits<T>::ratio(worn_ticks, 60 * analysis_rate_hz);
        const T drift = worn_minutes > span_minutes && span_minutes > T{}
                            ? sqrt(log(worn_minutes / span_minutes))
                            : T{};
        Pressures<Estimate<T>> estimates{};
        for (std::size_t p = 0; p < mmhg.size(); ++p) {
            const T swing = state.variation[p].push(mmhg[p]);
            estimates[p] = {mmhg[p], errors[p].sd(novelty, swing, drift), outlier};
        }
        return estimates;
    }
};

template <class Base, std::size_t Centres, bool InBytes>
struct BasicTrendMember : Base {
    using Base::input_count;
    using typename Base::Features;

    template <Scalar T>
    struct Regression {
        using Weight = std::conditional_t<InBytes, std::int8_t, typename ScalarTraits<T>::Weight>;

        GaussianSum<T, input_count, Centres, Weight> kernel;  ///< With the systolic weights.
        std::array<T, Centres> diastolic_weights;
        Dense<T, input_count, 2> linear;
        Pressures<T> scale_mmhg;

        Pressures<T> operator()(const Activations<T, input_count>& x) const {
            std::array<T, Centres> gaussians;
            kernel.gaussians(x, 0, gaussians);
            return (*this)(x, gaussians);
        }

        Pressures<T> operator()(const Activations<T, input_count>& x,
                                const std::array<T, Centres>& gaussians) const {
            return Base::add_line(
                {dot<T>(kernel.weights, gaussians), dot<T>(diastolic_weights, gaussians)}, linear,
                scale_mmhg, x);
        }
    };

    template <Scalar T>
        requires FeatureSet<Features, T>
    struct Model {
        static constexpr SectionId id{InBytes ? "TRM8" : "TRMB", Features::id, Centres};

        Standardizer<T, input_count> standardize;
        Regression<T> regression;
        Pressures<ErrorBudget<T>> errors;
        T outlier_novelty;
        T span_minutes;  ///< The time worn from which the drift counts.

        static constexpr void step(StateOf<Base, T>& state, const Frame<T>& frame) {
            constexpr auto three_weeks = static_cast<std::int32_t>(ticks(21 * 24 * 3600));
            state.worn_ticks = std::min(state.worn_ticks + 1, three_weeks);
            feed(state.features, frame);
        }

        static constexpr auto measure(StateOf<Base, T>& state, const Heartbeat<T>& beat) {
            return state.features.measure(beat);
        }

        Pressures<Estimate<T>> estimate(StateOf<Base, T>& state, const Heartbeat<T>& beat) const {
            return from_features(state, measure(state, beat));
        }

#ifdef __OPTIMIZE_SIZE__  // or its arrays stay on the stack while the features are measured
        [[gnu::noinline]]
#endif
        Pressures<Estimate<T>> from_features(StateOf<Base, T>& state,
                                             const std::array<T, input_count>& features) const {
            const auto in = inputs(features);
            return with_errors(state, regression(in.x), in.novelty, state.worn_ticks);
        }

        /// `from_features` in pieces: the inputs, then a third of the centres at a time.
        using Pieces = typename Base::template Progress<T>;

        static constexpr void begin_pieces(const StateOf<Base, T>& state, Pieces& pieces) {
            pieces.kernel_sums = {};
            pieces.done = 0;
            pieces.worn_ticks = state.worn_ticks;
        }

        bool next_piece(StateOf<Base, T>& state, const std::array<T, input_count>& features,
                        Pieces& pieces, Pressures<Estimate<T>>& estimates) const {
            using Traits = ScalarTraits<T>;
            constexpr std::size_t third = (Centres + 2) / 3;
            const std::size_t piece = pieces.done++;
            auto& [systolic, diastolic] = pieces.kernel_sums;
            if (piece == 0) {
                pieces.in = inputs(features);
            } else if (std::size_t c = (piece - 1) * third; c < Centres) {
                std::array<T, third> room;
                const std::span<T> gaussians(room.data(), std::min(third, Centres - c));
                regression.kernel.gaussians(pieces.in.x, c, gaussians);
                for (const T gaussian : gaussians) {
                    systolic += Traits::product(regression.kernel.weights[c], gaussian);
                    diastolic += Traits::product(regression.diastolic_weights[c++], gaussian);
                }
            } else {
                const Pressures<T> mmhg =
                    Base::add_line({Traits::mean(systolic, 1), Traits::mean(diastolic, 1)},
                                   regression.linear, regression.scale_mmhg, pieces.in.x);
                estimates = with_errors(state, mmhg, pieces.in.novelty, pieces.worn_ticks);
                return true;
            }
            return false;
        }

        [[nodiscard]] constexpr auto inputs(const std::array<T, input_count>& features) const {
            return Base::make_inputs(standardize, features);
        }

        [[nodiscard]] constexpr bool valid() const {
            return regression.kernel.valid() && regression.linear.valid();
        }

    private:
        Pressures<Estimate<T>> with_errors(StateOf<Base, T>& state, Pressures<T> mmhg, T novelty,
                                           std::int32_t worn_ticks) const {
            return Base::add_errors(state, errors, mmhg, novelty, novelty > outlier_novelty,
                                    worn_ticks, span_minutes);
        }
    };
};

}  // namespace detail

/// The member behind `auto`: kernel ridge regression on a beat's features and on their means over
/// `Spans` beats, with an interval that widens as they leave what the calibration showed.
///
/// The few `Key` features count twice as much as each of the many `Rest`.
template <class Key, class Rest, std::size_t Centres, std::size_t... Spans>
struct TrendMember
    : detail::BasicTrendMember<detail::TrendBase<Key, Rest, Spans...>, Centres, false> {};

template <class Key, class Rest, std::size_t Centres, std::size_t... Spans>
struct detail::Packed<TrendMember<Key, Rest, Centres, Spans...>> {
    using type = BasicTrendMember<TrendBase<Key, Rest, Spans...>, Centres, true>;
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
