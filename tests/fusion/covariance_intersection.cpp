#include "cuffless/fusion/covariance_intersection.hpp"

#include <Eigen/LU>

#include "support/numbers.hpp"

namespace covariance_intersection_tests {

using namespace cuffless;
using test::Near;

namespace {

template <class T>
Gaussian<T> scalar(double mean, double variance) {
    return {{T(mean)}, {{{T(variance)}}}};
}

template <class T>
Eigen::Matrix3d covariance_of(const Gaussian<T, 3>& estimate) {
    Eigen::Matrix3d m;
    for (std::size_t i = 0; i < 9; ++i)
        m(static_cast<Eigen::Index>(i)) = test::wide(estimate.covariance[i / 3][i % 3]);
    return m;
}

}  // namespace

TEST_CASE_TEMPLATE("inverse-variance weights give the closed form", T, float, Q16) {
    // The weights are 4/5 and 1/5, so 1/P = 0.8/100 + 0.2/400.
    const auto fused = CovarianceIntersection<InverseVariance>::fuse(
        std::array{scalar<T>(120, 100), scalar<T>(137, 400)});
    REQUIRE(fused);
    CHECK(fused->mean[0] == Near{121, 1e-3});
    CHECK(fused->covariance[0][0] == Near{1 / 0.0085, 1e-2});
}

TEST_CASE_TEMPLATE("on scalars the exact weights select the surest", W, MinimumTrace,
                   MinimumDeterminant) {
    const auto fused = CovarianceIntersection<W>::fuse(
        std::array{scalar<float>(1, 9), scalar<float>(2, 4), scalar<float>(3, 5)});
    CHECK(fused->mean[0] == Near{2, 1e-5});
    CHECK(fused->covariance[0][0] == Near{4, 1e-5});
}

TEST_CASE_TEMPLATE("the exact weights match a search of every mixture", T, double, Q16) {
    test::Random random(11);
    for (int trial = 0; trial < 12; ++trial) {
        std::array<Gaussian<T, 3>, 3> estimates{};
        std::array<Eigen::Matrix3d, 3> informations;
        for (std::size_t k = 0; k < 3; ++k) {
            const Eigen::Matrix3d root =
                Eigen::Matrix3d::NullaryExpr([&] { return random.normal(); });
            const Eigen::Matrix3d covariance =
                root * root.transpose() + 0.3 * Eigen::Matrix3d::Identity();
            for (std::size_t i = 0; i < 9; ++i)
                estimates[k].covariance[i / 3][i % 3] = T(covariance(static_cast<Eigen::Index>(i)));
            informations[k] = covariance.inverse();
        }
        double trace = HUGE_VAL;
        double determinant = HUGE_VAL;
        for (int a = 0; a <= 100; ++a) {
            for (int b = 0; a + b <= 100; ++b) {
                const Eigen::Matrix3d fused = 100 * (a * informations[0] + b * informations[1] +
                                                     (100 - a - b) * informations[2])
                                                        .inverse();
                trace = std::min(trace, fused.trace());
                determinant = std::min(determinant, fused.determinant());
            }
        }
        CHECK(covariance_of(*CovarianceIntersection<MinimumTrace>::fuse(estimates)).trace() ==
              Near{trace, 2e-3 * trace});
        CHECK(covariance_of(*CovarianceIntersection<MinimumDeterminant>::fuse(estimates))
                  .determinant() == Near{determinant, 2e-3 * determinant});
    }
}

TEST_CASE("each estimate leads in the direction that it is sure of") {
    const std::array<Gaussian<double, 2>, 2> estimates{
        {{{0, 0}, {{{1, 0}, {0, 9}}}}, {{10, 10}, {{{9, 0}, {0, 1}}}}}};
    const auto fused = CovarianceIntersection<MinimumTrace>::fuse(estimates);
    CHECK(fused->mean[0] == Near{1, 1e-6});
    CHECK(fused->mean[1] == Near{9, 1e-6});
}

TEST_CASE("a covariance that is not positive definite is an error") {
    using Fuser = CovarianceIntersection<InverseVariance>;
    CHECK(Fuser::fuse(std::array{scalar<float>(1, 1), scalar<float>(1, 0)}).error() ==
          Error::not_positive_definite);
    CHECK(Fuser::fuse(std::array{scalar<float>(1, 1), scalar<float>(1, NAN)}).error() ==
          Error::not_positive_definite);
    CHECK(Fuser::fuse(std::array{Gaussian<float, 2>{{}, {{{1, 2}, {2, 1}}}}}).error() ==
          Error::not_positive_definite);
}

}  // namespace covariance_intersection_tests
