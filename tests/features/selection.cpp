#include "cuffless/host/fit/solvers/selection.hpp"

#include "cuffless/host/convert.hpp"
#include "support/expected.hpp"
#include "support/friedman.hpp"

namespace selection_tests {

using namespace cuffless;
using test::Near;

TEST_CASE_TEMPLATE("MRMR takes the informative features before their copies", C, MrmrQuotient,
                   MrmrDifference) {
    // Columns: noise, strong, its copy, a constant, a weaker one that acts through its square, its
    // copy.
    constexpr std::size_t rows = 1500;
    test::Random random(1);
    std::vector<Q16> columns(6 * rows);
    std::vector<Q16> target(rows);
    for (std::size_t i = 0; i < rows; ++i) {
        const double a = random.normal();
        const double b = random.normal();
        const std::array row{random.normal(),           a, a + 0.2 * random.normal(), 7.0, b,
                             -b + 0.2 * random.normal()};
        for (std::size_t f = 0; f < 6; ++f) columns[f * rows + i] = Q16(row[f]);
        target[i] = Q16(2 * a + b * b);
    }
    std::array<std::size_t, 6> ranking{};
    std::vector<Q16> workspace(mrmr_workspace(rows, 6));
    REQUIRE(rank_by_mrmr<C, Q16>(columns, target, ranking, workspace));
    CHECK(ranking[0] == 1);
    CHECK(ranking[1] == 4);
    CHECK(rank_by_mrmr<C, Q16>(columns, target, ranking, std::span(workspace).subspan(1)).error() ==
          Error::small_workspace);
}

TEST_CASE("mutual information is the entropy for a copy, and nothing for a grid") {
    std::vector<double> a;
    std::vector<double> b;
    for (std::size_t i = 0; i < 6400; ++i) {
        a.push_back(test::real(i % 8));
        b.push_back(test::real(i / 8 % 8));
    }
    CHECK(detail::mutual_information<double>(a, a) == Near{std::log(8), 1e-3});
    CHECK(detail::mutual_information<double>(a, b) == 0);
}

TEST_CASE("boosted trees come within 3% of scikit-learn's error, and run on a device") {
    const test::Friedman data;
    const host::Forest forest = host::fit_boosted_trees(data.x.topRows(2000), data.y.head(2000));
    const Eigen::VectorXf estimates = forest(data.x.bottomRows(1000));
    const double theirs = test::expected("regressions", "boosting_rmse")[0];
    CHECK((estimates - data.y.tail(1000)).norm() / std::sqrt(1000) == Near{theirs, 0.03 * theirs});

    BoostedTrees<100, 7>::Model<float, 6> trees{};
    host::assign(trees, forest);
    const auto fixed = host::convert_parameters<BoostedTrees<100, 7>::Model<Q16, 6>>(trees);
    std::array<Q16, 6> row{};
    for (std::size_t i = 0; i < 6; ++i) row[i] = Q16(data.x(2000, host::detail::index(i)));
    CHECK((*fixed)(row) == Near{estimates[0], 1e-3});
    CHECK(trees.valid());
    trees.trees[3][1].children = 1;  // a loop
    CHECK_FALSE(trees.valid());
}

TEST_CASE("the weighted decision keeps what matters and little else") {
    test::Friedman data;
    test::Random random(1);
    Eigen::MatrixXf x = Eigen::MatrixXf::NullaryExpr(
        3000, 24, [&] { return static_cast<float>(random.uniform()); });
    x.rightCols(6) = data.x;
    std::vector<std::size_t> folds(3000);
    for (std::size_t i = 0; i < folds.size(); ++i) folds[i] = i % 3;
    auto kept = host::decide_features(x, data.y, folds);
    CHECK(kept.size() < 14);
    for (const std::size_t f : {18U, 19U, 20U, 21U, 22U}) CHECK(std::ranges::count(kept, f) == 1);

    x(5, 5) = NAN;
    CHECK_THROWS_AS(host::decide_features(x, data.y, folds), host::InputError);
}

}  // namespace selection_tests
