#pragma once

// From a fitted `float` model to the image that a device loads.

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>

#include "cuffless/core/dense.hpp"
#include "cuffless/host/detail/fields.hpp"
#include "cuffless/host/error.hpp"
#include "cuffless/host/image_writer.hpp"
#include "cuffless/model/packed.hpp"
#include "cuffless/monitor/monitor.hpp"

namespace cuffless::host {
namespace detail {

/// One struct, so that the overloads see each other in any order.
struct Convert {
    bool packed_exactly = true;  ///< False once a weight has not fitted a byte.

    template <std::floating_point Real>
    static void into(Real& to, float from) {
        if (!std::isfinite(from))
            throw InputError("the model holds a parameter that is not a number");
        to = from;
    }

    template <int F>
    static void into(Fixed<F>& to, float from) {
        const auto limit = static_cast<double>(Fixed<F>::highest());
        if (!(std::abs(double{from}) < limit)) {
            throw InputError(
                "the model does not fit fixed point: a parameter of {:g} is outside +-{:.0f}", from,
                limit);
        }
        to = Fixed<F>(from);
    }

    /// Each layer's weights get as many fraction bits as its largest one allows.
    template <int F, std::size_t Inputs, std::size_t Units>
    void into(Dense<Fixed<F>, Inputs, Units>& to, const Dense<float, Inputs, Units>& from) {
        constexpr int fewest = ScalarTraits<Fixed<F>>::fewest_weight_bits;
        const double limit = std::ldexp(32767, -fewest);
        double largest = 1e-9;
        for (const double weight : from.weights) {
            if (!(std::abs(weight) <= limit)) {
                throw InputError(
                    "the model does not fit fixed point: a weight of {:g} is outside +-{:.0f}",
                    weight, limit);
            }
            largest = std::max(largest, std::abs(weight));
        }
        to.weight_bits = std::min(std::ilogb(32767 / largest), 30);
        std::ranges::transform(from.weights, to.weights.begin(), [&](float weight) {
            return static_cast<std::int16_t>(std::lround(std::ldexp(weight, to.weight_bits)));
        });
        into(to.bias, from.bias);
    }

    /// The high byte of each 16-bit weight.
    template <int F, std::size_t Inputs, std::size_t Units>
    void into(Dense<Fixed<F>, Inputs, Units, std::int8_t>& to,
              const Dense<float, Inputs, Units>& from) {
        const auto wide = std::make_unique<Dense<Fixed<F>, Inputs, Units>>();
        into(*wide, from);
        to.bias = wide->bias;
        to.weight_bits = wide->weight_bits - 8;
        std::ranges::transform(wide->weights, to.weights.begin(),
                               [](int weight) { return static_cast<std::int8_t>(weight >> 8); });
        packed_exactly = packed_exactly && to.valid() &&
                         std::ranges::all_of(wide->weights, [](int w) { return w % 256 == 0; });
    }

    template <class To, class From, std::size_t N>
    void into(std::array<To, N>& to, const std::array<From, N>& from) {
        for (std::size_t i = 0; i < N; ++i) into(to[i], from[i]);
    }

    template <class To, class From>
    void into(To& to, const From& from) {
        if constexpr (std::is_scalar_v<From>) {
            to = from;
        } else {
            const auto targets = tie_fields(to);
            const auto sources = tie_fields(from);
            [&]<std::size_t... I>(std::index_sequence<I...>) {
                (into(std::get<I>(targets), std::get<I>(sources)), ...);
            }(std::make_index_sequence<std::tuple_size_v<decltype(sources)>>{});
        }
    }
};

template <class MonitorType, Scalar T>
struct Rebind;

template <Scalar From, class Front, class Cuff, class Fuser, class... Members, Scalar T>
struct Rebind<BasicMonitor<From, Front, Cuff, Fuser, Members...>, T> {
    using type = BasicMonitor<T, Front, Cuff, Fuser, Members...>;

    /// Its `Sections`, each as a pointer or as an `EitherModel`.
    using Held = std::tuple<const typename type::Header*, const Sensors*, const ModelOf<Cuff, T>*,
                            cuffless::detail::HeldModel<Members, T>...>;
};

}  // namespace detail

/// The same Monitor in another scalar.
template <class MonitorType, Scalar T>
using WithScalar = typename detail::Rebind<MonitorType, T>::type;

/// A block's parameters in another scalar. Throws if one does not fit.
template <class To, class From>
std::unique_ptr<To> convert_parameters(const From& from) {
    auto to = std::make_unique<To>();  // zeroes the padding too, so that images are reproducible
    detail::Convert().into(*to, from);
    return to;
}

namespace detail {

template <class To>
void add_converted(auto& writer, const To* /*type*/, const auto& from) {
    writer.add(*convert_parameters<To>(from));
}

/// Packed, if that changes no weight.
template <class To, class Packed>
void add_converted(auto& writer, cuffless::detail::EitherModel<To, Packed> type, const auto& from) {
    const auto packed = std::make_unique<Packed>();
    Convert conversion;
    conversion.into(*packed, from);
    if (conversion.packed_exactly) {
        writer.add(*packed);
    } else {
        add_converted(writer, type.plain, from);
    }
}

}  // namespace detail

/// The image for a Monitor, from a model that was fitted for the same Monitor in `float`.
template <class MonitorType>
Image convert(ImageBytes fitted) {
    using To = typename detail::Rebind<MonitorType, typename MonitorType::Value>::Held;
    using From = typename WithScalar<MonitorType, float>::Sections;
    ImageReader reader = value_or_throw(ImageReader::open(fitted));
    if (reader.scalar_format() != ScalarTraits<float>::format) {
        throw InputError("the model is already in fixed point; use the one that `fit` wrote");
    }
    ImageWriter<typename MonitorType::Value> writer;
    [&]<std::size_t... I>(std::index_sequence<I...>) {
        (detail::add_converted(writer, std::tuple_element_t<I, To>{},
                               *value_or_throw(reader.next<std::tuple_element_t<I, From>>())),
         ...);
    }(std::make_index_sequence<std::tuple_size_v<To>>{});
    const auto copy = [&]<class Target, class Source>(Target* /*type*/, Source* /*type*/) {
        if constexpr (Section<Source>) {
            if (const Source* section = value_or_throw(reader.find_optional<Source>()))
                writer.add(*convert_parameters<Target>(*section));
        }
    };
    using MoreTo = typename MonitorType::Supplements;
    using MoreFrom = typename WithScalar<MonitorType, float>::Supplements;
    [&]<std::size_t... I>(std::index_sequence<I...>) {
        (copy(std::add_pointer_t<std::tuple_element_t<I, MoreTo>>{},
              std::add_pointer_t<std::tuple_element_t<I, MoreFrom>>{}),
         ...);
    }(std::make_index_sequence<std::tuple_size_v<MoreTo>>{});
    if (const auto* record =
            value_or_throw(reader.find_optional<cuffless::detail::FrontEndRecord>()))
        writer.add(*record);
    return writer.finish(reader.version());
}

}  // namespace cuffless::host
