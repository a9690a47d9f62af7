#pragma once

// The presets by name, for choosing one at run time.

#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "cuffless/host/error.hpp"
#include "cuffless/monitor/presets.hpp"

namespace cuffless::host {

template <template <class, int> class Preset>
struct Method {
    template <Scalar T>
    using MonitorType = Preset<T, analysis_rate_hz>;

    static constexpr bool uses_ecg = MonitorType<float>::FrontEndPolicy::uses_ecg;

    std::string_view name;
    std::string_view type_name;
};

template <class AnyMethod, Scalar T>
using MonitorOf = typename AnyMethod::template MonitorType<T>;

inline constexpr std::tuple methods{
    Method<MeanMonitor>{"mean", "MeanMonitor"},       Method<PatMonitor>{"pat", "PatMonitor"},
    Method<NarxMonitor>{"narx", "NarxMonitor"},       Method<AnnMonitor>{"ann", "AnnMonitor"},
    Method<FusionMonitor>{"fusion", "FusionMonitor"}, Method<GprMonitor>{"gpr", "GprMonitor"},
    Method<WfdMonitor>{"wfd", "WfdMonitor"},
};

inline std::vector<std::string> method_names() {
    return std::apply([](auto... method) { return std::vector{std::string(method.name)...}; },
                      methods);
}

/// Calls `visit(method)` for the method of that name.
void with_method(std::string_view name, auto visit) {
    const auto attempt = [&](auto method) {
        if (method.name == name) visit(method);
        return method.name == name;
    };
    if (!std::apply([&](auto... method) { return (attempt(method) || ...); }, methods)) {
        throw InputError("there is no method '{}'; there are {}", name,
                         fmt::join(method_names(), ", "));
    }
}

/// The name of the method whose Monitor opens an image, in `float` or `Q16`.
inline std::string_view method_of(ImageBytes image) {
    const bool fixed =
        value_or_throw(ImageReader::open(image)).scalar_format() != ScalarTraits<float>::format;
    std::string_view found;
    const auto attempt = [&]<class M>(M method) {
        const auto loaded = fixed ? std::make_unique<MonitorOf<M, Q16>>()->load(image)
                                  : std::make_unique<MonitorOf<M, float>>()->load(image);
        if (loaded) found = method.name;
        if (!loaded && loaded.error() != Error::wrong_shape) value_or_throw(loaded);
    };
    std::apply([&](auto... method) { (attempt(method), ...); }, methods);
    if (found.empty()) throw InputError("the model is for a Monitor that is none of the presets");
    return found;
}

}  // namespace cuffless::host
