// The whole road on the library's own API: simulate people, fit, stream the rest, and score it.

#include <fmt/format.h>

#include <array>
#include <cuffless/host/eval/cohort.hpp>
#include <cuffless/host/eval/evaluate.hpp>
#include <cuffless/host/eval/tables.hpp>
#include <cuffless/host/report/gather.hpp>
#include <cuffless/host/report/report.hpp>
#include <exception>
#include <filesystem>

#include "methods.hpp"

int main(int argc, char** argv) try {
    namespace host = cuffless::host;
    if (argc != 2) {
        fmt::print(stderr, "usage: cuffless_demo FOLDER, which is where the report goes\n");
        return 2;
    }
    const auto report = std::filesystem::absolute(argv[1]) / "report.html";
    std::filesystem::create_directories(report.parent_path());

    const auto people = host::simulated_subjects(8, {.minutes = 16});
    const std::array compared{methods::named(methods::default_name), methods::named("pat")};
    fmt::print(stderr, "Fitting {} and {} on {} simulated people...\n\n", compared[0].name,
               compared[1].name, people.size());
    const host::Evaluation evaluation = host::evaluate(people, compared);

    host::write_file(report,
                     host::report_html(evaluation, host::gather_exhibits(evaluation, people)));
    fmt::print("{}\nOpen the report in a browser: file://{}\n", host::results_table(evaluation),
               report.string());
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
