// Kasbekar and others: catch22 features, with and without a cuff reading.

#include <array>
#include <cuffless/host/eval/group_tests.hpp>
#include <cuffless/host/eval/limits.hpp>
#include <cuffless/host/eval/splits.hpp>
#include <cuffless/host/features.hpp>
#include <cuffless/monitor/ecg_ppg_front_end.hpp>

#include "kasbekar_model.hpp"
#include "paper.hpp"

namespace papers {
namespace {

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
std::vector<Segment> segments_of(const host::Session& session) {
    const auto table = host::extract_features<EcgPpgFrontEnd<125>, TriggerLevels>(session);
    const auto beats = host::true_beats(session);
    std::vector<Segment> segments;
    for (auto first = beats.begin(); first != beats.end();) {
        const double limit_s = first->time_s + (segments.empty() ? 20 : 10);
        const auto end =
            std::find_if(first, beats.end(), [=](auto& b) { return b.time_s >= limit_s; });
        Segment segment{
            {first->time_s - 0.5, (end - 1)->time_s}, host::baseline_of({first, end}), {}};
        for (std::size_t k = 0; k < TriggerLevels::count; ++k) {
            std::vector<double> levels;
            for (std::size_t i = 0; i < table.times_s.size(); ++i) {
                if (segment.range.holds(table.times_s[i])) levels.push_back(table.columns[k][i]);
            }
            segment.levels[k] = levels.size() < 3 ? host::no_value : average(levels);
        }
        if (!std::isnan(segment.levels[0])) segments.push_back(segment);
        first = end;
    }
    if (segments.size() < 3) throw host::InputError("only {} segments are good", segments.size());
    return segments;
}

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
                              const Segment& tested) const {
        const auto with_margin = [](host::TimeRange r) {
            return host::TimeRange{r.from_s - 1, r.to_s + 1.5};
        };
        const host::Session shown = host::only_within(
            session, std::array{with_margin(cuff.range), with_margin(tested.range)});
        const auto error = [&](const host::ByTarget<double>& mmhg) {
            return Pressures<double>{
                mmhg[Target::systolic] - tested.truth.mmhg[Target::systolic],
                mmhg[Target::diastolic] - tested.truth.mmhg[Target::diastolic]};
        };
        const auto estimate = [&](const host::EstimateOptions& options) {
            Pressures<std::vector<double>> mmhg;
            for (const Beat<double>& beat : method.estimate(model, shown, options)) {
                if (!beat.has_pressure() ||
                    !tested.range.holds(static_cast<double>(beat.time_us) / 1e6))
                    continue;
                mmhg.systolic.push_back(beat.systolic.value);
                mmhg.diastolic.push_back(beat.diastolic.value);
            }
            return error({{average(mmhg.systolic), average(mmhg.diastolic)}});
        };
        // A Monitor ties a reading to the next 10 s of beats, and those must not be the tested
        // ones.
        const host::TimedReading reading{
            std::max(cuff.range.to_s - 10, 0.0),
            {cuff.truth.mmhg[Target::systolic], cuff.truth.mmhg[Target::diastolic]}};
        return {estimate({}), estimate({.cuff_readings = {reading}}), error(everyone.mmhg),
                error(cuff.truth.mmhg)};
    }
};

/// The paper's section 2.5: a segment is tested on the first reading, unless the trigger fires
/// there. Then it becomes the reading, and a later partner is tested in its place.
struct Pair {
    std::array<double, TriggerLevels::count> drift_percent;
    Errors kept;
    Errors renewed;
};

/// Up to three, from segments spread over the recording.
std::vector<Pair> test_pairs(const Tester& tester, const host::Session& session,
                             std::span<const Segment> segments) {
    const Segment& first = segments.front();
    const auto later = segments.subspan(1);
    const std::size_t count = std::min<std::size_t>(3, later.size() / 2);
    std::vector<Pair> pairs;
    for (std::size_t i = 0; i < count; ++i) {
        const Segment& own = later[i * later.size() / (2 * count)];
        const Segment& partner = later[(count + i) * later.size() / (2 * count)];
        const Pair pair{{MeanPpgChange::drift(own.levels[0], first.levels[0], 0.0),
                         ArrivalTimeChange::drift(own.levels[1], first.levels[1], 0.0)},
                        tester.test(session, first, own),
                        tester.test(session, own, partner)};
        if (!std::isnan(pair.kept.personalised.systolic + pair.renewed.personalised.systolic))
            pairs.push_back(pair);
    }
    return pairs;
}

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

host::Metrics measure(std::span<const double> errors) {
    std::vector<host::PairedBeat> pairs;
    for (const double error : errors) pairs.push_back({0, 0, {error, host::no_value, 0, 0}, {}});
    return host::measure(pairs);
}

char bhs_grade(std::span<const double> errors) {
    const auto within = [&](double mmhg) {
        const auto count =
            std::ranges::count_if(errors, [=](double e) { return std::abs(e) <= mmhg; });
        return static_cast<double>(count) / static_cast<double>(errors.size());
    };
    return host::bhs_grade({within(5), within(10), within(15)});
}

using Results = std::array<std::vector<Pair>, regressors.size()>;

void print_models(const Results& results, std::size_t people) {
    std::vector<Row> rows{{"Model", "Paper", "SBP", "SBP MAE", "DBP", "DBP MAE", "BHS"}};
    const auto add = [&](const std::string& name, const char* paper, std::span<const Pair> pairs,
                         Pressures<double> Errors::* of) {
        rows.push_back({name, paper});
        std::string grades;
        for (std::size_t p = 0; p < 2; ++p) {
            const auto errors = Rule{}.errors(pairs, of, p);
            const host::Metrics m = measure(errors);
            rows.back().push_back(number(m.mean_error) + " ± " + number(m.error_sd));
            rows.back().push_back(number(m.mae));
            grades += fmt::format("{}{}", p == 0 ? "" : " / ", bhs_grade(errors));
        }
        rows.back().push_back(grades);
    };
    constexpr std::array paper{"", "Both SDs under 8", "-1.31 ± 7.91; 0.10 ± 4.59; A / A"};
    for (std::size_t r = 0; r < regressors.size(); ++r)
        add(fmt::format("{}, free", regressors[r]), "Both SDs over 8", results[r], &Errors::free);
    add("Constant: the training mean", "", results.back(), &Errors::constant);
    for (std::size_t r = 0; r < regressors.size(); ++r)
        add(fmt::format("{}, personalised", regressors[r]), paper[r], results[r],
            &Errors::personalised);
    add("Constant: the reading", "Wider than resnet", results.back(), &Errors::reading);
    print_table(fmt::format("Mean ± SD of the error in mmHg, on {} segments of {} people from the "
                            "quarter of the groups that no fit saw. A change of 5% in the mean PPG "
                            "renews the reading.",
                            results.back().size(), people),
                rows);
}

void print_tests(std::span<const Pair> pairs) {
    std::vector<Row> rows{{"Personalised resnet against", "Paper", "SBP", "DBP"}};
    const auto add = [&](const char* name, Pressures<double> Errors::* of) {
        rows.push_back({name, "0.00 for both"});
        for (std::size_t p = 0; p < 2; ++p) {
            const std::array samples{Rule{}.errors(pairs, &Errors::personalised, p),
                                     Rule{}.errors(pairs, of, p)};
            rows.back().push_back(p_value(host::levene_test(samples).p));
        }
    };
    add("The free resnet", &Errors::free);
    add("The reading", &Errors::reading);
    print_table("Levene's p for a difference in spread.", rows);
}

void print_triggers(std::span<const Pair> pairs) {
    std::vector<Row> rows{{"Trigger", "Paper: SD", "Renewed", "SD", "The reading's SD"}};
    const auto add = [&](const std::string& name, Rule rule, const char* paper = "") {
        std::vector<double> fired;
        for (const Pair& pair : pairs) fired.push_back(rule.fires(pair) ? 1 : 0);
        rows.push_back({name, paper, percent(average(fired)),
                        number(measure(rule.errors(pairs, &Errors::personalised, 0)).error_sd),
                        number(measure(rule.errors(pairs, &Errors::reading, 0)).error_sd)});
    };
    add("Always", {0, -1});
    add("Mean PPG, 1%", {0, 1});
    add("Mean PPG, 4%", {0, 4}, "6.56");
    add("Mean PPG, 5%", {0, 5}, "7.91");
    add("Mean PPG, 6%", {0, 6}, "8.34");
    for (const double limit : {1.0, 2.0, 5.0})
        add(fmt::format("Arrival time, {:g}%", limit), {1, limit});
    add("Never", {0, HUGE_VAL});
    print_table("Systolic error of the personalised resnet, by what renews the reading.", rows);
}

void print_importances(std::span<const host::Session> training, const host::FitOptions& options) {
    const auto ranked = kasbekar_importances(training, options);
    std::vector<Row> rows{{"Systolic", "Rise", "Diastolic", "Rise"}};
    for (std::size_t i = 0; i < 8; ++i) {
        rows.push_back({ranked.systolic[i].feature.name, number(ranked.systolic[i].rise_mmhg),
                        ranked.diastolic[i].feature.name, number(ranked.diastolic[i].rise_mmhg)});
    }
    print_table(
        "The rise in the free trees' held-out MAE when a feature is shuffled; the best eight.",
        rows);
}

void reproduce(const Study& study) {
    const auto groups = study.groups();
    std::vector<host::Session> training;
    std::vector<host::TrueBeat> seen;
    std::vector<std::pair<host::Session, std::vector<Segment>>> tested;
    study.for_each([&](std::size_t person, const host::Session& session) {
        if (groups[person] % 4 == 0) {
            tested.emplace_back(session, segments_of(session));
            return;
        }
        if (session.ecg.samples.empty()) throw host::InputError("it has no ECG");
        std::ranges::copy(host::true_beats(session), std::back_inserter(seen));
        training.push_back(session);
    });
    if (training.empty()) throw host::InputError("this needs people in two groups or more");

    Results results;
    std::size_t people = 0;
    const host::Method method = kasbekar_method();
    for (std::size_t r = 0; r < regressors.size(); ++r) {
        host::FitOptions options = study.fit;
        options.regressor = regressors[r];
        const Tester tester{method, method.fit(training, options), host::baseline_of(seen)};
        people = 0;
        for (const auto& [session, segments] : tested) {
            const auto pairs = test_pairs(tester, session, segments);
            results[r].insert(results[r].end(), pairs.begin(), pairs.end());
            if (!pairs.empty()) ++people;
        }
        if (results[r].size() < 2) throw host::InputError("too few test segments got an estimate");
    }
    print_models(results, people);
    print_tests(results.back());
    print_triggers(results.back());
    print_importances(training, study.fit);
}

}  // namespace
}  // namespace papers

int main(int argc, char** argv) {
    return papers::run(argc, argv,
                       {"Kasbekar and others: catch22 and personalisation",
                        "VitalDB: 1,293 patients for training, and 116 tested about a day after "
                        "their reading",
                        16, 1.5},
                       papers::reproduce);
}
