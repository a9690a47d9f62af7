#include <algorithm>
#include <array>
#include <iterator>
#include <string>
#include <vector>

#include "cuffless/host/eval/protocol.hpp"
#include "options.hpp"

namespace cli {

void add_evaluate(CLI::App& app) {
    auto [command, arguments] = add_command<EvaluateArguments>(
        app, "evaluate", "Find out whether a method works, on pressure that it never saw",
        "evaluate recordings/ --method pat --method fusion --report report.html");
    command.add_option("recordings", arguments.inputs, "One a person, or folders of them")
        ->required();
    std::vector<std::string> protocols;
    protocols.reserve(cuffless::host::protocols.size());
    for (const auto& protocol : cuffless::host::protocols) protocols.emplace_back(protocol.name);

    std::vector<std::string> names = methods::names();
    names.emplace_back("track");

    // Merged results were made under these already.
    std::vector settings{
        command.add_option("--method", arguments.methods, "What to test; may be repeated")
            ->check(one_of(names))
            ->default_str(methods::default_name)
            ->allow_extra_args(false),
        command
            .add_option("--predictions", arguments.predictions,
                        "Test any model's CSV of recording, time_s, sbp and dbp; may be repeated")
            ->type_name("FILE")
            ->allow_extra_args(false),
        command.add_option("--protocol", arguments.protocol, "What a method learns from")
            ->check(one_of(protocols))
            ->default_str("ends"),
        command
            .add_option("--calibration", arguments.calibration_minutes,
                        "For ends and start: the minutes in each calibration stretch")
            ->check(between(0.1, 10'080))
            ->capture_default_str(),
        command.add_option("--folds", arguments.folds, "For folds, cuff and leaky-beats")
            ->check(between(2, 100'000))
            ->capture_default_str(),
        command
            .add_option("--groups", arguments.groups,
                        "A CSV of recording and group; a group counts as one person")
            ->type_name("FILE"),
        command
            .add_option("--parts", arguments.parts,
                        "Share the people or the folds among so many jobs")
            ->check(between(1, 1e6)),
        command.add_option("--part", arguments.part, "Which of those jobs this is, from 1")
            ->check(between(1, 1e6))
            ->needs("--parts")};
    command.get_option("--parts")->needs("--part");
    std::ranges::copy(add_fit_options(command, arguments.options, arguments.readings),
                      std::back_inserter(settings));
    command.get_option("--same-person")->excludes("--groups");
    const auto [beats, ppg_only] = add_tracker_options(command, arguments.given);
    settings.push_back(ppg_only);
    const std::array tracking{
        beats,
        command
            .add_option(
                "--every", arguments.every_s,
                "Seconds between the readings that are made, or between the checks of spots")
            ->check(between(20, 1e7))
            ->capture_default_str(),
        command.add_option("--scalar", arguments.scalar, "The arithmetic")
            ->check(one_of({"float", "fixed"})),
        command.add_option("--prior", arguments.prior, "In place of the built-in one")
            ->type_name("FILE"),
        command
            .add_flag("--fit-prior", arguments.fit_prior,
                      "Give each person a prior that is fitted on the others")
            ->excludes("--prior"),
        command.add_flag("--stayed-on", arguments.stayed_on,
                         "For spots: the sensor stays on between checks")};
    for (CLI::Option* option : tracking) {
        option->group("For --method track")
            ->each([&flag = arguments.tracker_flag, option](const std::string& /*value*/) {
                flag = option->get_name();
            });
        settings.push_back(option);
    }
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
        return to.add_option(flag, path, what)
            ->type_name("FILE")
            ->group("Outputs (- is standard output)");
    };
    add_file(command, "--report", arguments.report, "One HTML page, with plots");
    add_file(command, "--json", arguments.json, "Every figure");
    add_file(command, "--csv", arguments.csv, "Each person's figures");
    add_file(command, "--pairs", arguments.pairs, "Each scored beat, with its reference");
    add_file(command, "--plots", arguments.plots, "Each plot of the report as an SVG file")
        ->type_name("FOLDER");
    add_file(command, "--splits", arguments.splits,
             "What a model may learn from and is tested on; given alone, it scores nothing")
        ->excludes(merge);
    add_file(command, "--save", arguments.save, "The beats, for --merge");
    add_input_options(command, arguments.input);
}

}  // namespace cli
