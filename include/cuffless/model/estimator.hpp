#pragma once
#include "cuffless/core/prologue.inc"

#include <concepts>
#include <variant>

#include "cuffless/beat/beat.hpp"
#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/beat/reading.hpp"
#include "cuffless/core/diagnostics.hpp"
#include "cuffless/core/image.hpp"
#include "cuffless/core/policy.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless {
namespace detail {

template <class Model, class State, Scalar T>
constexpr void step(const Model& model, State& state, const Frame<T>& frame) {
    if constexpr (requires { model.step(state, frame); }) model.step(state, frame);
}

template <class Model, class State, Scalar T>
    requires requires(const Model& m, State& s, const Heartbeat<T>& b) { m.estimate(s, b); }
constexpr auto estimate(const Model& model, State& state, const Heartbeat<T>& beat) {
    return model.estimate(state, beat);
}

template <class Model, Scalar T>
    requires requires(const Model& m, const Heartbeat<T>& b) { m.estimate(b); }
constexpr auto estimate(const Model& model, std::monostate& /*state*/, const Heartbeat<T>& beat) {
    return model.estimate(beat);
}

template <class Policy, class T, class Value>
concept Estimates =
    Section<ModelOf<Policy, T>> &&
    requires(const ModelOf<Policy, T>& model, StateOf<Policy, T>& state, const Heartbeat<T>& beat) {
        { detail::estimate(model, state, beat) } -> std::same_as<Pressures<Value>>;
    };

}  // namespace detail

/// Gives a good beat's pressures in mmHg. `E::Model<T>` is a `Section` with `estimate(beat)`.
///
/// One that remembers declares `E::State<T>`, and has `estimate(state, beat)` and, if it wants the
/// signals, `step(state, frame)`.
template <class E, class T>
concept Estimator = detail::Estimates<E, T, T>;

/// What a Monitor fuses: as an `Estimator`, but each pressure is an `Estimate`.
template <class M, class T>
concept Member = detail::Estimates<M, T, Estimate<T>>;

namespace detail {

/// A member may have `Supplement<T>`: parameters in an optional section, which older images lack.
/// If it is there, the Monitor passes each estimate through its `refine(state, beat, estimates)`.
template <class Policy, class T>
concept HasSupplement = Section<typename Policy::template Supplement<T>>;

template <class Policy, class T>
struct SupplementOfPolicy {
    using type = std::monostate;
};

template <class Policy, class T>
    requires HasSupplement<Policy, T>
struct SupplementOfPolicy<Policy, T> {
    using type = typename Policy::template Supplement<T>;
};

template <class Policy, class T>
using SupplementOf = typename SupplementOfPolicy<Policy, T>::type;

}  // namespace detail

/// A state derives from this to have the Monitor report a mean pressure of the estimator's own.
template <Scalar T>
struct ReportsMeanPressure {
    T mean_pressure{};  ///< In mmHg; `estimate` sets it at each beat.
};

/// A state derives from this to offer the `CuffCalibration` its own estimate of the change of
/// pressure since the cuff reading.
template <Scalar T>
struct ReportsChangeSinceReading {
    Pressures<T> change_since_reading{};    ///< In mmHg; `estimate` sets it at each beat.
    detail::HeldReading<T> held_reading{};  ///< The Monitor sets it before `estimate`.
};

namespace detail {

/// A member's model that can work in pieces, for `Paced`. `begin(state, beat, work)` takes what
/// must be taken before the next frame, and `resume(state, beat, work, estimates)` does one piece
/// and is true after the last.
template <class Model>
concept Resumable = requires { typename Model::Work; } && Model::resumable;

template <class Model, bool InPieces>
struct WorkOfModel {
    using type = std::monostate;
};

template <Resumable Model>
struct WorkOfModel<Model, true> {
    using type = typename Model::Work;
};

template <class Model, class State>
concept GivesWaveform = requires(const Model& model, const State& state) { model.waveform(state); };

template <class Policy, class T>
concept HasWaveform = GivesWaveform<ModelOf<Policy, T>, StateOf<Policy, T>>;

// The first release had no base classes, so a field of the same name still counts.
template <class State, class T>
concept HasMeanPressure = std::derived_from<State, ReportsMeanPressure<T>> ||
                          requires(State& state) { state.mean_pressure; };

template <class State, class T>
concept HasChangeSinceReading = std::derived_from<State, ReportsChangeSinceReading<T>> ||
                                requires(State& state) { state.change_since_reading; };

template <class Policy, class T>
concept HasModel = requires { typename ModelOf<Policy, T>; };

template <class Policy, class T>
concept HasSection = HasModel<Policy, T> && Section<ModelOf<Policy, T>>;

template <class Policy, class T>
concept HasModelId = HasModel<Policy, T> && HasId<ModelOf<Policy, T>>;

/// What estimators, members and intervals have in common.
template <class Policy, class T>
struct SectionCheck {
    static_assert(
        HasModel<Policy, T>,
        "a policy keeps its parameters in a nested template <cuffless::Scalar T> struct Model");
    static_assert(!HasModel<Policy, T> || HasModelId<Policy, T>,
                  "give the policy's Model a name for the model image: static constexpr "
                  "cuffless::SectionId id{\"ABCD\"};");
    static_assert(!HasModelId<Policy, T> || HasSection<Policy, T>,
                  "a Model is read in place from the image: keep only numbers and std::arrays in "
                  "it, and make its id a static constexpr cuffless::SectionId");
};

template <class Policy, class T>
    requires HasFaultyPart<Policy, T>
struct SectionCheck<Policy, T> : Policy::Parts::template Check<T> {};

template <class E>
struct AsEstimator {
    using Policy = E;

    template <class T>
    static constexpr bool fits = Estimator<E, T>;

    template <class T>
    struct Check : SectionCheck<E, T> {
        static_assert(
            !Member<E, T>,
            "this policy has an interval already: give it to the Monitor without WithInterval");
        static_assert(!HasSection<E, T> || Member<E, T> || fits<T>,
                      "an estimator's Model needs Pressures<T> estimate(const Heartbeat<T>&) "
                      "const, or estimate(State<T>&, const Heartbeat<T>&) const if it has a State");
    };
};

template <class M>
struct AsMember {
    using Policy = M;

    template <class T>
    static constexpr bool fits = Member<M, T>;

    template <class T>
    struct Check : SectionCheck<M, T> {
        static_assert(!Estimator<M, T>,
                      "an estimator has no interval: give the Monitor WithInterval<YourEstimator, "
                      "ConstantInterval>");
        static_assert(
            !HasSection<M, T> || Estimator<M, T> || fits<T>,
            "a member's Model needs a const estimate() that returns Pressures<Estimate<T>>");
    };
};

}  // namespace detail

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
