#include "cuffless/host/report/report.hpp"

#include "support/numbers.hpp"

namespace report_tests {

namespace {

using namespace cuffless::host;

Outcome noisy_person(std::string name, std::size_t beats, double spread, test::Random& random) {
    Outcome outcome{std::move(name), {{{120, 120, 120}}, {{spread, spread, spread}}}, {}};
    for (std::size_t i = 0; i < beats; ++i) {
        const double mmhg = 120 + spread * random.normal();
        const cuffless::Pressure<double> p{mmhg + spread * random.normal(), spread, mmhg - spread,
                                           mmhg + spread};
        outcome.beats.push_back(
            {{test::real(i), {{mmhg, mmhg, mmhg}}},
             cuffless::Beat<double>{0, p, p, p.value, 60, cuffless::Status::ok}});
    }
    return outcome;
}

}  // namespace

TEST_CASE("a report stays small for thousands of people and for a day's beats") {
    test::Random random(1);
    Evaluation evaluation{
        .methods = {{"many", {}}, {"long", {noisy_person("a", 90'000, 9, random)}}}};
    for (int i = 0; i < 3000; ++i) {
        evaluation.methods[0].people.push_back(noisy_person(std::to_string(i), 12, 9, random));
        evaluation.failures.push_back({std::to_string(i), "long", "it is torn"});
    }
    // So twenty methods fit in 5 MB.
    const std::string html = report_html(evaluation);
    CHECK(html.size() < 500'000);
    CHECK(html.starts_with("<!DOCTYPE html>"));
    CHECK(html.ends_with("</html>\n"));
    for (const char* shown : {"many", "long", "3000 people", "it is torn", "<svg", "Bland"}) {
        CAPTURE(shown);
        CHECK(html.find(shown) != std::string::npos);
    }
}

TEST_CASE("a report of pressures that never vary, or of nobody, draws no broken number") {
    test::Random random(1);
    const std::string html =
        report_html({.methods = {{"flat", {noisy_person("a", 20, 0, random)}}, {"none", {}}}});
    CHECK(html.find("could not be scored on anyone") != std::string::npos);
    for (const char* broken : {"nan", "inf", "-922337"})
        CHECK(html.find(broken) == std::string::npos);
}

}  // namespace report_tests
