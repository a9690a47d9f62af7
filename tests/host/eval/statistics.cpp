#include <array>
#include <string>
#include <vector>

#include "cuffless/host/eval/group_tests.hpp"
#include "cuffless/host/eval/shape_tests.hpp"
#include "support/expected.hpp"

namespace statistics_tests {

namespace {

using namespace cuffless::host;
using test::Near;
using Values = std::vector<double>;

Values scipy(const std::string& name) { return test::expected("evaluation", name); }

void check_against(const std::string& name, TestResult result, double p_tolerance = 1e-9) {
    CAPTURE(name);
    const Values wanted = scipy(name);
    CHECK(result.statistic == Near{wanted[0], 1e-8});
    CHECK(result.p == Near{wanted[1], p_tolerance});
    if (wanted.size() > 2) CHECK(result.effect == Near{wanted[2], 1e-9});
}

}  // namespace

TEST_CASE("the papers' tests match SciPy, on few values and many, with and without ties") {
    for (const std::string set : {"few_", "tied_", "many_", "many_tied_"}) {
        const Values a = scipy(set + "a");
        const Values b = scipy(set + "b");
        const Values fewer(b.begin(), b.end() - 3);
        check_against(set + "signed_rank", signed_rank_test(a, b));
        check_against(set + "rank_sum", rank_sum_test(a, fewer));
        check_against(set + "paired_t", paired_t_test(a, b));
        check_against(set + "t", t_test(a, fewer));
        check_against(set + "levene", levene_test(std::array{a, fewer}));
        check_against(set + "levene_median",
                      levene_test(std::array{a, fewer}, LeveneCentre::median));
        check_against(set + "friedman",
                      friedman_test(std::array{a, b, Values(a.rbegin(), a.rend())}));
        check_against(set + "ks", kolmogorov_smirnov_test(a, fewer));
        check_against(set + "ks_normal", kolmogorov_smirnov_test(a, 0.5, 3));
        // SciPy simulates this p, and ours is an approximation.
        check_against(set + "anderson", anderson_darling_test(a), 0.1 * scipy(set + "anderson")[1]);
    }
}

TEST_CASE("Kolmogorov-Smirnov matches SciPy on long samples and far in the tail") {
    Values first;
    Values second;
    for (int i = 1; i <= 24'000; ++i) {
        double x = 0;
        for (const double k : {2, 3, 5}) x += std::fmod(test::wide(i) * i * std::sqrt(k), 1);
        i <= 12'000 ? first.push_back(x) : second.push_back(x + 0.005);
    }
    check_against("long_ks_normal", kolmogorov_smirnov_test(first, 1.5, 0.51), 1e-4);
    check_against("long_ks_far", kolmogorov_smirnov_test(std::span(first).first(100), 1.7, 0.5));
    check_against("long_ks", kolmogorov_smirnov_test(first, second), 1e-4);
}

TEST_CASE("two-way ANOVA matches least squares on unequal and empty cells") {
    const auto a = test::expected<std::size_t>("evaluation", "anova_a");
    const auto b = test::expected<std::size_t>("evaluation", "anova_b");
    std::vector<Observation> rows;
    for (const double y : scipy("anova_y")) rows.push_back({a[rows.size()], b[rows.size()], y});
    const TwoWayAnova result = two_way_anova(rows);
    check_against("anova_of_a", result.a);
    check_against("anova_of_b", result.b);
    check_against("anova_interaction", result.interaction);
}

TEST_CASE("two-way ANOVA of two treatments, once a person, is the paired t-test") {
    const std::array samples{scipy("few_a"), scipy("few_b")};
    std::vector<Observation> rows;
    rows.reserve(20);
    for (std::size_t i = 0; i < 20; ++i) rows.push_back({i % 2, i / 2, samples.at(i % 2)[i / 2]});
    CHECK(two_way_anova(rows).a.p == Near{scipy("few_paired_t")[1], 1e-9});
    CHECK(std::isnan(two_way_anova(rows).interaction.p));
}

TEST_CASE("the tests take samples without spread, and refuse those without meaning") {
    const Values same{2, 2, 2, 2, 2};
    CHECK(signed_rank_test(same, same).p == 1);
    CHECK(rank_sum_test(same, same).p == 1);
    CHECK(kolmogorov_smirnov_test(same, same).p == 1);
    CHECK(std::isnan(paired_t_test(same, same).p));
    CHECK_THROWS_AS(anderson_darling_test(same), InputError);
    CHECK_THROWS_AS(signed_rank_test(same, Values{1}), InputError);
    CHECK_THROWS_AS(rank_sum_test(same, Values{no_value}), InputError);
    CHECK(bonferroni(0.01, 3) == Near{0.03, 1e-15});
    CHECK(bonferroni(0.5, 3) == 1);
}

}  // namespace statistics_tests
