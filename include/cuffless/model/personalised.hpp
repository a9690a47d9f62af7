#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <variant>

#include "cuffless/model/anchor.hpp"
#include "cuffless/model/packed.hpp"
#include "cuffless/model/regressor.hpp"

namespace cuffless {

/// An estimator or a member that shares its features, as `BeatRegression` and `TrendMember` do. Its
/// model splits `estimate` into `measure` and `from_features`, and shows its `Standardizer`.
template <class Free, class T>
concept Personalisable =
    FeatureSet<typename Free::Features, T> && Section<ModelOf<Free, T>> &&
    requires(const ModelOf<Free, T>& model, StateOf<Free, T>& state, const Frame<T>& frame,
             const Heartbeat<T>& beat, std::array<T, Free::Features::count>& features) {
        ModelOf<Free, T>::step(state, frame);
        features = model.measure(state, beat);
        model.from_features(state, features);
        model.standardize.scale(std::span(features));
    };

namespace detail {

template <class Model>
concept WorksInPieces = requires { typename Model::Pieces; };

template <class Model>
struct PiecesOf {
    using type = std::monostate;
};

template <WorksInPieces Model>
struct PiecesOf<Model> {
    using type = typename Model::Pieces;
};

template <class Pieces, class Vector>
struct PersonalisedWork {
    Vector features{};
    Pieces pieces{};
    bool followed = false;
};

template <Scalar T, class FreeState, std::size_t Count>
struct PersonalisedState : ReportsChangeSinceReading<T> {
    FreeState free;
    Anchor<T, Count> anchor;

    /// Makes the inputs in place, to spare a small stack. `x` starts with the scaled features.
    static constexpr void make_inputs(std::array<T, Count + 2>& x,
                                      const std::array<T, Count>& at_reading,
                                      Pressures<T> reading) {
        for (std::size_t i = 0; i < Count; ++i) x[i] -= at_reading[i];
        x[Count] = reading.systolic;
        x[Count + 1] = reading.diastolic;
    }

    /// Follows the features, and once there is a reading regresses the change since it.
    constexpr void follow(const std::array<T, Count>& features, const auto& free_standardize,
                          const Standardizer<T, Count + 2>& standardize, const auto& change) {
        std::array<T, Count + 2> x;
        const auto z = std::span(x).template first<Count>();
        std::ranges::copy(features, z.begin());
        free_standardize.scale(z);
        anchor.push(z, this->held_reading.phase);
        if (this->held_reading.phase == CuffPhase::none) return;
        make_inputs(x, anchor.at_reading(), this->held_reading.mmhg);
        standardize.scale(x);
        this->change_since_reading = change(x);
    }
};

template <class Free>
struct AsPersonalisable {
    using Policy = Free;

    template <class T>
    static constexpr bool fits = Personalisable<Free, T>;

    template <class T>
    struct Check : SectionCheck<Free, T> {
        static_assert(!HasSection<Free, T> || fits<T>,
                      "the first argument of Personalised needs a Model with a static step(), "
                      "measure(), from_features() and standardize, as BeatRegression has");
    };
};

}  // namespace detail

/// Kasbekar's personalised model, beside a calibration-free one.
///
/// Once there is a cuff reading, a second regressor takes the reading and the change of each
/// feature since then, and gives the change of pressure. The Monitor's `CuffCalibration` weighs it.
template <class Free, class R>
struct Personalised {
    static_assert(
        requires { typename Free::Features; },
        "the first argument of Personalised must name its feature set as Features, as "
        "BeatRegression does");

    using Parts = detail::Parts<detail::AsPersonalisable<Free>, detail::AsRegressor<R>>;
    using Features = typename Free::Features;
    static constexpr std::size_t input_count = Features::count + 2;

    template <Scalar T>
    using State = detail::PersonalisedState<T, StateOf<Free, T>, Features::count>;

    /// Turns the scaled features at the start of `x` into the second regressor's inputs.
    template <Scalar T>
    static constexpr void make_inputs(std::array<T, input_count>& x,
                                      const std::array<T, Features::count>& at_reading,
                                      Pressures<T> reading) {
        State<T>::make_inputs(x, at_reading, reading);
    }

    template <Scalar T>
        requires Personalisable<Free, T> && Regressor<R, T>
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
            state.follow(features, free.standardize, standardize, change);
            return free.from_features(state.free, features);
        }

        static constexpr bool resumable = detail::WorksInPieces<ModelOf<Free, T>>;
        using Work = detail::PersonalisedWork<typename detail::PiecesOf<ModelOf<Free, T>>::type,
                                              std::array<T, Features::count>>;

        constexpr void begin(State<T>& state, const Heartbeat<T>& beat, Work& work) const {
            work.features = free.measure(state.free, beat);
            work.followed = false;
            free.begin_pieces(state.free, work.pieces);
        }

        constexpr bool resume(State<T>& state, const Heartbeat<T>& /*beat*/, Work& work,
                              Pressures<Estimate<T>>& estimates) const {
            if (std::exchange(work.followed, true))
                return free.next_piece(state.free, work.features, work.pieces, estimates);
            state.follow(work.features, free.standardize, standardize, change);
            return false;
        }

        [[nodiscard]] constexpr bool valid() const {
            return detail::is_valid(free) && change.valid();
        }
    };
};

template <class Free, class R>
struct detail::Packed<Personalised<Free, R>> {
    using type = Personalised<PackedOf<Free>, R>;
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
