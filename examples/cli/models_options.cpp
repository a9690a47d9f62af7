
#include "options.hpp"

namespace cli {
namespace {

void add_fit(CLI::App& app) {
    auto [command, arguments] = add_command<FitArguments>(
        app, "fit", "Learn a model wherever the pressure channel is valid",
        "fit person.csv -o person.model");
    command.add_option("recordings", arguments.recordings, "CSV, WFDB or EDF files")->required();
    add_output(command, arguments.output, "The model");
    arguments.method = methods::default_name;
    command.add_option("--method", arguments.method, "What to fit")
        ->check(one_of(methods::names()))
        ->capture_default_str();
    add_fit_options(command, arguments.options, arguments.readings);
    add_people(command, arguments.people);
    add_input_options(command, arguments.input);
}

void add_estimate(CLI::App& app) {
    auto [command, arguments] = add_command<EstimateArguments>(
        app, "estimate", "Give a pressure and an interval at each heartbeat",
        "estimate person.model later.csv -o pressures.csv");
    command.add_option("model", arguments.model, "From fit or export")->required();
    command.add_option("recording", arguments.recording, "Its pressure channel is never used")
        ->required();
    add_output(command, arguments.output, "One row a heartbeat");
    command.add_option("--scalar", arguments.scalar, "The arithmetic; by default the model's own")
        ->check(one_of({"float", "fixed"}));
    add_columns(command, arguments.columns);
    command
        .add_option("--waveform", arguments.waveform,
                    "Also write the pressure waveform (narx and fusion)")
        ->type_name("FILE");
    add_cuff_options(command, arguments.cuff, arguments.cuff_sd_mmhg);
    add_people(command, arguments.people);
    add_input_options(command, arguments.input);
}

void add_export(CLI::App& app) {
    auto [command, arguments] =
        add_command<ExportArguments>(app, "export", "Write a model for a device",
                                     "export person.model --scalar fixed -o model.hpp");
    command.add_option("model", arguments.model, "From fit")->required();
    command.add_option("--scalar", arguments.scalar, "The device's arithmetic")
        ->required()
        ->check(one_of({"float", "fixed"}));
    add_output(command, arguments.output, "A C++ header (.hpp), or else the bare image");
    command.add_option("--name", arguments.name, "The header's namespace")
        ->check(cpp_name())
        ->capture_default_str();
    command
        .add_option("--rate", arguments.rate_hz,
                    "The device's samples a second; by default the calibration's")
        ->check(between(20, 20'000));
}

}  // namespace

std::vector<CLI::Option*> add_fit_options(CLI::App& command, host::FitOptions& options,
                                          std::vector<std::string>& readings) {
    const auto add_trigger = [&](const char* flag, double& limit, const char* what) {
        return command.add_option(flag, limit, what)
            ->check(between(0, 30'000))
            ->capture_default_str()
            ->group("Asking for another cuff reading (0 disables a trigger)");
    };
    return {command.add_option("--seed", options.seed, "One seed gives one result")
                ->capture_default_str(),
            command
                .add_option("--sd-threshold", options.sd_threshold_mmhg,
                            "A beat with an SD over this, in mmHg, is uncertain")
                ->check(between(1, 100))
                ->capture_default_str(),
            command
                .add_option("--best-features", options.best_features,
                            "Keep only so many, ranked by MRMR (gpr and wfd)")
                ->check(between(1, 1000)),
            command.add_flag("--same-person", options.same_person,
                             "The recordings are all of one person"),
            command
                .add_option(
                    "--readings", readings,
                    "Learn from a CSV of cuff readings (time_s, sbp, dbp); once for each recording")
                ->type_name("FILE")
                ->allow_extra_args(false),
            command
                .add_option("--regressor", options.regressor,
                            "For catch22; by default the one that validates best")
                ->check(one_of({"elastic-net", "trees", "resnet"})),
            command.add_flag("--conformal", options.conformal,
                             "Stretch the interval to hold 95% of the errors on blocks left out"),
            add_trigger("--recalibrate-after", options.recalibrate_after_minutes,
                        "Minutes since the last"),
            add_trigger("--recalibrate-arrival", options.recalibrate_arrival_percent,
                        "Change of arrival time, in percent"),
            add_trigger("--recalibrate-ppg", options.recalibrate_ppg_percent,
                        "Change of the mean PPG, in percent")};
}

void add_models(CLI::App& app) {
    for (const auto add : {add_fit, add_estimate, add_export}) add(app);
}

}  // namespace cli
