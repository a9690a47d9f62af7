#pragma once

// Ensembles of networks, in which each member leaves out one fold.

#include <Eigen/Core>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/bootstrap.hpp"
#include "cuffless/host/fit/solvers/levenberg_marquardt.hpp"
#include "cuffless/host/fit/solvers/minibatch.hpp"
#include "cuffless/host/fit/trainer.hpp"

namespace cuffless::host::detail {

/// As in Landry's thesis, one layer is trained by Levenberg-Marquardt and two by Adam.
struct NetworkRecipe {
    std::size_t units;
    std::size_t layers;
    MarquardtOptions marquardt;
    MinibatchOptions minibatch;

    CUFFLESS_DECL Network<> train(const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                                  const Validate& validate, Random& random) const;
};

/// For each column of `mmhg`, an ensemble that gives it from the same row of `x`.
class NetworkEnsembles {
public:
    CUFFLESS_DECL NetworkEnsembles(const Eigen::MatrixXf& x, Eigen::MatrixXd mmhg,
                                   std::span<const std::size_t> folds, const NetworkRecipe& recipe,
                                   std::size_t members, const FitOptions& options,
                                   std::string_view stage);

    /// For each row, what the member that left out its fold gives.
    [[nodiscard]] CUFFLESS_DECL const Eigen::MatrixXd& held_out() const;

    /// Makes an empty `MlpEnsemble` the mean of some of a column's members.
    void store(auto& ensemble, std::size_t column, std::size_t first, std::size_t members) const {
        for (std::size_t i = 0; i < members; ++i) {
            networks_[(first + i) * columns() + column]->add_to(ensemble, i * units_,
                                                                sd_[index(column)] / real(members));
        }
        const auto level = static_cast<float>(mean_[index(column)]);
        if constexpr (requires { ensemble.output; }) {
            ensemble.output.bias[0] += level;
        } else {
            ensemble.rest[0].output.bias[0] += level;
        }
    }

private:
    [[nodiscard]] std::size_t columns() const { return count(held_out_.cols()); }

    CUFFLESS_DECL static Network<> train(const Eigen::MatrixXf& x, const Eigen::VectorXf& y,
                                         const Rows& pool, Rows test, const NetworkRecipe& recipe,
                                         Random& random);

    std::size_t units_;
    Eigen::RowVectorXd mean_;
    Eigen::RowVectorXd sd_;
    Eigen::MatrixXd held_out_;
    std::vector<std::unique_ptr<const Network<>>> networks_;
};

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/ensemble.ipp"
#endif
