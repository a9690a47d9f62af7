#pragma once

// What an evaluation yields: each person's true beats, with the estimates of them.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/beat/beat.hpp"
#include "cuffless/host/eval/cuff_smoother.hpp"
#include "cuffless/host/eval/protocol.hpp"
#include "cuffless/host/io/recording.hpp"

namespace cuffless::host {

/// The pressure of a beat that is judged.
enum class Target : std::uint8_t { systolic, diastolic, mean };

inline constexpr std::array all_targets{Target::systolic, Target::diastolic, Target::mean};
inline constexpr std::array cuff_targets{Target::systolic, Target::diastolic};

template <class Value>
struct ByTarget {
    std::array<Value, all_targets.size()> values;

    constexpr Value& operator[](Target target) { return values[static_cast<std::size_t>(target)]; }
    constexpr const Value& operator[](Target target) const {
        return values[static_cast<std::size_t>(target)];
    }
};

inline constexpr ByTarget<std::string_view> target_names{{"systolic", "diastolic", "mean"}};

/// In seconds from the start of a recording. It holds its start and not its end.
struct TimeRange {
    double from_s;
    double to_s;

    [[nodiscard]] constexpr bool holds(double time_s) const {
        return from_s <= time_s && time_s < to_s;
    }
};

struct TrueBeat {
    double time_s;  ///< Of the systolic peak.
    ByTarget<double> mmhg;
};

struct TestBeat {
    TrueBeat truth;
    std::optional<Beat<double>> estimate;  ///< None where the method gave no pressure.
};

/// The estimator that ignores the sensors. Its interval is 1.96 SD to each side.
struct Baseline {
    ByTarget<double> mmhg;
    ByTarget<double> sd;
};

/// Of the estimated pressure waveform, sample by sample.
struct WaveformError {
    double mae;
    double constant_mae;
    double r;
    double lag_s;  ///< Of the greatest correlation; above 0 if the estimate is late.
};

/// One method on one person.
struct Outcome {
    std::string person;
    Baseline baseline;
    std::vector<TestBeat> beats;
    /// What the method was shown of this person. It is never scored.
    std::vector<TimeRange> calibration = {};
    std::vector<TrueBeat> calibration_beats = {};
    std::optional<WaveformError> waveform = {};
    /// A tracker's cuff readings. With them the baseline is a smoother of those so far, or with
    /// `holds_readings` the last one, and `baseline.sd` is only the scatter from beat to beat.
    std::vector<TrueBeat> readings = {};
    bool holds_readings = false;
    /// Recordings that share a group count as one person. Empty for one of its own.
    std::string group = {};
};

struct MethodOutcomes {
    std::string method;
    std::vector<Outcome> people;
    bool from_table = false;  ///< Nothing here controlled what its model was fitted on.
};

struct Failure {
    std::string person;
    std::string method;  ///< Empty if no method could be tried.
    std::string reason;
};

/// A labelled stretch of one recording, or of every recording if none is named.
struct Activity {
    std::string recording;
    TimeRange range;
    std::string label;
};

struct Evaluation {
    Protocol protocol = Protocol::ends;
    bool simulated = false;
    std::vector<MethodOutcomes> methods = {};
    std::vector<Failure> failures = {};
    /// If there are any, tables and reports also give the results for each label.
    std::vector<Activity> activities = {};

    /// Whether nobody was scored.
    [[nodiscard]] bool empty() const {
        return std::ranges::all_of(methods, [](const auto& m) { return m.people.empty(); });
    }
};

/// One pressure of one beat that has an estimate.
struct PairedBeat {
    double time_s;
    double reference;
    Pressure<double> estimate;
    Pressure<double> constant;

    [[nodiscard]] double error() const { return estimate.value - reference; }
};

namespace detail {

/// The SD of the slow change about a person's level, which the baselines assume.
inline constexpr ByTarget<double> usual_drift_mmhg{{6, 3.3, 4.2}};

}  // namespace detail

inline std::vector<PairedBeat> paired_beats(const Outcome& outcome, Target target) {
    detail::CuffSmoother smoother(detail::usual_drift_mmhg[target]);
    std::size_t taken = 0;
    std::vector<PairedBeat> pairs;
    for (const auto& [truth, beat] : outcome.beats) {
        if (!beat) continue;
        double centre = outcome.baseline.mmhg[target];
        double sd = outcome.baseline.sd[target];
        for (; taken < outcome.readings.size() && outcome.readings[taken].time_s < truth.time_s;
             ++taken)
            smoother.take(outcome.readings[taken].time_s, outcome.readings[taken].mmhg[target]);
        if (taken > 0) {
            centre = outcome.holds_readings ? outcome.readings[taken - 1].mmhg[target]
                                            : smoother.value(truth.time_s);
            sd = std::hypot(sd, smoother.sd(truth.time_s));
        }
        const Pressure<double> constant{centre, sd, centre - 1.96 * sd, centre + 1.96 * sd};
        const ByTarget<Pressure<double>> estimates{{beat->systolic, beat->diastolic, beat->mean()}};
        pairs.push_back({truth.time_s, truth.mmhg[target], estimates[target], constant});
    }
    return pairs;
}

/// Everyone's, one person after another.
inline std::vector<PairedBeat> paired_beats(const MethodOutcomes& outcomes, Target target) {
    std::vector<PairedBeat> all;
    for (const Outcome& outcome : outcomes.people) {
        const auto pairs = paired_beats(outcome, target);
        all.insert(all.end(), pairs.begin(), pairs.end());
    }
    return all;
}

namespace detail {

/// The recordings of one person.
using Recordings = std::vector<const Outcome*>;

inline std::vector<Recordings> by_person(const MethodOutcomes& outcomes) {
    std::vector<Recordings> people;
    std::map<std::string_view, std::size_t> places;
    for (const Outcome& outcome : outcomes.people) {
        const std::size_t place = outcome.group.empty()
                                      ? people.size()
                                      : places.emplace(outcome.group, people.size()).first->second;
        if (place == people.size()) people.emplace_back();
        people[place].push_back(&outcome);
    }
    return people;
}

inline MethodOutcomes holding_readings(MethodOutcomes outcomes) {
    for (Outcome& outcome : outcomes.people) outcome.holds_readings = true;
    return outcomes;
}

}  // namespace detail

/// The same beats with the baseline for their estimate, so that any figure can be had of it too.
inline std::vector<PairedBeat> as_constant(std::vector<PairedBeat> pairs) {
    for (PairedBeat& pair : pairs) pair.estimate = pair.constant;
    return pairs;
}

}  // namespace cuffless::host
