#include <cuffless/host/eval/cohort.hpp>
#include <cuffless/host/eval/evaluate.hpp>
#include <cuffless/host/eval/tables.hpp>

namespace host = cuffless::host;

void compare(const std::vector<std::string>& folders, const std::array<host::Method, 2>& methods) {
    const auto people = folders.empty() ? host::simulated_subjects(8) : host::find_subjects(folders);
    const host::Evaluation result = host::evaluate(people, methods, {.protocol = host::Protocol::start});
    fmt::print("{}{}", host::results_table(result), host::findings_text(result));

    const host::Summary first = host::summarise(result.methods[0], host::Target::systolic);
    const auto own = first.column(&host::Metrics::mae);
    const auto constant = first.column(&host::Metrics::mae, &host::Scores::constant);
    fmt::print("p = {:.3f}\n", host::signed_rank_test(own, constant).p);
}
