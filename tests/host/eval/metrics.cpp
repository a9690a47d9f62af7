#include <functional>
#include <string>

#include "cuffless/host/eval/curves.hpp"
#include "cuffless/host/eval/findings.hpp"
#include "support/expected.hpp"

namespace metrics_tests {

namespace {

using namespace cuffless::host;
using test::Near;

void add_beat(Outcome& outcome, double reference, double estimate, double sd) {
    const cuffless::Pressure<double> p{estimate, sd, estimate - 1.96 * sd, estimate + 1.96 * sd};
    outcome.beats.push_back(
        {{test::real(outcome.beats.size()), {{reference, reference, reference}}},
         cuffless::Beat<double>{0, p, p, estimate, 60, cuffless::Status::ok}});
}

/// Person k's pressure is normal about 100 + k, with SD 10; `estimate` takes it and that level.
MethodOutcomes cohort(std::size_t people, const std::function<double(double, double)>& estimate,
                      double sd = 4) {
    MethodOutcomes outcomes{"m", {}};
    test::Random random(1);
    for (std::size_t k = 0; k < people; ++k) {
        const double level = 100 + test::real(k);
        Outcome outcome{std::to_string(k), {{{level, level, level}}, {{10, 10, 10}}}, {}};
        for (int i = 0; i < 400; ++i) {
            const double mmhg = level + 10 * random.normal();
            add_beat(outcome, mmhg, estimate(mmhg, level), sd);
        }
        outcomes.people.push_back(outcome);
    }
    return outcomes;
}

std::string words_for(const MethodOutcomes& outcomes) {
    const Finding found = finding({.methods = {outcomes}}, outcomes);
    std::string text = found.headline;
    for (const std::string& sentence : found.details) text += sentence;
    return text;
}

bool says(const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
}

}  // namespace

TEST_CASE("each metric matches SciPy or scikit-learn") {
    const auto values = [](const char* name) { return test::expected("evaluation", name); };
    const std::array columns{values("reference"), values("estimate"), values("sd"),
                             values("metrics")};
    Outcome outcome{"a", {{{118, 118, 118}}, {{9, 9, 9}}}, {}};
    for (std::size_t i = 0; i < 40; ++i)
        add_beat(outcome, columns[0][i], columns[1][i], columns[2][i]);
    outcome.beats.resize(50);
    const Scores scores = score(outcome, Target::systolic);
    for (std::size_t i = 0; i < metric_fields.size(); ++i) {
        CAPTURE(i);
        CHECK(scores.method.*metric_fields.at(i).member == Near{columns[3][i], 1e-8});
    }
    CHECK(scores.yield == 0.8);
    CHECK(scores.constant.ratio == 1);
    CHECK(scores.constant.r == 0);
    CHECK(scores.constant.width == Near{2 * 1.96 * 9, 1e-9});
    CHECK(std::isnan(score(outcome, Target::mean).method.cover));
}

TEST_CASE("knowing only who is who earns no correlation and no skill") {
    const auto outcomes = cohort(90, [](double, double level) { return level; });
    const Summary summary = summarise(outcomes, Target::systolic);
    CHECK(summary.pooled.method.r == 0);
    CHECK(summary.mean.method.ratio == 1);
    CHECK(says(words_for(outcomes), "does no better than a constant"));
    CHECK(says(words_for(outcomes), "too narrow"));
    CHECK(says(words_for(outcomes), "outside the numerical limits"));
}

TEST_CASE("skill and the limits are claimed only on enough people") {
    test::Random random(2);
    const auto good = [&](double mmhg, double) { return mmhg + 4 * random.normal(); };
    CHECK(says(words_for(cohort(3, good)), "may beat a constant"));
    CHECK(says(words_for(cohort(84, good)), "cannot be judged on 84 people"));
    const std::string enough = words_for(cohort(85, good));
    CHECK(says(enough, "m beats a constant"));
    CHECK(says(enough, "meets the numerical limits"));
    CHECK(says(enough, "about right"));
}

TEST_CASE("the curves follow their closed forms") {
    const auto half = cohort(20, [](double mmhg, double level) { return 7 + (mmhg + level) / 2; });
    const auto bins = error_by_change(half, Target::systolic);
    CHECK(bins.size() >= 8);
    for (const ChangeBin& bin : bins) {
        CHECK(detail::mean(bin.constant_errors) == Near{std::abs(bin.centre_mmhg), 0.8});
        CHECK(detail::mean(bin.errors) == Near{detail::mean(bin.constant_errors) / 2, 1e-9});
    }
    for (const auto [stated, actual] :
         cover_curve(as_constant(paired_beats(half, Target::systolic))))
        CHECK(actual == Near{stated, 0.02});

    Outcome outcome{"a", {{{100, 100, 100}}, {}}, {}};
    for (const double sd : {1, 2, 3, 4}) add_beat(outcome, 110, 110 + sd, sd);
    const KeptBeats kept = keep_within(paired_beats(outcome, Target::diastolic), 3);
    CHECK(kept.share == 0.75);
    CHECK(kept.mae == 2);
    CHECK(kept.error_sd == Near{1, 1e-12});
    CHECK(kept.constant_mae == 10);
}

TEST_CASE("the limits are those of the standards") {
    CHECK(largest_sd_of_means(0) == Near{6.95, 0.005});
    CHECK(largest_sd_of_means(-5) == Near{4.79, 0.03});
    CHECK(std::string{ieee_grade(5), ieee_grade(5.01), ieee_grade(7), ieee_grade(7.01)} == "ABCD");
    CHECK(std::string{bhs_grade({0.6, 0.85, 0.95}), bhs_grade({0.9, 0.9, 0.94}),
                      bhs_grade({0.4, 1, 1}), bhs_grade({0.39, 1, 1})} == "ABCD");
    CHECK(ieee_grade_shares(std::array{1.0, 2.0, 6.5, 9.0}) == std::array{0.5, 0.0, 0.25, 0.25});

    // Errors of 0 and 2 in one person and 8 and 10 in another: mean squares of 2 and 64.
    MethodOutcomes two{"m", {{"a", {}, {}}, {"b", {}, {}}}};
    for (const double error : {0, 2, 8, 10})
        add_beat(two.people[error < 5 ? 0 : 1], 100, 100 + error, 1);
    const LimitFigures figures = limit_figures(two, Target::systolic);
    CHECK(figures.corrected_sd == Near{std::sqrt(2 + (64 - 2) / 2.0), 1e-9});
    CHECK(figures.within == std::array{0.5, 1.0, 1.0});
    const auto checks = check_limits(figures);
    CHECK(checks[0].result == "within");
    CHECK(checks[1].result == "outside");
    CHECK_FALSE(checks[0].enough_people);
}

}  // namespace metrics_tests
