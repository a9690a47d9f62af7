// Rinkevičius and others: a Gaussian process for each person, on the shape of the PPG alone.

#include <array>
#include <cuffless/features/pulse_shape.hpp>
#include <cuffless/host/eval/limits.hpp>
#include <cuffless/host/eval/rank_tests.hpp>
#include <map>

#include "rinkevicius.hpp"

namespace papers {
namespace {

using host::Metrics;

void print_grades(std::span<const host::MethodOutcomes> all, Target target, const char* paper_a) {
    std::vector<Row> rows{{"Training to test", "MAE", "r", "Width", "Cover", "A", "B", "C", "D"}};
    for (std::size_t i = 0; i < all.size(); ++i) {
        const host::Summary summary = host::summarise(all[i], target);
        const auto add = [&](const std::string& name, Metrics host::Scores::* side) {
            const Metrics& m = summary.mean.*side;
            rows.push_back(
                {name, number(m.mae), number(m.r), number(m.width, 1), percent(m.cover)});
            for (const double share : host::ieee_grade_shares(summary.column(&Metrics::mae, side)))
                rows.back().push_back(percent(share));
        };
        add(all[i].method, &host::Scores::method);
        if (i % 2 == 1) add(all[i].method.substr(0, 5) + "constant", &host::Scores::constant);
    }
    rows.push_back({"4:1, the paper", "", "", "", "", paper_a});
    print_table(
        fmt::format("The {} pressure in mmHg, as means over {} people, and the share of them "
                    "in each grade of IEEE 1708.",
                    host::target_names[target], all[0].people.size()),
        rows);
}

/// Each person's MAE, and the mean and the SD of their intervals' widths.
std::array<std::vector<double>, 3> figures(const host::MethodOutcomes& outcomes, Target target) {
    const host::Summary summary = host::summarise(outcomes, target);
    std::vector<double> spreads;
    for (const host::Outcome& person : outcomes.people) {
        std::vector<double> widths;
        for (const auto& pair : host::paired_beats(person, target))
            widths.push_back(pair.estimate.high - pair.estimate.low);
        spreads.push_back(standard_deviation<double>(widths));
    }
    return {summary.column(&Metrics::mae), summary.column(&Metrics::width), spreads};
}

void print_tests(const host::MethodOutcomes& all, const host::MethodOutcomes& five) {
    std::vector<Row> rows{{"First against second", "Paper", "MAE", "Mean width", "SD of width"}};
    const auto add = [&](const char* name, const char* paper, const auto& a, const auto& b) {
        rows.push_back({name, paper});
        for (std::size_t i = 0; i < a.size(); ++i) {
            const host::TestResult test = host::signed_rank_test(a[i], b[i]);
            rows.back().push_back(fmt::format("{} (p {})", number(test.effect), p_value(test.p)));
        }
    };
    const char* const fewer = "MAE under 0.5; widths over 0.5";
    add("Systolic, diastolic", "All over 0.8", figures(all, Target::systolic),
        figures(all, Target::diastolic));
    add("Five, all: systolic", fewer, figures(five, Target::systolic),
        figures(all, Target::systolic));
    add("Five, all: diastolic", fewer, figures(five, Target::diastolic),
        figures(all, Target::diastolic));
    print_table(
        "Signed-rank tests at 4:1. The rank-biserial correlation is above 0 if the first is "
        "larger.",
        rows);
}

using Places = Pressures<std::array<std::vector<double>, PulseShape::count>>;

void print_ranking(const Places& places) {
    std::vector<Row> rows{{"Paper, for both", "Systolic", "Diastolic"}};
    for (const auto feature : {PulseShape::duration, PulseShape::kurtosis, PulseShape::skewness,
                               PulseShape::b_to_c, PulseShape::p1_to_p3})
        rows.push_back({PulseShape::names[feature].name});
    for (std::size_t p = 0; p < 2; ++p) {
        std::multimap<double, const char*> ranked;
        for (std::size_t f = 0; f < PulseShape::count; ++f)
            ranked.emplace(average(places[p][f]), PulseShape::names[f].name);
        auto next = ranked.begin();
        for (std::size_t i = 1; i < rows.size(); ++i, ++next)
            rows[i].push_back(fmt::format("{} ({:.1f})", next->second, next->first));
    }
    print_table(
        "The best five of the 28 features by MRMR at 4:1, with their mean place over people.",
        rows);
}

void reproduce(const Study& study) {
    std::vector<host::MethodOutcomes> all{
        {"1:4, all features", {}}, {"1:4, five", {}}, {"4:1, all features", {}}, {"4:1, five", {}}};
    Places places;
    study.for_each([&](std::size_t /*person*/, const host::Session& session) {
        const Trends trends = fit_trends(session, study.brief ? 20 : 100);
        for (std::size_t i = 0; i < all.size(); ++i) all[i].people.push_back(trends.outcomes.at(i));
        for (std::size_t p = 0; p < 2; ++p) {
            for (double place = 0; const std::size_t feature : trends.ranking[p])
                places[p][feature].push_back(++place);
        }
    });
    print_grades(all, Target::systolic, "28.80%");
    print_grades(all, Target::diastolic, "60.72%");
    print_tests(all[2], all[3]);
    print_ranking(places);
}

}  // namespace
}  // namespace papers

int main(int argc, char** argv) {
    return papers::run(
        argc, argv,
        {"Rinkevičius and others: trends from the PPG", "2,938 surgical patients of PulseDB", 2, 8},
        papers::reproduce);
}
