#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <set>

#include "common.hpp"
#include "cuffless/host/io/formats.hpp"

namespace cli {
namespace {

bool is_model(const std::string& path) {
    std::string magic(4, ' ');
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored) &&
           std::ifstream(path, std::ios::binary).read(magic.data(), 4) && magic == "CUFF";
}

/// How many records and people a file holds, and the first few of them.
std::string describe_records(const std::vector<host::RecordEntry>& records) {
    constexpr std::size_t most_listed = 10;
    std::set<std::string> people;
    std::size_t samples = 0;
    for (const host::RecordEntry& record : records) {
        if (!record.person.empty()) people.insert(record.person);
        samples += record.samples;
    }
    const char* const noun = people.size() == 1 ? "person" : "people";
    std::string text = fmt::format(
        "{} records {}: {} samples in all\n{:<8} {:>11}  person\n", records.size(),
        people.empty() ? "with no person numbers" : fmt::format("of {} {}", people.size(), noun),
        samples, "record", "samples");
    for (std::size_t i = 0; i < std::min(records.size(), most_listed); ++i)
        text += fmt::format("#{:<7} {:>11}  {}\n", i + 1, records[i].samples,
                            records[i].person.empty() ? "-" : records[i].person);
    if (records.size() > most_listed)
        text += fmt::format("and {} more\n", records.size() - most_listed);
    return fmt::format("{}\nThe first, {}:\n", text, records[0].name);
}

}  // namespace

void run(const InfoArguments& arguments) {
    if (is_model(arguments.path))
        return fmt::print("{}", describe_model(load_model(arguments.path)));
    const auto records = host::records_of(arguments.path);
    if (records.size() > 1) fmt::print("{}", describe_records(records));
    fmt::print("{}", describe_recording(load_recording(records[0].name, arguments.input),
                                        arguments.input.channels));
}

}  // namespace cli
