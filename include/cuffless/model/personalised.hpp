#pragma once

#include <array>
#include <cstddef>

#include "cuffless/model/anchor.hpp"
#include "cuffless/model/regressor.hpp"

namespace cuffless {

/// Kasbekar's personalised model, beside a calibration-free one (`BeatRegression`, `TrendMember`).
///
/// Once there is a cuff reading, a second regressor takes the reading and the change of each
/// feature since then, and gives the change of pressure. The Monitor's `CuffCalibration` weighs it.
template <class Free, class R>
struct Personalised {
    using Features = typename Free::Features;
    static constexpr std::size_t input_count = Features::count + 2;

    template <Scalar T>
    static constexpr std::array<T, input_count> inputs(const std::array<T, Features::count>& now,
                                                       const std::array<T, Features::count>& then,
                                                       Pressures<T> reading) {
        std::array<T, input_count> x{reading.systolic, reading.diastolic};
        for (std::size_t i = 0; i < now.size(); ++i) x[2 + i] = now[i] - then[i];
        return x;
    }

    template <Scalar T>
    struct State {
        StateOf<Free, T> free;
        detail::Anchor<T, Features::count> anchor;
        Pressures<T> change_since_reading{};
    };

    template <Scalar T>
        requires Regressor<R, T>
    struct Model {
        static constexpr SectionId id{"PERS", ModelOf<Free, T>::id, R::id};

        ModelOf<Free, T> free;
        Standardizer<T, input_count> standardize;
        detail::PressureRegressors<T, R, input_count> change;

        static constexpr void step(State<T>& state, const Frame<T>& frame) {
            ModelOf<Free, T>::step(state.free, frame);
        }

        constexpr auto estimate(State<T>& state, const Heartbeat<T>& beat) const {
            const auto features = free.measure(state.free, beat);
            follow(state, beat, free.standardize.scaled(features));
            return free.from_features(state.free, features);
        }

        [[nodiscard]] constexpr bool valid() const { return free.valid() && change.valid(); }

    private:
        constexpr void follow(State<T>& state, const Heartbeat<T>& beat,
                              const std::array<T, Features::count>& z) const {
            state.anchor.push(z, beat.cuff_phase);
            if (beat.cuff_phase == CuffPhase::none) return;
            state.change_since_reading =
                change(standardize.scaled(inputs(z, state.anchor.at_reading(), beat.cuff_reading)));
        }
    };
};

}  // namespace cuffless
