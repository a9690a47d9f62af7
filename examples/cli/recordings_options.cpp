#include <string>
#include <vector>

#include "cuffless/host/simulate/sensor_faults.hpp"
#include "options.hpp"

namespace cli {
namespace {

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
    std::vector<std::string> faults;
    for (const auto& fault : cuffless::host::sensor_faults) faults.emplace_back(fault.first);
    command.add_option("--fault", arguments.fault, "A fault of a cheap sensor")
        ->check(CLI::IsMember(faults));
    command.add_option("--fault-from", arguments.fault_from_s, "The second at which it starts")
        ->check(between(0, 1e6))
        ->needs("--fault");
    command.add_flag("--day", arguments.daily_life,
                     "Daily life: posture, exercise, sleep, drift, and a refit of the sensors");
    command.add_option("--hour", arguments.start_hour, "When it starts; 32 is 08:00 the next day")
        ->check(between(0, 1e5))
        ->capture_default_str()
        ->needs("--day");
    command.add_option("--readings", arguments.readings, "Writes true cuff readings, for track")
        ->type_name("FILE");
    command
        .add_option("--activities", arguments.activities, "Writes what the person did, and when")
        ->type_name("FILE");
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
    for (const methods::NamedFeatures& set : methods::feature_sets()) sets.push_back(set.name);
    command.add_option("--set", arguments.set, "The method whose features to write")
        ->check(one_of(sets))
        ->capture_default_str();
    add_output(command, arguments.output, "One row a good beat");
    command.add_flag("--smooth", arguments.smooth,
                     "Fill from the nearest beat, and take the median of the 20 s around each");
    command.add_flag("--offline", arguments.offline,
                     "Rinkevičius's published pipeline, which looks ahead and serves short clips");
    command
        .add_option("--points", arguments.points,
                    "Writes each pulse's foot, peak, notch and a to e")
        ->type_name("FILE")
        ->needs("--offline");
    command
        .add_option("--cleaned", arguments.cleaned,
                    "Writes the cleaned PPG and its second derivative")
        ->type_name("FILE")
        ->needs("--offline");
    add_input_options(command, arguments.input);
}

}  // namespace

void add_recordings(CLI::App& app) {
    for (const auto add : {add_simulate, add_info, add_beats, add_features}) add(app);
}

}  // namespace cli
