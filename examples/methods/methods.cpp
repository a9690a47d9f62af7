#include "methods.hpp"

#include <fmt/ranges.h>

namespace methods {

namespace host = cuffless::host;

const std::vector<host::Method>& all() {
    static const auto list = [] {
        std::vector<host::Method> found;
        for (const auto family : {own, landry, processes, kasbekar})
            std::ranges::move(family(), std::back_inserter(found));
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
                               fmt::join(names(), ", "));
    return *found;
}

const host::Method& of_model(cuffless::ImageBytes model) {
    for (const host::Method& method : all()) {
        if (method.open(model, host::arithmetic_of(model), cuffless::analysis_rate_hz))
            return method;
    }
    throw host::InputError("the model is for a Monitor that is none of the presets");
}

}  // namespace methods
