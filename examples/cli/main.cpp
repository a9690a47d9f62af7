// The command line of `cuffless`. Exit 0 on success, 1 for bad input, 2 for bad usage.

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <exception>
#include <memory>
#include <new>

#include "commands.hpp"
#include "cuffless/core/kernels.hpp"
#include "cuffless/host/eval/protocol.hpp"
#include "evaluate.hpp"
#include "interrupt.hpp"
#include "methods.hpp"

namespace cli {
namespace {

/// A command whose arguments live as long as the parser, and which runs once they are all parsed.
template <class Arguments>
std::pair<CLI::App&, Arguments&> add_command(CLI::App& app, const char* name, const char* summary,
                                             const std::string& example) {
    const auto arguments = std::make_shared<Arguments>();
    CLI::App* command = app.add_subcommand(name, summary);
    command->footer("Example:\n  cuffless " + example)->callback([arguments] { run(*arguments); });
    return {*command, *arguments};
}

CLI::Validator between(double low, double high) {
    const std::string range = fmt::format("{:g} to {:g}", low, high);
    const auto check = [=](const std::string& text) {
        const double value = cuffless::host::detail::parse_number<double>(text).value_or(low - 1);
        return value >= low && value <= high ? "" : text + " is not a number from " + range;
    };
    return {check, range};
}

CLI::Validator one_of(const std::vector<std::string>& names) {
    const auto check = [=](const std::string& text) {
        if (std::ranges::find(names, text) != names.end()) return std::string();
        return fmt::format("{} is not one of {}{}", cuffless::host::detail::in_quotes(text),
                           cuffless::host::detail::joined(names, ", "),
                           cuffless::host::detail::did_you_mean(text, names));
    };
    return {check, fmt::format("{{{}}}", cuffless::host::detail::joined(names, ","))};
}

void add_output(CLI::App& command, std::string& output, const std::string& what) {
    command.add_option("-o,--output", output, what + "; - is standard output")
        ->required()
        ->type_name("FILE");
}

void add_input_options(CLI::App& command, InputArguments& input) {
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
    command
        .add_option("--acc", input.channels.accelerometer, "The accelerometer's channels, or none")
        ->type_name("X,Y,Z")
        ->group(group);
    command.add_option("--rate", input.rate_hz, "Samples a second")
        ->check(between(20, 20'000))
        ->group(group);
}

void add_people(CLI::App& command, std::vector<std::string>& people) {
    command
        .add_option("--person", people,
                    "For catch22: age and sex, as in 54,f; once, or once for each recording")
        ->type_name("AGE,SEX")
        ->allow_extra_args(false);
}

void add_simulate(CLI::App& app) {
    auto [command, arguments] = add_command<SimulateArguments>(
        app, "simulate", "Write a simulated recording of ECG, PPG and pressure",
        "simulate -o person.csv --minutes 10");
    add_output(command, arguments.output, "A CSV file, or a WFDB header (.hea)");
    command.add_option("--minutes", arguments.minutes, "Its length")
        ->check(between(0.01, 10'080))
        ->capture_default_str();
    command.add_option("--rate", arguments.rate_hz, "Samples a second")
        ->check(between(20, 20'000))
        ->capture_default_str();
    command.add_option("--seed", arguments.seed, "Chooses the person")->capture_default_str();
    command.add_flag("--fibrillation", arguments.fibrillation, "A wholly irregular rhythm");
    command
        .add_option("--ectopic", arguments.ectopic_share,
                    "The share of beats that are ventricular and early")
        ->check(between(0, 1));
    command.add_flag("--paced", arguments.paced, "A pacemaker's spike before each beat");
    command
        .add_option("--movement", arguments.movement_share,
                    "The share of each minute spent running; adds an accelerometer")
        ->check(between(0, 1));
}

void add_info(CLI::App& app) {
    auto [command, arguments] = add_command<InfoArguments>(
        app, "info", "Describe a recording or a model", "info person.csv");
    command.add_option("file", arguments.path, "A recording or a model")->required();
    add_input_options(command, arguments.input);
}

void add_beats(CLI::App& app) {
    auto [command, arguments] =
        add_command<BeatsArguments>(app, "beats", "List the beats of one channel",
                                    "beats person.csv --signal ecg -o beats.csv");
    command.add_option("recording", arguments.recording, "A CSV, WFDB or EDF file")->required();
    command.add_option("--signal", arguments.signal, "The channel")
        ->required()
        ->check(one_of({"ecg", "ppg", "abp"}));
    add_output(command, arguments.output, "One row a beat");
    add_input_options(command, arguments.input);
}

void add_features(CLI::App& app) {
    auto [command, arguments] = add_command<FeaturesArguments>(
        app, "features", "Write the features of each good beat, for a model of your own",
        "features person.csv --set gpr -o features.csv");
    command.add_option("recording", arguments.recording, "A CSV, WFDB or EDF file")->required();
    std::vector<std::string> sets;
    for (const methods::FeatureSet& set : methods::feature_sets()) sets.push_back(set.name);
    command.add_option("--set", arguments.set, "The method whose features to write")
        ->required()
        ->check(one_of(sets));
    add_output(command, arguments.output, "One row a good beat");
    command.add_flag("--smooth", arguments.smooth,
                     "Fill from the nearest beat, and take the median of the 20 s around each");
    add_input_options(command, arguments.input);
}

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
    command.add_option("--seed", arguments.options.seed, "One seed gives one model")
        ->capture_default_str();
    command
        .add_option("--sd-threshold", arguments.options.sd_threshold_mmhg,
                    "A beat with an SD over this, in mmHg, is uncertain")
        ->check(between(1, 100))
        ->capture_default_str();
    command
        .add_option("--best-features", arguments.options.best_features,
                    "Keep only so many, ranked by MRMR (gpr and wfd)")
        ->check(between(1, 1000));
    command.add_flag("--same-person", arguments.options.same_person,
                     "The recordings are all of one person");
    command
        .add_option("--readings", arguments.readings,
                    "Learn from a CSV of cuff readings (time_s, sbp, dbp); once for each recording")
        ->type_name("FILE")
        ->allow_extra_args(false);
    add_people(command, arguments.people);
    command
        .add_option("--regressor", arguments.options.regressor,
                    "For catch22; by default the one that validates best")
        ->check(one_of({"elastic-net", "trees", "resnet"}));
    command.add_flag("--conformal", arguments.options.conformal,
                     "Stretch the interval to hold 95% of the errors on blocks left out");
    const auto add_trigger = [](CLI::App& to, const char* flag, double& limit, const char* what) {
        to.add_option(flag, limit, what)
            ->check(between(0, 30'000))
            ->capture_default_str()
            ->group("Asking for another cuff reading (0 is never)");
    };
    add_trigger(command, "--recalibrate-after", arguments.options.recalibrate_after_minutes,
                "Minutes since the last");
    add_trigger(command, "--recalibrate-arrival", arguments.options.recalibrate_arrival_percent,
                "Change of arrival time, in percent");
    add_trigger(command, "--recalibrate-ppg", arguments.options.recalibrate_ppg_percent,
                "Change of the mean PPG, in percent");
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
    command.add_flag("--explain", arguments.explain,
                     "Add a column that says why a beat was refused");
    command
        .add_option("--waveform", arguments.waveform,
                    "Also write the pressure waveform (narx and fusion)")
        ->type_name("FILE");
    command
        .add_option("--cuff", arguments.cuff,
                    "A cuff reading, which later beats follow; may be repeated")
        ->type_name("SECONDS:SBP/DBP")
        ->allow_extra_args(false);
    command
        .add_option("--cuff-sd", arguments.cuff_sd_mmhg, "The SD of the cuff's own error, in mmHg")
        ->check(between(0, 50))
        ->capture_default_str();
    add_people(command, arguments.people);
    add_input_options(command, arguments.input);
}

void add_evaluate(CLI::App& app) {
    auto [command, arguments] = add_command<EvaluateArguments>(
        app, "evaluate", "Find out whether a method works, on pressure that it never saw",
        "evaluate recordings/ --method pat --method fusion --report report.html");
    command.add_option("recordings", arguments.inputs, "One a person, or folders of them")
        ->required();
    std::vector<std::string> protocols;
    protocols.reserve(cuffless::host::protocols.size());
    for (const auto& protocol : cuffless::host::protocols) protocols.emplace_back(protocol.name);

    // Merged results were made under these already.
    const std::array settings{
        command.add_option("--method", arguments.methods, "What to test; may be repeated")
            ->check(one_of(methods::names()))
            ->default_str(methods::default_name)
            ->allow_extra_args(false),
        command.add_option("--protocol", arguments.protocol, "What a method learns from")
            ->check(one_of(protocols))
            ->capture_default_str(),
        command
            .add_option("--calibration", arguments.calibration_minutes,
                        "For ends and start: minutes a stretch, up to a quarter of the recording")
            ->check(between(0.1, 10'080))
            ->capture_default_str(),
        command.add_option("--folds", arguments.folds, "For folds, cuff and leaky-beats")
            ->check(between(2, 100'000))
            ->capture_default_str(),
        command
            .add_option("--groups", arguments.groups,
                        "A CSV of recording and group; a group is never on both sides")
            ->type_name("FILE"),
        command.add_option("--seed", arguments.options.seed, "One seed gives one result")
            ->capture_default_str(),
        command
            .add_option("--parts", arguments.parts,
                        "Share the people or the folds among so many jobs")
            ->check(between(1, 1e6)),
        command.add_option("--part", arguments.part, "Which of those jobs this is, from 1")
            ->check(between(1, 1e6))
            ->needs("--parts")};
    command.get_option("--parts")->needs("--part");
    CLI::Option* merge =
        command.add_flag("--merge", arguments.merge, "The inputs are files from --save");
    for (CLI::Option* setting : settings) merge->excludes(setting);

    command.add_option("--threads", arguments.options.threads, "By default, one a core")
        ->check(between(1, 4096));
    command
        .add_option("--activities", arguments.activities,
                    "A CSV of recording, start_s, end_s and label, to split the results by")
        ->type_name("FILE");
    add_people(command, arguments.people);
    const auto add_file = [](CLI::App& to, const char* flag, std::string& path, const char* what) {
        to.add_option(flag, path, what)->type_name("FILE")->group("Outputs (- is standard output)");
    };
    add_file(command, "--report", arguments.report, "One HTML page, with plots");
    add_file(command, "--json", arguments.json, "Every figure");
    add_file(command, "--csv", arguments.csv, "Each person's figures");
    add_file(command, "--save", arguments.save, "The beats, for --merge");
    add_input_options(command, arguments.input);
}

void add_export(CLI::App& app) {
    auto [command, arguments] =
        add_command<ExportArguments>(app, "export", "Write a model for a device",
                                     "export person.model --scalar fixed -o model.hpp");
    const auto identifier = [](const std::string& text) {
        const bool word = std::ranges::all_of(
            text, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
        return word && !text.empty() && std::isalpha(static_cast<unsigned char>(text[0])) != 0
                   ? ""
                   : "not a C++ name";
    };
    command.add_option("model", arguments.model, "From fit")->required();
    command.add_option("--scalar", arguments.scalar, "The device's arithmetic")
        ->required()
        ->check(one_of({"float", "fixed"}));
    add_output(command, arguments.output, "A C++ header (.hpp), or else the bare image");
    command.add_option("--name", arguments.name, "The header's namespace")
        ->check(identifier)
        ->capture_default_str();
    command
        .add_option("--rate", arguments.rate_hz,
                    "The device's samples a second; by default the calibration's")
        ->check(between(20, 20'000));
}

int parse_and_run(int argc, char** argv) {
    CLI::App app{
        "Blood pressure with an interval at every heartbeat, from ECG and PPG. Not a medical "
        "device.",
        "cuffless"};
    app.set_version_flag("--version", fmt::format("cuffless {} ({} kernels, {})", CUFFLESS_VERSION,
                                                  cuffless::Kernels::name(), CUFFLESS_TUNING));
    app.require_subcommand(0, 1);
    for (const auto add : {add_simulate, add_info, add_beats, add_features, add_fit, add_estimate,
                           add_evaluate, add_export})
        add(app);
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        return app.exit(request);
    } catch (const CLI::ParseError& error) {
        fmt::print(stderr, "cuffless: {} (see --help)\n", error.what());
        return 2;
    }
    if (!app.get_subcommands().empty()) return 0;
    fmt::print(stderr, "{}", app.help());
    return 2;
}

}  // namespace
}  // namespace cli

int main(int argc, char** argv) {
    cli::clean_up_on_signals();
    try {
        return cli::parse_and_run(argc, argv);
    } catch (const std::bad_alloc&) {
        static_cast<void>(std::fputs("cuffless: out of memory\n", stderr));
    } catch (const std::exception& error) {
        static_cast<void>(std::fprintf(stderr, "cuffless: %s\n", error.what()));
    }
    return 1;
}
