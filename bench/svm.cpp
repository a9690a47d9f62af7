// The one-class SVM of Landry's bank, at the size and settings that `fit` gives it.

#include <svm.h>

#include <memory>
#include <stdexcept>
#include <vector>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/fit/solvers/centres.hpp"
#include "cuffless/uncertainty/one_class_bank.hpp"
#include "peers.hpp"

namespace {

using namespace cuffless;

constexpr int rows = 2000;
constexpr int inputs = OneClassBank<1>::input_count;
constexpr double nu = 0.5;
constexpr float kernel_gamma = 1.0F / inputs;

/// Room for all support vectors. The spare centres have no weight, but cost the library time.
constexpr int capacity = 1040;

/// Beats vary in only a few ways, so these rows lie near a space of eight dimensions.
Eigen::MatrixXf make_rows() {
    host::detail::Random random(1);
    const auto normal = [&](int height, int width) -> Eigen::MatrixXf {
        return Eigen::MatrixXf::NullaryExpr(height, width,
                                            [&] { return static_cast<float>(random.normal()); });
    };
    const Eigen::MatrixXf causes = normal(rows, 8);
    const Eigen::MatrixXf effects = normal(8, inputs);
    return causes * effects / 3 + normal(rows, inputs) / 3;
}

class Libsvm {
public:
    explicit Libsvm(const Eigen::MatrixXf& x) {
        svm_set_print_string_function([](const char*) {});
        for (int i = 0; i < rows; ++i) {
            for (int j = 0; j < inputs; ++j) nodes_.push_back({j + 1, x(i, j)});
            nodes_.push_back({-1, 0});
        }
        for (std::size_t i = 0; i < rows; ++i) starts_.push_back(&nodes_[i * (inputs + 1)]);
    }

    /// The cache holds the whole kernel, and the tolerance is the library's.
    std::shared_ptr<svm_model> fit(bool shrinking) {
        const svm_problem problem{rows, labels_.data(), starts_.data()};
        svm_parameter settings{};
        settings.svm_type = ONE_CLASS;
        settings.kernel_type = RBF;
        settings.gamma = kernel_gamma;
        settings.nu = nu;
        settings.eps = 1e-3;
        settings.cache_size = 100;
        settings.shrinking = shrinking ? 1 : 0;
        return {svm_train(&problem, &settings),
                [](svm_model* model) { svm_free_and_destroy_model(&model); }};
    }

    /// Before the bias.
    [[nodiscard]] double score(const svm_model& model, std::size_t row) const {
        double value = 0;
        svm_predict_values(&model, starts_[row], &value);
        return value + model.rho[0];
    }

private:
    std::vector<svm_node> nodes_;
    std::vector<svm_node*> starts_;
    std::vector<double> labels_ = std::vector<double>(rows, 1);
};

/// libsvm's own support vectors, so that both sides do the same sum.
auto all_vectors(const svm_model& model) {
    if (model.l > capacity) throw std::length_error("there are too many support vectors");
    Eigen::MatrixXf centres = Eigen::MatrixXf::Zero(capacity, inputs);
    Eigen::VectorXf weights = Eigen::VectorXf::Zero(capacity);
    for (int i = 0; i < model.l; ++i) {
        weights[i] = static_cast<float>(model.sv_coef[0][i]);
        for (int j = 0; j < inputs; ++j) centres(i, j) = static_cast<float>(model.SV[i][j].value);
    }
    auto sum = std::make_shared<GaussianSum<float, inputs, capacity>>();
    host::assign(*sum, centres, weights, kernel_gamma);
    return sum;
}

}  // namespace

void bench::add_svm() {
    static const Eigen::MatrixXf x = make_rows();
    static Libsvm peer(x);
    static std::array<std::array<float, inputs>, rows> beats;
    Eigen::Map<Eigen::MatrixXf>(beats[0].data(), inputs, rows) = x.transpose();

    const auto fit = [] {
        return host::solve_one_class(host::gaussian_kernel(x, x, kernel_gamma), nu);
    };
    const auto model = peer.fit(true);
    const auto sum = all_vectors(*model);

    Eigen::ArrayXd theirs(rows);
    Eigen::ArrayXd summed(rows);
    for (int i = 0; i < rows; ++i) {
        theirs[i] = peer.score(*model, static_cast<std::size_t>(i));
        summed[i] = (*sum)(beats[static_cast<std::size_t>(i)]);
    }
    const auto difference = [&](const Eigen::ArrayXd& ours) {
        return (ours / theirs - 1).abs().maxCoeff<Eigen::PropagateNaN>();
    };
    check_agreement("svm-fit/libsvm", difference(fit().scores.cast<double>()), 1e-3);
    check_agreement("svm-beat/libsvm", difference(summed), 1e-4);

    add("svm-fit/cuffless", fit);
    add("svm-fit/libsvm/shrinking", [] { return peer.fit(true); });
    add("svm-fit/libsvm/whole", [] { return peer.fit(false); });
    add("svm-beat/cuffless",
        [sum, next = std::size_t{0}]() mutable { return (*sum)(beats[next++ % rows]); });
    add("svm-beat/libsvm",
        [model, next = std::size_t{0}]() mutable { return peer.score(*model, next++ % rows); });
}
