#include "methods.hpp"

#include "cuffless/host/fit/trainers.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/presets/all.hpp"

namespace methods {

namespace host = cuffless::host;

namespace {

void add(std::vector<host::Method>& list, host::Method method) {
    if (list.empty() || list.back().name != method.name) {
        list.push_back(std::move(method));
    } else {
        list.back() = host::with_or_without_ecg(list.back(), method);
    }
}

template <class Front, class Features>
FeatureSet feature_set(const char* name) {
    return {name, Front::uses_ecg, Features::names, host::extract_features<Front, Features>};
}

}  // namespace

const std::vector<host::Method>& all() {
    static const auto list = [] {
        std::vector<host::Method> found;
        cuffless::detail::for_each_preset([&]<class Preset>(Preset preset) {
            using Monitor = typename Preset::template Monitor<float>;
            add(found, host::make_method<Monitor, true>(preset.method, preset.type_name));
        });
        return found;
    }();
    return list;
}

std::vector<std::string> names() {
    std::vector<std::string> found(all().size());
    std::ranges::transform(all(), found.begin(), &host::Method::name);
    return found;
}

const host::Method& named(std::string_view name) {
    const auto found = std::ranges::find(all(), name, &host::Method::name);
    if (found == all().end())
        throw host::InputError("there is no method '{}'; there are {}", name,
                               host::detail::joined(names()));
    return *found;
}

const host::Method& of_model(cuffless::ImageBytes model) {
    for (const host::Method& method : all()) {
        if (method.open(model, host::arithmetic_of(model), cuffless::analysis_rate_hz))
            return method;
    }
    throw host::InputError("the model is for a Monitor that is none of the presets");
}

const std::vector<FeatureSet>& feature_sets() {
    using Ppg = cuffless::PpgFrontEnd<cuffless::analysis_rate_hz>;
    using EcgPpg = cuffless::EcgPpgFrontEnd<cuffless::analysis_rate_hz>;
    static const std::vector list{feature_set<Ppg, cuffless::PulseShape>("gpr"),
                                  feature_set<EcgPpg, cuffless::PulseTiming>("wfd"),
                                  feature_set<EcgPpg, cuffless::Catch22Features>("catch22")};
    return list;
}

}  // namespace methods
