#pragma once

// The numerical limits of the standards, taken second-hand. Meeting them is not a validation: each
// standard also prescribes the people, the reference and the procedure.

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/metrics.hpp"

namespace cuffless::host {

/// What the standards look at. All but the SD of the means are over every beat.
struct LimitFigures {
    std::size_t people;
    double mean_error;
    double error_sd;
    double mae;
    double sd_of_means;   ///< Of each person's mean error.
    double corrected_sd;  ///< For repeated measures: between and within people, in quadrature.
    std::array<double, 3> within;  ///< The shares within 5, 10 and 15 mmHg.
};

/// `side` is `&PairedBeat::constant` for the baseline's.
CUFFLESS_DECL LimitFigures
limit_figures(const MethodOutcomes& outcomes, Target target,
              Pressure<double> PairedBeat::* side = &PairedBeat::estimate);

/// IEEE 1708's grade, from A to D.
constexpr char ieee_grade(double mae) {
    if (mae <= 5) return 'A';
    if (mae <= 6) return 'B';
    return mae <= 7 ? 'C' : 'D';
}

/// The shares of people whose own MAE has each grade, from A to D.
CUFFLESS_DECL std::array<double, 4> ieee_grade_shares(std::span<const double> maes);

/// The British Hypertension Society's grade, from A to D.
constexpr char bhs_grade(const std::array<double, 3>& within) {
    const auto reaches = [&](double five, double ten, double fifteen) {
        return within[0] >= five && within[1] >= ten && within[2] >= fifteen;
    };
    if (reaches(0.60, 0.85, 0.95)) return 'A';
    if (reaches(0.50, 0.75, 0.90)) return 'B';
    return reaches(0.40, 0.65, 0.85) ? 'C' : 'D';
}

/// ISO 81060-2's second criterion: the largest SD at which 85% of a normal is within 10 mmHg.
CUFFLESS_DECL double largest_sd_of_means(double mean_error);

struct LimitCheck {
    std::string_view standard;
    std::string_view limit;
    std::string measured;
    std::string result;  ///< "within", "outside", a grade, or "unknown" for want of a figure.
    std::size_t people_needed;
    bool enough_people;  ///< If not, the result is no judgement.
};

/// The two graded standards are held to AAMI's number of people.
CUFFLESS_DECL std::array<LimitCheck, 5> check_limits(const LimitFigures& a);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/limits.ipp"
#endif
