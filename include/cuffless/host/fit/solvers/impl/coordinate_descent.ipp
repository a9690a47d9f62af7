#pragma once

#include <algorithm>
#include <cmath>

#include "cuffless/host/fit/solvers/coordinate_descent.hpp"
#include "cuffless/host/fit/solvers/products.hpp"

namespace cuffless::host {

ElasticNetSolver::ElasticNetSolver(const Eigen::MatrixXd& x, const Eigen::VectorXd& y,
                                   double lasso_share)
    : lasso_share_(lasso_share), weights_(Eigen::VectorXd::Zero(x.cols())) {
    if (x.size() == 0 || x.rows() != y.size())
        throw InputError("the elastic net needs rows and columns, and one target for each row");
    if (!x.allFinite() || !y.allFinite())
        throw InputError("the elastic net cannot take missing values; fill them first");
    if (!(lasso_share > 0) || lasso_share > 1)
        throw InputError("the lasso's share is {}, not above 0 and at most 1", lasso_share);
    centre_ = x.colwise().mean();
    level_ = y.mean();
    const Eigen::MatrixXd centred = x.rowwise() - centre_.transpose();
    const Eigen::VectorXd target = y.array() - level_;
    const auto rows = static_cast<double>(x.rows());
    gram_ = detail::transposed_times(centred, centred) / rows;
    pull_ = detail::transposed_times(centred, target) / rows;
    largest_penalty_ = pull_.cwiseAbs().maxCoeff() / lasso_share;
    tolerance_ = 1e-18 * target.squaredNorm() / rows;
}

ElasticNetSolver::Solution ElasticNetSolver::solve(double penalty) {
    if (!std::isfinite(penalty) || penalty < 0)
        throw InputError("the penalty is {}, not a number of 0 or more", penalty);
    for (int i = 0; i < most_sweeps; ++i) {
        if (sweep(penalty * lasso_share_, penalty * (1 - lasso_share_)) <= tolerance_) break;
    }
    return {weights_, level_ - centre_.dot(weights_)};
}

double ElasticNetSolver::sweep(double lasso, double ridge) {
    double largest = 0;
    for (Eigen::Index j = 0; j < weights_.size(); ++j) {
        const double wanted = pull_[j] + gram_(j, j) * weights_[j];
        const double surplus = std::abs(wanted) - lasso;
        const double weight = surplus > 0 && gram_(j, j) > 0
                                  ? std::copysign(surplus, wanted) / (gram_(j, j) + ridge)
                                  : 0;
        const double step = weight - weights_[j];
        if (step == 0) continue;
        weights_[j] = weight;
        pull_ -= step * gram_.col(j);
        largest = std::max(largest, gram_(j, j) * step * step);
    }
    return largest;
}

}  // namespace cuffless::host
