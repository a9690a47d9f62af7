#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/cuff.hpp"

namespace cuffless::host {

namespace detail {

using CuffWeights = Eigen::Vector<double, cuff_term_count>;

/// The pairs whose age is nearest one knot.
struct CuffPairs {
    std::vector<CuffWeights> terms;
    std::vector<double> changes;  ///< Of the true pressure since the reading.
};

/// Least absolute error, by reweighted coordinate descent, with each weight from 0 to 1. Squares
/// would let the few people whom the model gets badly wrong decide for all.
inline CuffWeights learn_trust(const CuffPairs& pairs) {
    CuffWeights weights = CuffWeights::Zero();
    for (int round = 0; round < 12; ++round) {
        Eigen::Matrix<double, cuff_term_count, cuff_term_count> gram;
        gram.setIdentity();
        CuffWeights moments = CuffWeights::Zero();
        for (std::size_t i = 0; i < pairs.terms.size(); ++i) {
            const CuffWeights& x = pairs.terms[i];
            const double share = 1 / std::max(std::abs(pairs.changes[i] - x.dot(weights)), 1.0);
            gram += (share * x).lazyProduct(x.transpose());
            moments += share * pairs.changes[i] * x;
        }
        for (Eigen::Index step = 0; step < 20 * weights.size(); ++step) {
            const Eigen::Index k = step % weights.size();
            weights[k] = std::clamp(
                weights[k] + (moments[k] - gram.col(k).dot(weights)) / gram(k, k), 0.0, 1.0);
        }
    }
    return weights;
}

/// An age that the calibration does not reach keeps the weights before it, with a wider SD.
inline void fill_schedule(Schedule& schedule, std::span<const CuffPairs> by_knot,
                          const std::optional<CuffWeights>& fixed, double free_sd_mmhg) {
    constexpr std::size_t fewest_pairs = 100;
    constexpr double growth = 1.25;  // for four times the age
    const auto enough = [](const CuffPairs& pairs) { return pairs.changes.size() >= fewest_pairs; };
    const auto first = std::ranges::find_if(by_knot, enough);

    CuffWeights weights = fixed.value_or(CuffWeights(0, 0.5, 0.5, 0));
    double sd = first == by_knot.end() ? free_sd_mmhg : least_sd_mmhg;
    for (std::size_t k = 0; k < by_knot.size(); ++k) {
        const CuffPairs& pairs =
            first == by_knot.end() ? by_knot[k] : *std::max(by_knot.begin() + index(k), first);
        if (enough(pairs)) {
            if (!fixed) weights = learn_trust(pairs);
            std::vector<double> misses(pairs.changes.size());
            for (std::size_t i = 0; i < misses.size(); ++i)
                misses[i] = std::abs(pairs.changes[i] - pairs.terms[i].dot(weights));
            sd = std::max(sd, covering_sd(std::move(misses)));
        } else if (k > 0) {
            sd *= growth;
        }
        std::ranges::copy(weights.cast<float>().eval(), schedule.trust[k].weights.begin());
        schedule.trust[k].sd_mmhg = static_cast<float>(sd);
    }
}

/// `estimates` is one pressure's column of the held-out estimates.
inline std::vector<CuffPairs> pair_up(Schedule& schedule, const Calibration& calibration,
                                      std::span<const SimulatedReading> readings,
                                      AnchorReplay replay, const Eigen::MatrixXf& estimates,
                                      const HeldOut& held_out, std::size_t p) {
    const auto& examples = calibration.examples;

    std::vector<float> anchors;
    std::vector<double> misses;
    for (const auto& [at, end, reading, later] : readings) {
        anchors.push_back(replay(examples, estimates, at, end).at_reading);
        misses.push_back(double{anchors.back()} - reading[p]);
    }
    schedule.usual_miss_mmhg = static_cast<float>(2 * root_mean_square(misses));

    std::vector<CuffPairs> by_knot(Schedule::knots);
    const auto& personal = held_out.changes_since_reading;
    std::size_t pair = 0;
    for (std::size_t r = 0; r < readings.size(); ++r) {
        const double reading = readings[r].reading[p];
        for (const std::size_t i : readings[r].later) {
            const double age = minutes_between(examples[readings[r].at], examples[i]);
            const double knot = std::round(std::log2(age / Schedule::first_age_minutes) / 2);
            const auto terms =
                schedule.terms(static_cast<float>(reading), anchors[r],
                               replay(examples, estimates, i, i + 1).recent, estimates(index(i), 0),
                               personal.empty() ? 0 : static_cast<float>(personal[pair++][p]));
            CuffPairs& pairs =
                by_knot[static_cast<std::size_t>(std::clamp(knot, 0.0, Schedule::knots - 1.0))];
            pairs.terms.emplace_back(terms[0], terms[1], terms[2], terms[3]);
            pairs.changes.push_back(examples[i].reference[p] - reading);
        }
    }
    return by_knot;
}

Pressures<Schedule> fit_schedules(const Calibration& calibration, const HeldOut& held_out,
                                  AnchorReplay replay, const double* fixed_weights) {
    std::optional<CuffWeights> fixed;
    if (fixed_weights != nullptr) fixed.emplace(fixed_weights);
    const auto readings = simulate_readings(calibration);
    Pressures<Schedule> schedules{};
    for (std::size_t p = 0; p < 2; ++p) {
        const Eigen::MatrixXf estimates = tabulate(held_out.values.size(), [&](std::size_t i) {
            return std::array{static_cast<float>(held_out.values[i][p])};
        });
        const auto by_knot =
            pair_up(schedules[p], calibration, readings, replay, estimates, held_out, p);
        fill_schedule(schedules[p], by_knot, fixed, covering_sd(held_out.misses(calibration, p)));
    }
    return schedules;
}

}  // namespace detail

}  // namespace cuffless::host
