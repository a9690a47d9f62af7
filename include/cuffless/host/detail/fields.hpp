#pragma once

// The fields of a plain struct, so that a model needs no code of its own to change scalar.

#include <concepts>
#include <cstddef>
#include <tuple>
#include <type_traits>

namespace cuffless::host::detail {

struct AnyField {
    template <class Field>
    operator Field() const;
};

template <class Struct, class... Fields>
consteval std::size_t field_count() {
    if constexpr (requires { Struct{Fields{}..., AnyField{}}; }) {
        return field_count<Struct, Fields..., AnyField>();
    } else {
        return sizeof...(Fields);
    }
}

template <class Struct>
auto tie_fields(Struct& s) {
    constexpr std::size_t count = field_count<std::remove_const_t<Struct>>();
    static_assert(count >= 1 && count <= 6,
                  "a model is an aggregate of one to six fields; nest any more");
    if constexpr (count == 1) {
        auto& [a] = s;
        return std::tie(a);
    } else if constexpr (count == 2) {
        auto& [a, b] = s;
        return std::tie(a, b);
    } else if constexpr (count == 3) {
        auto& [a, b, c] = s;
        return std::tie(a, b, c);
    } else if constexpr (count == 4) {
        auto& [a, b, c, d] = s;
        return std::tie(a, b, c, d);
    } else if constexpr (count == 5) {
        auto& [a, b, c, d, e] = s;
        return std::tie(a, b, c, d, e);
    } else {
        auto& [a, b, c, d, e, f] = s;
        return std::tie(a, b, c, d, e, f);
    }
}

/// A model that only adds functions to a base names that base as its `Fields`.
template <class Struct>
    requires std::derived_from<Struct, typename Struct::Fields> &&
             (!std::same_as<std::remove_const_t<Struct>, typename Struct::Fields>)
auto tie_fields(Struct& s) {
    using Fields = typename Struct::Fields;
    static_assert(sizeof(Struct) == sizeof(Fields), "a model that names its Fields adds none");
    return tie_fields(
        static_cast<std::conditional_t<std::is_const_v<Struct>, const Fields, Fields>&>(s));
}

}  // namespace cuffless::host::detail
