#pragma once
// Ridge regression with a Gaussian kernel on a few centres (Nyström's method), plus a linear one.

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "cuffless/host/fit/centres.hpp"
#include "cuffless/host/fit/trainer.hpp"

namespace cuffless::host::detail {

/// Keeps each fold's normal equations, so that any fold and any ridge cost one small solve.
class KernelRidge {
public:
    Eigen::MatrixXf centres;
    float gamma;

    /// `y` has a column for each target.
    KernelRidge(const Eigen::MatrixXf& x, const Eigen::MatrixXd& y,
                std::span<const Example> examples, Eigen::Index centre_count)
        : centres(k_means(x(thin(all_rows(x.rows()), 4000), Eigen::all), centre_count, 4)),
          basis_(x.rows(), centre_count + x.cols() + 1) {
        // A wide kernel bends the line gently, which carries furthest beyond the calibration.
        constexpr float width = 0.15F;
        constexpr double linear_share = 0.1;
        // It bounds the weights, so that fixed point does not have to cancel large terms.
        constexpr double jitter = 3e-4;
        const float spread = std::max(x.squaredNorm() / static_cast<float>(x.rows()), 1.0F);
        gamma = width / spread;
        basis_ << gaussian_kernel(x, centres, gamma), x, Eigen::VectorXf::Ones(x.rows());

        penalty_ = Eigen::MatrixXd::Zero(basis_.cols(), basis_.cols());
        penalty_.topLeftCorner(centre_count, centre_count) =
            gaussian_kernel(centres, centres, gamma).cast<double>();
        penalty_.diagonal().head(centre_count).array() += jitter;
        penalty_.diagonal().segment(centre_count, x.cols()).array() = double{spread} / linear_share;

        for (std::size_t fold = 0; fold < folds_.size(); ++fold) {
            Fold& own = folds_[fold];
            own.rows = fold_rows(examples, fold, true);
            // Neighbours are near-copies, so some thousands of rows tell what all would.
            const Rows some = thin(own.rows, 4000);
            const Eigen::MatrixXd part = basis_(some, Eigen::all).cast<double>();
            const double each = real(own.rows.size()) / real(some.size());
            own.gram = each * part.transpose() * part;
            own.pull = each * part.transpose() * Eigen::MatrixXd(y(some, Eigen::all));
        }
    }

    /// A column for each target: the centres' weights, the slopes, and the intercept. `ridge` is
    /// per row.
    [[nodiscard]] Eigen::MatrixXd solve(double ridge,
                                        std::size_t left_out = Calibration::folds) const {
        Eigen::MatrixXd gram = ridge * static_cast<double>(basis_.rows()) * penalty_;
        Eigen::MatrixXd pull = Eigen::MatrixXd::Zero(gram.rows(), folds_[0].pull.cols());
        for (std::size_t fold = 0; fold < folds_.size(); ++fold) {
            if (fold == left_out) continue;
            gram += folds_[fold].gram;
            pull += folds_[fold].pull;
        }
        return gram.llt().solve(pull);
    }

    /// Each row's estimate from the other folds.
    [[nodiscard]] Eigen::MatrixXd held_out(double ridge) const {
        Eigen::MatrixXd estimates(basis_.rows(), folds_[0].pull.cols());
        for (std::size_t fold = 0; fold < folds_.size(); ++fold) {
            const Eigen::MatrixXf weights = solve(ridge, fold).cast<float>();
            const Eigen::MatrixXf all = basis_ * weights;
            for (const Eigen::Index row : folds_[fold].rows)
                estimates.row(row) = all.row(row).cast<double>();
        }
        return estimates;
    }

private:
    struct Fold {
        Rows rows;
        Eigen::MatrixXd gram;
        Eigen::MatrixXd pull;
    };

    Eigen::MatrixXf basis_;
    Eigen::MatrixXd penalty_;
    std::array<Fold, Calibration::folds> folds_;
};

}  // namespace cuffless::host::detail
