#pragma once
#include "cuffless/core/prologue.inc"

// Turns the usual mistakes in composing policies into one compiler error that says what to do.
//
// Beside each concept stands a role, such as `AsEstimator<E>`, whose `Check<T>` asserts the
// concept's parts one by one. A policy that is made of others lists their roles as its `Parts`.

#include <concepts>
#include <type_traits>

#include "cuffless/core/image.hpp"

namespace cuffless::detail {

/// Instantiates a check, and so its assertions.
template <class Check>
inline constexpr bool checked = sizeof(Check) > 0;  // NOLINT(bugprone-sizeof-expression)

template <class Policy>
concept HasId = requires {
    { Policy::id } -> std::convertible_to<SectionId>;
};

/// A policy that is of no use without an ECG says so with `static constexpr bool needs_ecg`.
template <class Policy>
concept NeedsEcg = Policy::needs_ecg || Policy::Parts::any_needs_ecg;

/// One that heeds `Heartbeat::undo_high_pass` says so in the same way.
template <class Policy>
concept UndoesHighPass = Policy::undoes_high_pass || Policy::Parts::any_undoes_high_pass;

template <class... Roles>
struct Parts {
    static constexpr bool any_needs_ecg = (NeedsEcg<typename Roles::Policy> || ...);
    static constexpr bool any_undoes_high_pass = (UndoesHighPass<typename Roles::Policy> || ...);

    template <class T>
    static constexpr bool all_fit = (Roles::template fits<T> && ...);

    /// Only a part that does not meet its concept is checked.
    template <class T>
    struct Check {
        static_assert((checked<std::conditional_t<Roles::template fits<T>, int,
                                                  typename Roles::template Check<T>>> &&
                       ...));
    };
};

/// Whether the fault lies in one of a policy's parts, rather than in the policy itself.
template <class Policy, class T>
concept HasFaultyPart = requires { requires !Policy::Parts::template all_fit<T>; };

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
