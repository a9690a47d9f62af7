#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/fit/trainers.hpp"
#include "cuffless/host/jobs/methods.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/presets/all.hpp"
#include "cuffless/presets/imported.hpp"

namespace cuffless::host::detail {

inline void add_method(std::vector<Method>& list, Method method) {
    if (list.empty() || list.back().name != method.name) {
        list.push_back(std::move(method));
    } else {
        list.back() = with_or_without_ecg(list.back(), method);
    }
}

template <class Front, class Features>
methods::NamedFeatures named_features(const char* name) {
    return {name, Front::uses_ecg, Features::names, extract_features<Front, Features>};
}

}  // namespace cuffless::host::detail

namespace cuffless::host::methods {

const std::vector<Method>& all() {
    static const auto list = [] {
        std::vector<Method> found;
        cuffless::detail::for_each_preset([&]<class Preset>(Preset preset) {
            using Monitor = typename Preset::template Monitor<float>;
            detail::add_method(found, make_method<Monitor, true>(preset.method, preset.type_name));
        });
        return found;
    }();
    return list;
}

std::vector<std::string> names() {
    std::vector<std::string> found(all().size());
    std::ranges::transform(all(), found.begin(), &Method::name);
    return found;
}

const Method& named(std::string_view name) {
    const auto found = std::ranges::find(all(), name, &Method::name);
    if (found == all().end())
        throw InputError("there is no method '{}'; there are {}", name, detail::joined(names()));
    return *found;
}

const Method& of_model(ImageBytes model) {
    for (const Method& method : all()) {
        if (method.open(model, arithmetic_of(model), analysis_rate_hz)) return method;
    }
    // It has no fit, so it is not one of the methods.
    static const Method imported{
        "imported", true, nullptr,
        detail::opener_of<ImportedMonitor<float>, true>("ImportedMonitor")};
    if (imported.open(model, arithmetic_of(model), analysis_rate_hz)) return imported;
    throw InputError("the model is for a Monitor that is none of the presets");
}

const std::vector<NamedFeatures>& feature_sets() {
    using Ppg = PpgFrontEnd<analysis_rate_hz>;
    using EcgPpg = EcgPpgFrontEnd<analysis_rate_hz>;
    static const std::vector list{detail::named_features<Ppg, PulseShape>("gpr"),
                                  detail::named_features<EcgPpg, PulseTiming>("wfd"),
                                  detail::named_features<EcgPpg, Catch22Features>("catch22")};
    return list;
}

}  // namespace cuffless::host::methods
