// Kasbekar's tables.

#include <cuffless/host/eval/group_tests.hpp>
#include <cuffless/host/eval/limits.hpp>

#include "kasbekar.hpp"
#include "kasbekar_model.hpp"

namespace papers {
namespace {

host::Metrics measure(std::span<const double> errors) {
    std::vector<host::PairedBeat> pairs;
    for (const double error : errors) pairs.push_back({0, 0, {error, host::no_value, 0, 0}, {}});
    return host::measure(pairs);
}

char bhs_grade(std::span<const double> errors) {
    const auto within = [&](double mmhg) {
        const auto count =
            std::ranges::count_if(errors, [=](double e) { return std::abs(e) <= mmhg; });
        return static_cast<double>(count) / static_cast<double>(errors.size());
    };
    return host::bhs_grade({within(5), within(10), within(15)});
}

}  // namespace

void print_models(const Results& results, std::size_t people) {
    std::vector<Row> rows{{"Model", "Paper", "SBP", "SBP MAE", "DBP", "DBP MAE", "BHS"}};
    const auto add = [&](const std::string& name, const char* paper, std::span<const Pair> pairs,
                         Pressures<double> Errors::* of) {
        rows.push_back({name, paper});
        std::string grades;
        for (std::size_t p = 0; p < 2; ++p) {
            const auto errors = Rule{}.errors(pairs, of, p);
            const host::Metrics m = measure(errors);
            rows.back().push_back(number(m.mean_error) + " ± " + number(m.error_sd));
            rows.back().push_back(number(m.mae));
            grades += fmt::format("{}{}", p == 0 ? "" : " / ", bhs_grade(errors));
        }
        rows.back().push_back(grades);
    };
    constexpr std::array paper{"", "Both SDs under 8", "-1.31 ± 7.91; 0.10 ± 4.59; A / A"};
    for (std::size_t r = 0; r < regressors.size(); ++r)
        add(fmt::format("{}, free", regressors[r]), "Both SDs over 8", results[r], &Errors::free);
    add("Constant: the training mean", "", results.back(), &Errors::constant);
    for (std::size_t r = 0; r < regressors.size(); ++r)
        add(fmt::format("{}, personalised", regressors[r]), paper[r], results[r],
            &Errors::personalised);
    add("Constant: the reading", "Wider than resnet", results.back(), &Errors::reading);
    print_table(fmt::format("Mean ± SD of the error in mmHg, on {} segments of {} people from the "
                            "quarter of the groups that no fit saw. A change of 5% in the mean PPG "
                            "renews the reading.",
                            results.back().size(), people),
                rows);
}

void print_anova(const Results& results) {
    // With `spread`, of each error's distance from its cell's mean: Levene's test in two ways.
    const auto anova = [&](std::size_t p, bool spread) {
        std::vector<host::Observation> observations;
        for (std::size_t r = 0; r < results.size(); ++r) {
            std::vector<Pair> firsts = results[r];
            std::erase_if(firsts, [](const Pair& pair) { return !pair.first; });
            for (std::size_t c = 0; const auto of : {&Errors::free, &Errors::personalised}) {
                const auto errors = Rule{}.errors(firsts, of, p);
                const double bias = average(errors);
                for (const double error : errors)
                    observations.push_back({r, c, spread ? std::abs(error - bias) : error});
                ++c;
            }
        }
        return host::two_way_anova(observations);
    };
    std::vector<Row> rows{{"Test", "Paper", "Regressor", "Calibration", "Interaction"}};
    const auto add = [&](const char* name, const char* paper, bool spread) {
        const Pressures<host::TwoWayAnova> tests{anova(0, spread), anova(1, spread)};
        rows.push_back({name, paper});
        for (const auto of :
             {&host::TwoWayAnova::a, &host::TwoWayAnova::b, &host::TwoWayAnova::interaction})
            rows.back().push_back(p_value((tests[0].*of).p) + " / " + p_value((tests[1].*of).p));
    };
    add("Bias", "Interaction 0.97 / 0.99; no pair differs", false);
    add("Spread", "Calibration matters, and the regressor does not", true);
    print_table(
        "Two-way ANOVA on each person's first test segment: p, systolic / diastolic. Calibration "
        "is free against personalised.",
        rows);
}

void print_tests(std::span<const Pair> pairs) {
    std::vector<Row> rows{{"Personalised resnet against", "Paper", "SBP", "DBP"}};
    const auto add = [&](const char* name, Pressures<double> Errors::* of) {
        rows.push_back({name, "0.00 for both"});
        for (std::size_t p = 0; p < 2; ++p) {
            const std::array samples{Rule{}.errors(pairs, &Errors::personalised, p),
                                     Rule{}.errors(pairs, of, p)};
            rows.back().push_back(p_value(host::levene_test(samples).p));
        }
    };
    add("The free resnet", &Errors::free);
    add("The reading", &Errors::reading);
    print_table("Levene's p for a difference in spread.", rows);
}

void print_triggers(std::span<const Pair> pairs) {
    std::vector<Row> rows{{"Trigger", "Paper: SD", "Renewed", "SD", "The reading's SD"}};
    const auto add = [&](const std::string& name, Rule rule, const char* paper = "") {
        std::vector<double> fired;
        for (const Pair& pair : pairs) fired.push_back(rule.fires(pair) ? 1 : 0);
        rows.push_back({name, paper, percent(average(fired)),
                        number(measure(rule.errors(pairs, &Errors::personalised, 0)).error_sd),
                        number(measure(rule.errors(pairs, &Errors::reading, 0)).error_sd)});
    };
    add("Always", {0, -1});
    add("Mean PPG, 1%", {0, 1});
    add("Mean PPG, 4%", {0, 4}, "6.56");
    add("Mean PPG, 5%", {0, 5}, "7.91");
    add("Mean PPG, 6%", {0, 6}, "8.34");
    for (const double limit : {1.0, 2.0, 5.0})
        add(fmt::format("Arrival time, {:g}%", limit), {1, limit});
    add("Never", {0, HUGE_VAL});
    print_table("Systolic error of the personalised resnet, by what renews the reading.", rows);
}

void print_importances(std::span<const host::Session> training, const host::FitOptions& options) {
    const auto ranked = kasbekar_importances(training, options);
    std::vector<Row> rows{{"Systolic", "Rise", "Diastolic", "Rise"}};
    for (std::size_t i = 0; i < 8; ++i) {
        rows.push_back({ranked.systolic[i].feature.name, number(ranked.systolic[i].rise_mmhg),
                        ranked.diastolic[i].feature.name, number(ranked.diastolic[i].rise_mmhg)});
    }
    print_table(
        "The rise in the free trees' held-out MAE when a feature is shuffled; the best eight.",
        rows);
}

}  // namespace papers
