#include "cuffless/host/fit/svm_bank.hpp"

#include "cuffless/host/convert.hpp"
#include "support/numbers.hpp"

namespace svm_bank_tests {

using namespace cuffless;
using test::Near;

TEST_CASE("an SVM bank alone finds errors that grow with the distance from the usual input") {
    // Two inputs in unlike units, and an error whose SD is 1 plus their distance in SDs.
    const auto input = [](double a, double b) {
        return std::array{static_cast<float>(70 + 10 * a), static_cast<float>(0.2 + 0.03 * b)};
    };
    test::Random random(3);
    std::vector<double> errors;
    const Eigen::MatrixXf x = host::detail::tabulate(4000, [&](std::size_t) {
        const double a = random.normal();
        const double b = random.normal();
        errors.push_back((1 + std::hypot(a, b)) * random.normal());
        return input(a, b);
    });
    SvmBank<float, 2, 24> bank{};
    host::fit_svm_bank(bank, x, errors);

    CHECK(bank(input(0, 2.2)).sd > 1.3F * bank(input(0.3, 0)).sd);
    CHECK(bank(input(0, 2.2)).sd == Near{3.2, 0.5});
    CHECK_FALSE(bank(input(0, 2.2)).outlier);
    CHECK(bank(input(9, -9)).outlier);
    CHECK(bank(input(9, -9)).sd == std::ranges::max(bank.plane_sds));

    const auto fixed = host::convert_parameters<SvmBank<Q16, 2, 24>>(bank);
    CHECK((*fixed)({Q16(70), Q16(0.266)}).sd == Near{test::wide(bank(input(0, 2.2)).sd), 0.05});

    errors.pop_back();
    CHECK_THROWS_WITH(host::fit_svm_bank(bank, x, errors), doctest::Contains("an error for each"));
}

}  // namespace svm_bank_tests
