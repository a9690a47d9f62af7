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
};

std::optional<Arguments> parse(std::span<char* const> words) {
    Arguments arguments;
    for (std::size_t i = 1; i < words.size(); ++i) {
        const std::string_view word = words[i];
        if (!word.starts_with('-')) {
            arguments.folders.emplace_back(word);
            continue;
        }
        if ((word != "--people" && word != "--threads") || ++i == words.size()) return {};
        std::size_t& count = word == "--people" ? arguments.people : arguments.threads;
        const std::string_view text = words[i];
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
        if (error != std::errc{} || end != text.data() + text.size() || count == 0) return {};
    }
    return arguments;
}

void warn(const std::string& line) { fmt::print(stderr, "{}\n", line); }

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
    const auto arguments = parse({argv, static_cast<std::size_t>(argc)});
    if (!arguments) {
        fmt::print(stderr,
                   "usage: {} [FOLDER] [--people N] [--threads N]\n"
                   "With no folder the people are simulated. --people takes N, evenly spaced.\n",
                   argv[0]);
        return 2;
    }
    Study study{{}, {.threads = arguments->threads}, arguments->folders.empty()};
    const auto all = study.simulated
                         ? host::simulated_subjects(
                               arguments->people > 0 ? arguments->people : paper.simulated_people,
                               {.minutes = paper.simulated_minutes})
                         : host::find_subjects(arguments->folders, {}, {}, warn);
    const std::size_t count =
        arguments->people > 0 ? std::min(arguments->people, all.size()) : all.size();
    for (std::size_t i = 0; i < count; ++i) study.people.push_back(all[i * all.size() / count]);

    fmt::print("## {}\n\nThe data differ. The paper's figures are from {}.\n", paper.title,
               paper.data);
    if (study.simulated) {
        fmt::print("Ours are from {} SIMULATED people, and show only that the code runs.\n", count);
    } else {
        fmt::print("Ours are from {} of the {} recordings given.\n", count, all.size());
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
