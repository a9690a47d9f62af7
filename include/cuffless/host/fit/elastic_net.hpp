#pragma once

#include <Eigen/Core>
#include <cstddef>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/folds.hpp"
#include "cuffless/host/fit/solvers/coordinate_descent.hpp"
#include "cuffless/model/elastic_net.hpp"

namespace cuffless::host {

namespace detail {

CUFFLESS_DECL FittedLine fit_elastic_net(const RegressionTask& task, std::size_t inputs);

}  // namespace detail

/// Three quarters lasso, as Kasbekar has it. Of 100 penalties, evenly spaced in log over three
/// decades, it takes the one with the least mean of the folds' squared errors.
template <>
struct Trainer<ElasticNet> {
    template <std::size_t Inputs>
    static Eigen::VectorXf fit(ElasticNet::Model<float, Inputs>& model, const RegressionTask& task,
                               const FitOptions& /*options*/) {
        return detail::fit_elastic_net(task, Inputs).store(model);
    }
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/elastic_net.ipp"
#endif
