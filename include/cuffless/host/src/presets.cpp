// The presets, compiled once: see fit/compiled_presets.hpp. The report's exhibits are here too,
// as they run the same front ends and features.

#ifndef CUFFLESS_SEPARATE_COMPILATION
#error "compile this file, and all that include cuffless/host, with CUFFLESS_SEPARATE_COMPILATION"
#endif

#include <vector>

#include "cuffless/host/fit/compiled_presets.hpp"
#include "cuffless/host/fit/fit.hpp"
#include "cuffless/host/fit/trainers.hpp"
#include "cuffless/host/jobs/impl/imports.ipp"
#include "cuffless/host/jobs/impl/methods.ipp"
#include "cuffless/host/open_monitor.hpp"
#include "cuffless/host/report/impl/gather.ipp"

namespace cuffless::host::detail {

const CompiledPreset& compiled_preset(std::size_t place) {
    static const auto presets = [] {
        std::vector<CompiledPreset> list;
        cuffless::detail::for_each_preset([&]<class Preset>(Preset) {
            using InFloat = typename Preset::template Monitor<float>;
            const auto fit = [](std::span<const Session> sessions, const FitOptions& options) {
                return fit_monitor(std::type_identity<InFloat>{}, sessions, options);
            };
            list.push_back({fit, load_monitor<InFloat>});
            list.push_back({nullptr, load_monitor<typename Preset::template Monitor<Q16>>});
        });
        return list;
    }();
    return presets.at(place);
}

}  // namespace cuffless::host::detail
