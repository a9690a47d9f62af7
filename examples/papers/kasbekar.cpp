// Kasbekar and others: catch22 features, with and without a cuff reading.

#include <algorithm>
#include <iterator>

#include "kasbekar.hpp"
#include "kasbekar_model.hpp"

namespace papers {
namespace {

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
                        tester.test(session, own, partner),
                        pairs.empty()};
        if (!std::isnan(pair.kept.personalised.systolic + pair.renewed.personalised.systolic))
            pairs.push_back(pair);
    }
    return pairs;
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
    print_anova(results);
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
