#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "cuffless/host/eval/splits.hpp"

namespace cuffless::host {

Session only_within(Session session, std::span<const TimeRange> ranges) {
    for (Signal* signal : {&session.ecg, &session.ppg, &session.abp}) {
        const std::size_t size = signal->samples.size();
        std::vector<double> shown(size, no_value);
        for (const TimeRange range : ranges) {
            const std::size_t end = detail::sample_from(range.to_s, session.rate_hz, size);
            for (auto i = detail::sample_from(range.from_s, session.rate_hz, size); i < end; ++i)
                shown[i] = signal->samples[i];
        }
        signal->samples = std::move(shown);
    }
    session.cuff_readings.clear();
    return session;
}

namespace detail {

/// The stretch, of a share of the recording, over which systolic pressure ranges most. Percentiles
/// keep a few odd beats from deciding.
inline TimeRange largest_change(std::span<const TrueBeat> beats, double seconds, double share) {
    constexpr int starts = 40;
    const double length_s = share * seconds;
    TimeRange best{0, length_s};
    double widest = -1;
    for (int i = 0; i <= starts; ++i) {
        const double from_s = (seconds - length_s) * i / starts;
        const TimeRange range{from_s, from_s + length_s};
        std::vector<double> mmhg;
        for (const TrueBeat& beat : beats) {
            if (range.holds(beat.time_s)) mmhg.push_back(beat.mmhg[Target::systolic]);
        }
        // A stretch that is mostly gap is no use, however much its few beats differ.
        if (real(mmhg.size()) < share * real(beats.size()) / 2) continue;
        const double change = quantile(mmhg, 0.95) - quantile(mmhg, 0.05);
        if (change <= widest) continue;
        widest = change;
        best = range;
    }
    return best;
}

Trial personal_trial(Protocol protocol, std::span<const TrueBeat> beats, double seconds,
                     double calibration_s) {
    if (protocol == Protocol::fifth)
        return make_trial(beats, {largest_change(beats, seconds, 0.2)});
    if (protocol == Protocol::four_fifths)
        return make_trial(beats, {largest_change(beats, seconds, 0.8)});
    const double span_s = std::min(calibration_s, seconds / 4);
    Trial ends = make_trial(beats, {{0, span_s}, {seconds - span_s, seconds}});
    if (protocol == Protocol::ends) return ends;
    Trial start = make_trial(beats, {{0, span_s}});
    start.test = std::move(ends.test);  // the same beats, so that the two protocols compare
    return start;
}

Trial cuff_trial(std::span<const TrueBeat> beats) {
    constexpr double reading_s = 20;
    constexpr std::size_t fewest = 10;
    while (beats.size() >= fewest && beats[fewest - 1].time_s >= beats[0].time_s + reading_s)
        beats = beats.subspan(1);
    if (beats.size() < fewest) throw InputError("no 20 s hold enough beats to make a cuff reading");
    const double from_s = beats[0].time_s;
    Trial trial = make_trial(beats, {{from_s, from_s + reading_s}});
    const ByTarget<double>& mmhg = trial.baseline.mmhg;
    trial.cuff_readings = {
        {from_s + reading_s / 2, {mmhg[Target::systolic], mmhg[Target::diastolic]}}};
    return trial;
}

Trial leaky_trial(std::span<const TrueBeat> beats, std::size_t folds, Random random) {
    Trial trial{{}, {}, usual_interval_s(beats)};
    for (const TrueBeat& beat : beats)
        (random.below(folds) == 0 ? trial.test : trial.calibration_beats).push_back(beat);
    return trial;
}

Session without_test_pressures(Session session, const Trial& trial) {
    std::vector<double>& mmhg = session.abp.samples;
    for (const TrueBeat& beat : trial.test) {
        const auto at = [&](double cycles) {
            const double time_s = beat.time_s + cycles * trial.interval_s;
            return mmhg.begin() +
                   static_cast<std::ptrdiff_t>(sample_from(time_s, session.rate_hz, mmhg.size()));
        };
        std::fill(at(-0.5), at(0.2), no_value);
    }
    return session;
}

std::vector<std::size_t> deal_groups(std::span<const std::string> groups, std::size_t folds,
                                     Random random) {
    std::map<std::string, std::vector<std::size_t>> members;
    for (std::size_t i = 0; i < groups.size(); ++i) members[groups[i]].push_back(i);
    if (members.size() < 2)
        throw InputError("this protocol needs at least two people, in different groups");
    std::multimap<double, const std::vector<std::size_t>*> shuffled;
    for (const auto& entry : members) shuffled.emplace(random.uniform(), &entry.second);

    std::vector<std::size_t> sizes(std::min(folds, members.size()));
    std::vector<std::size_t> fold_of(groups.size());
    for (const auto& entry : shuffled) {
        const auto smallest = std::ranges::min_element(sizes);
        *smallest += entry.second->size();
        for (const std::size_t i : *entry.second)
            fold_of[i] = static_cast<std::size_t>(smallest - sizes.begin());
    }
    return fold_of;
}

}  // namespace detail

}  // namespace cuffless::host
