#include "paper.hpp"

#include <fmt/ranges.h>

#include <charconv>
#include <cstdio>
#include <cuffless/host/eval/cohort.hpp>
#include <cuffless/host/eval/evaluate.hpp>
#include <exception>
#include <map>
#include <numeric>
#include <optional>

namespace papers {
namespace {

struct Arguments {
    std::vector<std::string> folders;
    std::size_t people = 0;  ///< 0 is everyone.
    std::size_t threads = 0;
    bool day = false;
    std::string activities;
};

std::optional<Arguments> parse(std::span<char* const> words, const Paper& paper) {
    Arguments arguments;
    for (std::size_t i = 1; i < words.size(); ++i) {
        const std::string_view word = words[i];
        if (!word.starts_with('-')) {
            arguments.folders.emplace_back(word);
            continue;
        }
        if (paper.daily_life && word == "--day") {
            arguments.day = true;
            continue;
        }
        if (++i == words.size()) return {};
        if (paper.daily_life && word == "--activities") {
            arguments.activities = words[i];
            continue;
        }
        if (word != "--people" && word != "--threads") return {};
        std::size_t& count = word == "--people" ? arguments.people : arguments.threads;
        const std::string_view text = words[i];
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
        if (error != std::errc{} || end != text.data() + text.size() || count == 0) return {};
    }
    if (arguments.folders.empty() ? !arguments.activities.empty() : arguments.day) return {};
    return arguments;
}

void warn(const std::string& line) { fmt::print(stderr, "{}\n", line); }

/// Landry's day has six hours between two calibrations of 15 minutes. From 08:08 to 14:30, the
/// simulator's timetable puts sitting, standing, walking and a handgrip in those, as he does.
Study simulated_study(const Paper& paper, const Arguments& arguments) {
    const host::SimulationOptions options{.minutes = arguments.day ? 382 : paper.simulated_minutes,
                                          .daily_life = paper.daily_life,
                                          .start_hour = 8 + 8 / 60.0};
    const std::size_t usual = arguments.day ? 5 : paper.simulated_people;
    Study study{host::simulated_subjects(arguments.people > 0 ? arguments.people : usual, options),
                {},
                !arguments.day};
    // No paper has an accelerometer to withhold beats by.
    for (host::Subject& person : study.people) {
        person.load = [load = person.load](const host::Warn& on_warning) {
            host::Session session = load(on_warning);
            session.accelerometer = {};
            return session;
        };
    }
    for (const auto& [from_s, to_s, label] : host::simulated_activities(options))
        study.activities.push_back({{}, {from_s, to_s}, std::string(label)});
    return study;
}

Study recorded_study(const Arguments& arguments) {
    const auto all = host::find_subjects(arguments.folders, {}, {}, warn);
    const std::size_t count =
        arguments.people > 0 ? std::min(arguments.people, all.size()) : all.size();
    Study study{{}, {}, false};
    for (std::size_t i = 0; i < count; ++i) study.people.push_back(all[i * all.size() / count]);
    if (!arguments.activities.empty())
        study.activities = host::read_activities(arguments.activities);
    return study;
}

}  // namespace

void Study::for_each(const std::function<void(std::size_t, const host::Session&)>& work) const {
    std::size_t used = 0;
    for (std::size_t i = 0; i < people.size(); ++i) {
        try {
            host::Session session = people[i].load(warn);
            session.name = people[i].name;
            work(i, session);
            ++used;
        } catch (const host::InputError& error) {
            warn(fmt::format("left out {}: {}", people[i].name, error.what()));
        }
    }
    if (used == 0) throw host::InputError("no recording could be used");
}

std::vector<host::MethodOutcomes> Study::evaluate(std::span<const host::Method> methods,
                                                  host::Protocol protocol,
                                                  double calibration_s) const {
    host::Evaluation result = host::evaluate(
        people, methods, {.protocol = protocol, .calibration_s = calibration_s, .fit = fit});
    for (const auto& [person, method, reason] : result.failures)
        warn(
            fmt::format("left out {}: {}{}{}", person, method, method.empty() ? "" : ": ", reason));
    return std::move(result.methods);
}

std::vector<std::size_t> Study::groups() const {
    std::map<std::string, std::size_t> numbers;
    std::vector<std::size_t> found;
    for (const host::Subject& person : people) {
        const std::string& group = person.group.empty() ? person.name : person.group;
        found.push_back(numbers.emplace(group, numbers.size()).first->second);
    }
    return found;
}

int run(int argc, char** argv, const Paper& paper, void (*reproduce)(const Study&)) try {
    const auto arguments = parse({argv, static_cast<std::size_t>(argc)}, paper);
    if (!arguments) {
        fmt::print(stderr,
                   "usage: {} [{}] [--people N] [--threads N]\n"
                   "With no folder the people are simulated. --people takes N, evenly spaced.\n",
                   argv[0], paper.daily_life ? "FOLDER [--activities CSV] | --day" : "FOLDER");
        if (paper.daily_life) {
            fmt::print(stderr,
                       "--day simulates six hours of daily life. --activities is as in `cuffless "
                       "evaluate`.\n");
        }
        return 2;
    }
    const bool simulated = arguments->folders.empty();
    Study study = simulated ? simulated_study(paper, *arguments) : recorded_study(*arguments);
    study.fit.threads = arguments->threads;

    fmt::print("## {}\n\nThe data differ. The paper's figures are from {}.\n", paper.title,
               paper.data);
    if (simulated) {
        fmt::print(
            "Ours are from {} SIMULATED people, and {}.\n", study.people.size(),
            study.brief ? "show only that the code runs" : "are no evidence about real ones");
    } else {
        fmt::print("Ours are from {} recordings.\n", study.people.size());
    }
    reproduce(study);
    return 0;
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}

void keep_common_people(std::span<host::MethodOutcomes> methods) {
    std::map<std::string, std::size_t> counts;
    for (const auto& method : methods) {
        for (const host::Outcome& outcome : method.people) ++counts[outcome.person];
    }
    for (auto& method : methods) {
        std::erase_if(method.people,
                      [&](const auto& outcome) { return counts[outcome.person] < methods.size(); });
        if (method.people.empty()) throw host::InputError("nobody was scored by every method");
    }
}

void print_table(std::string_view caption, const std::vector<Row>& rows) {
    const std::size_t columns = rows.front().size();
    const auto print = [=](Row row) {
        row.resize(columns);
        fmt::print("| {} |\n", fmt::join(row, " | "));
    };
    fmt::print("\n{}\n\n", caption);
    print(rows.front());
    print(Row(columns, "---"));
    std::for_each(rows.begin() + 1, rows.end(), print);
    static_cast<void>(std::fflush(stdout));  // the next table may be minutes away
}

std::string number(double value, int decimals) {
    if (std::isnan(value)) return "–";
    // What rounds to zero has no sign.
    const bool zero = std::abs(value) * std::pow(10, decimals) < 0.5;
    return fmt::format("{:.{}f}", zero ? 0 : value, decimals);
}

std::string percent(double share) { return std::isnan(share) ? "–" : number(100 * share, 0) + '%'; }

std::string p_value(double p) { return p < 0.001 ? "< 0.001" : number(p, 3); }

double average(std::span<const double> values) {
    if (values.empty()) return host::no_value;
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace papers
