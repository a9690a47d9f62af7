#include <svm.h>

#include <vector>

#include "cuffless/host/fit/solvers/centres.hpp"
#include "cuffless/host/fit/solvers/levenberg_marquardt.hpp"
#include "support/numbers.hpp"

namespace solvers_tests {

using namespace cuffless::host;
using test::Near;

namespace {

Eigen::MatrixXf normal_rows(Eigen::Index rows, Eigen::Index columns, test::Random& random) {
    return Eigen::MatrixXf::NullaryExpr(rows, columns,
                                        [&] { return static_cast<float>(random.normal()); });
}

/// libsvm's decision value of each row, with its bias put back.
Eigen::VectorXd libsvm_scores(const Eigen::MatrixXf& x, double nu, double gamma) {
    std::vector<std::vector<svm_node>> rows(detail::count(x.rows()));
    std::vector<svm_node*> pointers;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        for (int j = 0; j < x.cols(); ++j) rows[i].push_back({j + 1, x(detail::index(i), j)});
        rows[i].push_back({-1, 0});
        pointers.push_back(rows[i].data());
    }
    std::vector<double> labels(rows.size(), 1);
    const svm_problem problem{static_cast<int>(rows.size()), labels.data(), pointers.data()};
    svm_parameter settings{};
    settings.svm_type = ONE_CLASS;
    settings.kernel_type = RBF;
    settings.gamma = gamma;
    settings.nu = nu;
    settings.eps = 1e-5;
    settings.cache_size = 10;
    svm_set_print_string_function([](const char*) {});
    svm_model* model = svm_train(&problem, &settings);
    Eigen::VectorXd scores(x.rows());
    for (std::size_t i = 0; i < rows.size(); ++i)
        svm_predict_values(model, pointers[i], &scores[detail::index(i)]);
    scores.array() += model->rho[0];
    svm_free_and_destroy_model(&model);
    return scores;
}

Eigen::ArrayXd ranks(const Eigen::VectorXf& values) {
    return values.unaryExpr(
        [&](float value) { return (values.array() < value).cast<double>().mean(); });
}

}  // namespace

TEST_CASE("the one-class SVM matches libsvm") {
    test::Random random(2);
    const Eigen::MatrixXf x = normal_rows(301, 6, random);
    for (const double nu : {0.1, 0.5}) {
        const OneClassSvm svm = solve_one_class(gaussian_kernel(x, x, 0.2F), nu);
        CHECK(svm.alphas.sum() == Near{301 * nu, 1e-3});
        CHECK((svm.scores.cast<double>() - libsvm_scores(x, nu, 0.2)).cwiseAbs().maxCoeff() < 3e-3);
    }
}

TEST_CASE("a reduced set keeps the ranks of the scores") {
    // Beats vary in only a few ways, so these rows lie near a space of three dimensions.
    test::Random random(2);
    const Eigen::MatrixXf x = normal_rows(600, 3, random) * normal_rows(3, 20, random) * 0.5F +
                              normal_rows(600, 20, random) * 0.2F;
    const Eigen::VectorXf scores = solve_one_class(gaussian_kernel(x, x, 0.05F), 0.5).scores;
    cuffless::GaussianSum<float, 20, 48> sum{};
    reduce(sum, x, scores, 0.05F);

    Eigen::VectorXf reduced(x.rows());
    for (Eigen::Index i = 0; i < x.rows(); ++i) {
        std::array<float, 20> row{};
        Eigen::Map<Eigen::RowVectorXf>(row.data(), 20) = x.row(i);
        reduced[i] = sum(row);
    }
    CHECK((ranks(reduced) - ranks(scores)).abs().mean() < 0.05);  // half a cluster
}

TEST_CASE("the Jacobian and the gradient match finite differences") {
    test::Random random(1);
    const Network<double> network(4, 3, random);
    const Eigen::MatrixXd x = 2 * normal_rows(10, 4, random).cast<double>();
    const Eigen::VectorXd y = normal_rows(10, 1, random).cast<double>();
    const Eigen::MatrixXd jacobian = network.jacobian(x);
    for (Eigen::Index k = 0; k < network.parameters.size(); ++k) {
        Network<double> up = network;
        Network<double> down = network;
        up.parameters[k] += 1e-6;
        down.parameters[k] -= 1e-6;
        CHECK(((up(x) - down(x)) / 2e-6 - jacobian.col(k)).norm() < 1e-8);
    }
    CHECK((network.gradient(x, y) - jacobian.transpose() * (network(x) - y)).norm() < 1e-12);
}

TEST_CASE("Levenberg-Marquardt learns a curved function, and stops at the best step") {
    test::Random random(1);
    const Eigen::MatrixXf x = normal_rows(2000, 2, random);
    const Eigen::VectorXf y = x.col(0).array().sin() * x.col(1).array().tanh();
    const auto error = [&](const Network<>& network) {
        return double{(network(x) - y).norm() / y.norm()};
    };
    Network<> network(2, 8, random);
    levenberg_marquardt(network, x, y, error, {.most_steps = 80, .curvature_rows = 300}, random);
    CHECK(error(network) < 0.1);

    std::vector<Eigen::VectorXf> seen;
    Network<> stopped(2, 8, random);
    const auto best_at_third = [&](const Network<>& candidate) {
        seen.push_back(candidate.parameters);
        return std::abs(test::real(seen.size()) - 3);
    };
    levenberg_marquardt(stopped, x, y, best_at_third, {.patience = 4}, random);
    CHECK(seen.size() == 7);
    CHECK(stopped.parameters == seen[2]);
}

}  // namespace solvers_tests
