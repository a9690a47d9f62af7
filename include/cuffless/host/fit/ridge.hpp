#pragma once

#include <Eigen/Core>
#include <cstddef>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/fit/folds.hpp"
#include "cuffless/model/ridge.hpp"

namespace cuffless::host {

namespace detail {

CUFFLESS_DECL FittedLine fit_ridge(const RegressionTask& task, std::size_t inputs);

}  // namespace detail

/// The folds choose the ridge.
template <>
struct Trainer<Ridge> {
    template <std::size_t Inputs>
    static Eigen::VectorXf fit(Ridge::Model<float, Inputs>& model, const RegressionTask& task,
                               const FitOptions& /*options*/) {
        return detail::fit_ridge(task, Inputs).store(model);
    }
};

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/fit/impl/ridge.ipp"
#endif
