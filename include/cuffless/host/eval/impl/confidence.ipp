#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "cuffless/host/detail/random.hpp"
#include "cuffless/host/eval/confidence.hpp"
#include "cuffless/host/eval/rank_tests.hpp"

namespace cuffless::host {

namespace detail {

/// Each person has a row of terms. Gives the rows' sum in each of many draws with replacement.
inline std::vector<std::vector<double>> bootstrap_sums(std::vector<std::vector<double>> people) {
    constexpr std::size_t draws = 2000;
    if (people.size() < 2) return {};
    std::ranges::sort(people);
    Random random(1);
    std::vector sums(draws, std::vector<double>(people[0].size()));
    for (std::vector<double>& sum : sums) {
        for (std::size_t i = 0; i < people.size(); ++i)
            std::ranges::transform(sum, people[random.below(people.size())], sum.begin(),
                                   std::plus{});
    }
    return sums;
}

inline std::pair<double, double> middle_95(std::vector<double> values) {
    std::erase_if(values, [](double x) { return std::isnan(x); });
    if (values.empty()) return {no_value, no_value};
    return {quantile(values, 0.025), quantile(values, 0.975)};
}

/// Each figure is a weighted mean over people, so this gives the weighted value and the weight for
/// each of `bootstrapped` and then the yield. For a pooled SD the value is the mean square.
inline std::vector<double> bootstrap_terms(const Scores& person, bool pooled) {
    std::vector<double> terms;
    const auto add = [&](double value, double pooled_weight) {
        const double weight = pooled ? pooled_weight : 1;
        const bool known = !std::isnan(value * weight);
        terms.insert(terms.end(), {known ? value * weight : 0, known ? weight : 0});
    };
    const Metrics& own = person.method;
    const double beats = real(person.beats);
    for (const auto field : bootstrapped) {
        if (field == &Metrics::error_sd && pooled) {
            add(own.rmse * own.rmse, beats);
        } else if (field == &Metrics::ratio) {
            add(own.ratio, beats * person.constant.mae);
        } else {
            add(own.*field, field == &Metrics::r ? 1 : beats);
        }
    }
    add(person.yield, real(person.test_beats));
    return terms;
}

/// The sums of two outcomes' absolute errors on the beats that both have an estimate for, and the
/// number of those.
inline std::array<double, 3> common_errors(const Outcome& a, const Outcome& b, Target target) {
    std::array<double, 3> sums{};
    const std::vector<PairedBeat> others = paired_beats(b, target);
    for (const PairedBeat& own : paired_beats(a, target)) {
        const auto other = std::ranges::lower_bound(others, own.time_s, {}, &PairedBeat::time_s);
        if (other == others.end() || other->time_s != own.time_s) continue;
        sums = {sums[0] + estimate_error(own), sums[1] + estimate_error(*other), sums[2] + 1};
    }
    return sums;
}

inline Comparison compare_two(const MethodOutcomes& a, const MethodOutcomes& b, Target target) {
    std::map<std::string_view, const Outcome*> others;
    for (const Outcome& outcome : b.people) others.emplace(outcome.person, &outcome);
    std::vector<double> first;
    std::vector<double> second;
    std::vector<std::vector<double>> differences;
    for (const Recordings& person : by_person(a)) {
        std::array<double, 3> sums{};
        for (const Outcome* outcome : person) {
            if (const auto other = others.find(outcome->person); other != others.end())
                std::ranges::transform(sums, common_errors(*outcome, *other->second, target),
                                       sums.begin(), std::plus{});
        }
        if (sums[2] == 0) continue;
        first.push_back(sums[0] / sums[2]);
        second.push_back(sums[1] / sums[2]);
        differences.push_back({first.back() - second.back()});
    }
    if (first.empty()) return {a.method, b.method, target};
    const auto [low, high] = middle_95(each(
        bootstrap_sums(differences), [&](const auto& sum) { return sum[0] / real(first.size()); }));
    return {a.method,
            b.method,
            target,
            first.size(),
            mean(first) - mean(second),
            low,
            high,
            signed_rank_test(first, second).p};
}

}  // namespace detail

Confidence confidence(const Summary& summary, Protocol protocol) {
    const bool pooled = !facts_of(protocol).personal;
    std::vector<std::vector<double>> terms;
    terms.reserve(summary.people.size());
    for (const Scores& person : summary.people)
        terms.push_back(detail::bootstrap_terms(person, pooled));

    std::vector<Scores> draws;
    for (const std::vector<double>& sums : detail::bootstrap_sums(std::move(terms))) {
        const auto figure = [&](std::size_t k) {
            return detail::quotient(sums[2 * k], sums[2 * k + 1]);
        };
        Scores draw{{}, {}, figure(detail::bootstrapped.size())};
        Metrics& m = draw.method;
        for (std::size_t k = 0; k < detail::bootstrapped.size(); ++k)
            m.*detail::bootstrapped[k] = figure(k);
        if (const double beats = sums[1]; pooled)
            m.error_sd = std::sqrt(std::max(m.error_sd - m.mean_error * m.mean_error, 0.0) *
                                   detail::quotient(beats, beats - 1));
        draws.push_back(draw);
    }

    Confidence bounds;
    std::tie(bounds.low.yield, bounds.high.yield) =
        detail::middle_95(detail::each(draws, &Scores::yield));
    for (const auto field : detail::bootstrapped) {
        std::tie(bounds.low.method.*field, bounds.high.method.*field) = detail::middle_95(
            detail::each(draws, [&](const Scores& draw) { return draw.method.*field; }));
    }
    return bounds;
}

std::vector<Comparison> compare_methods(const Evaluation& evaluation) {
    const auto& methods = evaluation.methods;
    std::vector<Comparison> comparisons;
    for (const Target target : cuff_targets) {
        for (std::size_t a = 0; a < methods.size(); ++a) {
            for (std::size_t b = a + 1; b < methods.size(); ++b)
                comparisons.push_back(detail::compare_two(methods[a], methods[b], target));
        }
    }
    for (Comparison& one : comparisons) one.p = bonferroni(one.p, comparisons.size());
    return comparisons;
}

}  // namespace cuffless::host
