#include "cuffless/host/fit/fit.hpp"

#include <fmt/format.h>

#include "common.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/methods.hpp"

namespace cli {

namespace host = cuffless::host;

void run(const FitArguments& arguments) {
    refuse_overwrite(arguments.output, arguments.recordings);
    const host::FitOptions options{.seed = arguments.seed,
                                   .same_person = arguments.same_person,
                                   .sd_threshold_mmhg = arguments.sd_threshold_mmhg,
                                   .best_features = arguments.best_features,
                                   .progress = show_progress,
                                   .warn = warn};
    host::Image model;
    host::with_method(arguments.method, [&]<class Method>(Method) {
        // A method on the PPG alone still learns from an ECG when its beats' R peaks come.
        const auto ecg = Method::uses_ecg ? host::Need::required : host::Need::if_present;
        std::vector<host::Session> sessions;
        for (const std::string& path : arguments.recordings) {
            sessions.push_back(host::select_channels(load_recording(path, arguments.input),
                                                     {.ecg = ecg}, arguments.input.channels, warn));
        }
        model = host::fit<host::MonitorOf<Method, float>>(sessions, options);
    });
    host::write_file(arguments.output, model);
    fmt::print(stderr, "Fitted {} on {} beats.\n", arguments.method,
               host::find_provenance(model)->beats);
}

}  // namespace cli
