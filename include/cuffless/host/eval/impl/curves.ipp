#pragma once

#include <cmath>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/eval/curves.hpp"

namespace cuffless::host {

std::vector<ChangeBin> error_by_change(const MethodOutcomes& outcomes, Target target) {
    std::map<double, ChangeBin> bins;
    for (const Outcome& outcome : outcomes.people) {
        const auto pairs = paired_beats(outcome, target);
        const double usual = detail::mean_of(pairs, &PairedBeat::reference);
        const double bias = detail::mean_of(pairs, &PairedBeat::error);
        std::map<double, ChangeBin> own;
        for (const PairedBeat& pair : pairs) {
            const double change = pair.reference - usual;
            ChangeBin& bin = own[std::floor(change / ChangeBin::width_mmhg)];
            bin.errors.push_back(std::abs(pair.error() - bias));
            bin.constant_errors.push_back(std::abs(change));
        }
        for (const auto& [step, beats] : own) {
            if (beats.errors.size() < ChangeBin::fewest_beats) continue;
            ChangeBin& bin = bins[step];
            bin.centre_mmhg = (step + 0.5) * ChangeBin::width_mmhg;
            bin.errors.push_back(detail::mean(beats.errors));
            bin.constant_errors.push_back(detail::mean(beats.constant_errors));
        }
    }
    std::vector<ChangeBin> ordered;
    ordered.reserve(bins.size());
    for (auto& entry : bins) ordered.push_back(std::move(entry.second));
    return ordered;
}

std::vector<CoverPoint> cover_curve(std::span<const PairedBeat> pairs) {
    std::vector<CoverPoint> curve;
    for (const double z :
         {0.1257, 0.2533, 0.3853, 0.5244, 0.6745, 0.8416, 1.0364, 1.2816, 1.6449, 1.96, 2.5758}) {
        const auto inside = [=](const auto& p) { return std::abs(p.error()) <= z * p.estimate.sd; };
        curve.push_back({1 - 2 * detail::normal_tail(z), detail::mean_of(pairs, inside)});
    }
    return curve;
}

KeptBeats keep_within(std::span<const PairedBeat> pairs, double sd_threshold_mmhg) {
    std::vector<PairedBeat> kept;
    for (const PairedBeat& pair : pairs) {
        if (pair.estimate.sd <= sd_threshold_mmhg) kept.push_back(pair);
    }
    return {detail::quotient(detail::real(kept.size()), detail::real(pairs.size())),
            detail::mean_of(kept, detail::estimate_error),
            detail::sample_sd(detail::each(kept, &PairedBeat::error)),
            detail::mean_of(kept, detail::constant_error)};
}

}  // namespace cuffless::host
