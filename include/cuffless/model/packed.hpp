#pragma once
#include "cuffless/core/prologue.inc"

// A member's fixed-point model may have a second, packed layout, with a byte for each weight. An
// image holds it only if no weight changes, so both layouts give the same bits.

#include <concepts>
#include <type_traits>

#include "cuffless/model/estimator.hpp"

namespace cuffless::detail {

/// The policy whose `Model` is the packed layout. It has the same state, and the same `step`, which
/// is static.
template <class Policy>
struct Packed {
    using type = Policy;
};

template <class Policy>
using PackedOf = typename Packed<Policy>::type;

/// Whichever layout an image holds. It stands where a pointer to the model would.
template <class Model, class PackedModel>
struct EitherModel {
    const Model* plain = nullptr;
    const PackedModel* packed = nullptr;

    static constexpr bool resumable = Resumable<Model>;
    using Work = typename WorkOfModel<Model, true>::type;

    constexpr const EitherModel& operator*() const { return *this; }

    static constexpr void step(auto& state, const auto& frame) { Model::step(state, frame); }

    constexpr auto estimate(auto& state, const auto& beat) const {
        return plain != nullptr ? plain->estimate(state, beat) : packed->estimate(state, beat);
    }

    constexpr void begin(auto& state, const auto& beat, Work& work) const {
        plain != nullptr ? plain->begin(state, beat, work) : packed->begin(state, beat, work);
    }

    constexpr bool resume(auto& state, const auto& beat, Work& work, auto& estimates) const {
        return plain != nullptr ? plain->resume(state, beat, work, estimates)
                                : packed->resume(state, beat, work, estimates);
    }
};

/// How a Monitor holds a member's model.
template <class Member, class T>
using HeldModel = std::conditional_t<is_fixed<T> && !std::same_as<Member, PackedOf<Member>>,
                                     EitherModel<ModelOf<Member, T>, ModelOf<PackedOf<Member>, T>>,
                                     const ModelOf<Member, T>*>;

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
