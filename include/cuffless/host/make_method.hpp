#pragma once

#include <memory>
#include <string>
#include <utility>

#include "cuffless/host/fit/fit.hpp"
#include "cuffless/host/method.hpp"
#include "cuffless/host/open_monitor.hpp"

namespace cuffless::host {
namespace detail {

template <class MonitorType, bool AlsoFixed>
decltype(Method::open) opener_of(const std::string& type_name) {
    using InFixed = std::conditional_t<AlsoFixed, WithScalar<MonitorType, Q16>, MonitorType>;
    return [=](ImageBytes model, Arithmetic arithmetic,
               double rate_hz) -> std::unique_ptr<AnyMonitor> {
        const Result<> loaded = arithmetic_of(model) == Arithmetic::fixed
                                    ? std::make_unique<InFixed>()->load(model)
                                    : std::make_unique<MonitorType>()->load(model);
        if (!loaded && loaded.error() == Error::wrong_shape) return nullptr;
        value_or_throw(loaded);
        if (arithmetic == Arithmetic::floating)
            return open_monitor<MonitorType>(model, rate_hz, type_name);
        if (!AlsoFixed) throw InputError("this method was built without fixed point");
        return open_monitor<InFixed>(model, rate_hz, type_name);
    };
}

}  // namespace detail

/// The `Method` of a `float` Monitor. With `AlsoFixed` it runs in `Q16` too, and takes longer to
/// compile. `type_name` is the name of a preset, for `export` to write.
template <class MonitorType, bool AlsoFixed = false>
Method make_method(std::string name, const std::string& type_name = {}) {
    return {std::move(name), MonitorType::FrontEndPolicy::uses_ecg, fit<MonitorType>,
            detail::opener_of<MonitorType, AlsoFixed>(type_name)};
}

}  // namespace cuffless::host
