#pragma once

// The parts of the command line that several commands have.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <CLI/CLI.hpp>

#include "common.hpp"

namespace cli {

/// A command whose arguments live as long as the parser, and which runs once they are all parsed.
template <class Arguments>
std::pair<CLI::App&, Arguments&> add_command(CLI::App& app, const char* name, const char* summary,
                                             const std::string& example) {
    const auto arguments = std::make_shared<Arguments>();
    CLI::App* command = app.add_subcommand(name, summary);
    command->footer("Example:\n  cuffless " + example)->callback([arguments] { run(*arguments); });
    return {*command, *arguments};
}

inline CLI::Validator between(double low, double high) {
    return {[=](const std::string& text) { return not_between(text, low, high); },
            fmt::format("{:g} to {:g}", low, high)};
}

inline CLI::Validator one_of(const std::vector<std::string>& names) {
    return {[=](const std::string& text) { return not_one_of(text, names); },
            fmt::format("{{{}}}", fmt::join(names, ","))};
}

inline void add_output(CLI::App& command, std::string& output, const std::string& what) {
    command.add_option("-o,--output", output, what + "; - is standard output")
        ->required()
        ->type_name("FILE");
}

inline void add_input_options(CLI::App& command, InputArguments& input) {
    const char* group = "Overriding the recording";
    command.add_option("--ecg", input.channels.ecg, "The ECG channel")
        ->type_name("NAME")
        ->group(group);
    command.add_option("--ppg", input.channels.ppg, "The PPG channel")
        ->type_name("NAME")
        ->group(group);
    command.add_option("--abp", input.channels.abp, "The arterial pressure channel")
        ->type_name("NAME")
        ->group(group);
    command.add_option("--abp-unit", input.channels.abp_unit, "That channel's unit")
        ->check(not_a_pressure_unit)
        ->type_name("UNIT")
        ->group(group);
    command
        .add_option("--acc", input.channels.accelerometer, "The accelerometer's channels, or none")
        ->type_name("X,Y,Z")
        ->group(group);
    if (command.get_option_no_throw("--readings") != nullptr)
        command
            .add_option("--start", input.start,
                        "When the recording began, for readings with times of day")
            ->type_name("[DATE]TIME")
            ->group(group);
    command.add_option("--rate", input.rate_hz, "Samples a second")
        ->check(between(20, 20'000))
        ->group(group);
}

inline void add_people(CLI::App& command, std::vector<std::string>& people) {
    command
        .add_option("--person", people,
                    "For catch22: age and sex, as in 54,f; once, or once for each recording")
        ->type_name("AGE,SEX")
        ->allow_extra_args(false);
}

inline CLI::Validator cpp_name() {
    const auto check = [](const std::string& text) {
        return is_namespace_name(text) ? "" : "not a C++ name";
    };
    return {check, ""};
}

inline void add_columns(CLI::App& command, ColumnArguments& columns) {
    command.add_flag("--explain", columns.explain,
                     "Add a column that says why a beat has no pressure");
    command.add_flag("--map-interval", columns.map_interval,
                     "Add the SD and the interval of the mean pressure");
}

inline void add_cuff_options(CLI::App& command, std::vector<std::string>& cuff, double& sd_mmhg) {
    command.add_option("--cuff", cuff, "A cuff reading, which later beats follow; may be repeated")
        ->type_name("SECONDS:SBP/DBP")
        ->allow_extra_args(false);
    command.add_option("--cuff-sd", sd_mmhg, "The SD of the cuff's own error, in mmHg")
        ->check(between(0, 50))
        ->capture_default_str();
}

inline std::array<CLI::Option*, 2> add_tracker_options(CLI::App& command, TrackerArguments& given) {
    CLI::Option* beats = command.add_flag(
        "--beats", given.beats,
        "The input is a table: time_s, interval_s, foot_arrival_s, peak_arrival_s, amplitude");
    return {beats,
            command.add_flag("--ppg-only", given.ppg_only, "Leave out the ECG")->excludes(beats)};
}

/// Those of `fit` that `evaluate` has too.
std::vector<CLI::Option*> add_fit_options(CLI::App& command, host::FitOptions& options,
                                          std::vector<std::string>& readings);

// Each adds the commands of one file.
void add_tracking(CLI::App& app);
void add_recordings(CLI::App& app);
void add_models(CLI::App& app);
void add_evaluate(CLI::App& app);

}  // namespace cli
