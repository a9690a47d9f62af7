#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "cuffless/host/fit/bootstrap.hpp"
#include "cuffless/host/fit/levenberg_marquardt.hpp"
#include "cuffless/host/fit/trainer.hpp"
#include "cuffless/model/beat_network.hpp"

namespace cuffless::host {

template <class Features, std::size_t Hidden, std::size_t Members>
struct Trainer<BeatNetwork<Features, Hidden, Members>> {
    static_assert(Members >= Calibration::folds, "each fold needs a member that leaves it out");
    using Policy = BeatNetwork<Features, Hidden, Members>;

    static Fitted<Policy> fit(const Calibration& calibration, const FitOptions& options) {
        const auto& examples = calibration.examples;
        Fitted<Policy> fitted;
        fitted.held_out.values.resize(examples.size());
        Eigen::MatrixXf x = feature_table<Features>(calibration);
        detail::standardize(fitted.model->standardize, x);

        Eigen::MatrixXd y = detail::references(examples);
        const Eigen::RowVectorXd mean = y.colwise().mean();
        y.rowwise() -= mean;
        const Eigen::RowVectorXd sd =
            y.array().square().colwise().mean().sqrt().max(detail::least_sd_mmhg);

        std::vector<std::optional<Network<>>> networks(2 * Members);
        detail::run_stage(options, "training the beat networks", networks.size(),
                          [&](std::size_t job) {
                              const Eigen::Index p = detail::index(job % 2);
                              detail::Random random(options.seed, job);
                              networks[job] = train(examples, x, (y.col(p) / sd[p]).cast<float>(),
                                                    job / 2 % Calibration::folds, random);
                          });

        for (std::size_t job = 0; job < networks.size(); ++job) {
            const std::size_t p = job % 2;
            const double scale = sd[detail::index(p)];
            networks[job]->add_to(fitted.model->networks[p], job / 2 * Hidden, scale / Members);
            const Eigen::VectorXf estimates = (*networks[job])(x);
            for (const Eigen::Index row : detail::fold_rows(examples, job / 2, true)) {
                fitted.held_out.values[detail::count(row)][p] =
                    mean[detail::index(p)] + scale * double{estimates[row]};
            }
        }
        for (std::size_t p = 0; p < 2; ++p)
            fitted.model->networks[p].output.bias[0] += static_cast<float>(mean[detail::index(p)]);
        return fitted;
    }

private:
    static Network<> train(std::span<const Example> examples, const Eigen::MatrixXf& x,
                           const Eigen::VectorXf& y, std::size_t fold, detail::Random& random) {
        const MarquardtOptions settings{
            .weight_decay = 0.03, .most_steps = 10, .curvature_rows = 600};
        const detail::Rows training = detail::bootstrap(examples, fold, random);
        const detail::Rows test = detail::fold_rows(examples, fold, true);
        const Eigen::MatrixXf test_x = x(test, Eigen::all);
        const auto validate = [&](const Network<>& network) {
            return double{(network(test_x) - y(test)).squaredNorm()};
        };
        Network<> network(Features::count, Hidden, random);
        levenberg_marquardt(network, x(training, Eigen::all), y(training), validate, settings,
                            random);
        return network;
    }
};

}  // namespace cuffless::host
