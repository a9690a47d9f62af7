#pragma once
#include "cuffless/core/prologue.inc"

#include <array>
#include <cstddef>

#include "cuffless/model/estimator.hpp"
#include "cuffless/model/packed.hpp"
#include "cuffless/signal/warm_up.hpp"
#include "cuffless/track/trend.hpp"

namespace cuffless::detail {

/// A member with a second opinion: a tracker's few features, on lines that start from the
/// population's prior. The two are averaged, and the interval widens as they disagree.
///
/// The second opinion is a supplement, so an image without it gives what `Inner` alone gives.
template <class Inner, class Features>
struct Guided {
    using Parts = detail::Parts<AsMember<Inner>, AsFeatureSet<Features>>;
    static constexpr std::size_t count = Features::count;

    /// The weight of the second opinion.
    static constexpr double share = 0.35;

    template <Scalar T>
    struct State : StateOf<Inner, T> {
        StateOf<Features, T> guide_features;
        FeatureTrend<T, Features> guide_trend;
        Pressures<T> disagreement{};
        Pressures<T> excursion{};
        WarmUp<16> guide_warm_up;
    };

    template <Scalar T>
    using Model = ModelOf<Inner, T>;

    template <Scalar T>
    struct Supplement {
        static constexpr SectionId id{"GUID", Features::id};

        Prior<T, Features> lines;
        std::array<T, count> centre;  ///< The features' means in the calibration.
        std::array<T, count> weight;
        Pressures<T> intercept_mmhg;
        Pressures<T> mean_mmhg;        ///< Of the calibration.
        Pressures<T> excursion_error;  ///< As a share of the distance from that mean.

        /// `on_input(i, change, residual, lagged)` lets a fit see what feature i gives the lines.
        constexpr Pressures<T> opinion(State<T>& state, const Heartbeat<T>& beat,
                                       auto&& on_input) const {
            const auto x = state.guide_features.measure(beat);
            if (state.guide_warm_up.count() == 0) state.guide_trend.start_at(centre, x);
            state.guide_warm_up.advance();
            Pressures<T> mmhg = intercept_mmhg;
            const auto step = state.guide_trend.push(
                lines, x, [&](std::size_t i, T /*departure*/, T residual, T lagged) {
                    const T change = limit_change(state.guide_trend.trend[i] * weight[i]);
                    on_input(i, change, residual, lagged);
                    for (std::size_t p = 0; p < 2; ++p)
                        mmhg[p] += lines.features[i].slope[p] * change;
                });
            return {mmhg[0] + step.residual_mmhg[0], mmhg[1] + step.residual_mmhg[1]};
        }

        constexpr void refine(State<T>& state, const Heartbeat<T>& beat,
                              Pressures<Estimate<T>>& estimates) const {
            blend(state, opinion(state, beat, [](auto...) {}), estimates);
        }

        /// Errors are also larger while the estimate is far from the calibration's mean.
        constexpr void blend(State<T>& state, Pressures<T> second,
                             Pressures<Estimate<T>>& estimates) const {
            const T recent = state.guide_warm_up.template weight<T>();
            for (std::size_t p = 0; p < 2; ++p) {
                Estimate<T>& e = estimates[p];
                state.disagreement[p] =
                    lerp(state.disagreement[p], abs(second[p] - e.value), recent);
                e.value = lerp(e.value, second[p], literal<T>(share));
                state.excursion[p] = lerp(state.excursion[p], e.value - mean_mmhg[p], recent);
                e.sd = in_quadrature(e.sd, in_quadrature(literal<T>(0.7) * state.disagreement[p],
                                                         excursion_error[p] * state.excursion[p]));
            }
        }

        [[nodiscard]] constexpr bool valid() const { return lines.valid(); }
    };
};

template <class Inner, class Features>
struct Packed<Guided<Inner, Features>> {
    using type = Guided<PackedOf<Inner>, Features>;
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
