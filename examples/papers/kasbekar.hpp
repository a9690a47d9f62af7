#pragma once
// What the parts of Kasbekar's program share.

#include <array>
#include <cuffless/host/eval/splits.hpp>
#include <cuffless/monitor/triggers.hpp>

#include "paper.hpp"

namespace papers {

using namespace cuffless;
using host::Target;

constexpr std::array regressors{"elastic-net", "trees", "resnet"};

/// What the triggers watch, as a feature set, so that one fit serves every limit.
struct TriggerLevels {
    static constexpr SectionId id{"TRIG"};
    static constexpr std::size_t count = 2;

    template <Scalar T>
    struct State {
        static constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            return {MeanPpgChange::level(beat), ArrivalTimeChange::level(beat)};
        }
    };
};

struct Segment {
    host::TimeRange range;
    host::Baseline truth;
    std::array<double, TriggerLevels::count> levels;
};

/// The first 20 s, and then stretches of 10 s. One with under three good beats is passed over.
std::vector<Segment> segments_of(const host::Session& session);

/// The errors of one segment's mean pressures; NaN if it got no estimate.
struct Errors {
    Pressures<double> free;
    Pressures<double> personalised;
    Pressures<double> constant;  ///< The mean of the training people.
    Pressures<double> reading;   ///< The cuff reading, left to stand.
};

struct Tester {
    host::Method method;
    host::Image model;
    host::Baseline everyone;

    /// The Monitor is shown these two segments alone, as they may be hours apart.
    [[nodiscard]] Errors test(const host::Session& session, const Segment& cuff,
                              const Segment& tested) const;
};

/// The paper's section 2.5: a segment is tested on the first reading, unless the trigger fires
/// there. Then it becomes the reading, and a later partner is tested in its place.
struct Pair {
    std::array<double, TriggerLevels::count> drift_percent;
    Errors kept;
    Errors renewed;
    bool first;  ///< Of its person's pairs.
};

struct Rule {
    std::size_t trigger = 0;  ///< In the order of `TriggerLevels`.
    double limit_percent = 5;

    [[nodiscard]] bool fires(const Pair& pair) const {
        return pair.drift_percent[trigger] > limit_percent;
    }

    [[nodiscard]] std::vector<double> errors(std::span<const Pair> pairs,
                                             Pressures<double> Errors::* of, std::size_t p) const {
        std::vector<double> found;
        for (const Pair& pair : pairs)
            found.push_back(((fires(pair) ? pair.renewed : pair.kept).*of)[p]);
        return found;
    }
};

using Results = std::array<std::vector<Pair>, regressors.size()>;

void print_models(const Results& results, std::size_t people);
void print_anova(const Results& results);
void print_tests(std::span<const Pair> pairs);
void print_triggers(std::span<const Pair> pairs);
void print_importances(std::span<const host::Session> training, const host::FitOptions& options);

}  // namespace papers
