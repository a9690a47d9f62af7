#pragma once

#include <concepts>
#include <variant>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/core/image.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless {
namespace detail {

template <class Policy, class T>
struct StateOfPolicy {
    using type = std::monostate;
};

template <class Policy, class T>
    requires requires { typename Policy::template State<T>; }
struct StateOfPolicy<Policy, T> {
    using type = typename Policy::template State<T>;
};

}  // namespace detail

/// A policy's read-only parameters.
template <class Policy, class T>
using ModelOf = typename Policy::template Model<T>;

/// A policy's running state; empty if it declares none.
template <class Policy, class T>
using StateOf = typename detail::StateOfPolicy<Policy, T>::type;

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
/// signals, `step(state, frame)`. If it keeps `state.mean_pressure`, the Monitor reports that.
template <class E, class T>
concept Estimator = detail::Estimates<E, T, T>;

}  // namespace cuffless
