#include <array>
#include <map>
#include <mutex>
#include <set>

#include "cuffless/host/eval/evaluate.hpp"
#include "cuffless/host/eval/metrics.hpp"
#include "cuffless/host/fit/trace_cache.hpp"
#include "cuffless/host/jobs/methods.hpp"
#include "cuffless/host/simulate/simulate.hpp"
#include "support/numbers.hpp"

namespace protocols_tests {

namespace {

using namespace cuffless::host;
using test::Near;

const std::vector<Session>& people() {
    static const auto sessions = [] {
        std::vector<Session> made;
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            made.push_back(select_channels(
                simulate({.minutes = 6, .seed = seed, .artefacts_per_minute = 0}).recording));
            made.back().name = std::to_string(seed);
        }
        return made;
    }();
    return sessions;
}

std::vector<Subject> subjects_of(const std::vector<Session>& sessions) {
    std::vector<Subject> subjects;
    subjects.reserve(sessions.size());
    for (const Session& session : sessions)
        subjects.push_back({session.name, [&session](const Warn&) { return session; }});
    return subjects;
}

/// Each cycle of the arterial line is stretched to the pressures of a beat drawn from anyone.
std::vector<Session> with_shuffled_pressures() {
    std::vector<TrueBeat> pool;
    for (const Session& session : people())
        std::ranges::copy(true_beats(session), std::back_inserter(pool));
    test::Random random(1);
    std::vector<Session> sessions = people();
    for (Session& session : sessions) {
        const auto beats = true_beats(session);
        const auto systoles = detail::each(beats, &TrueBeat::time_s);
        std::vector<TrueBeat> drawn(beats.size());
        for (TrueBeat& beat : drawn) {
            std::swap(pool[random.below(pool.size())], pool.back());
            beat = pool.back();
            pool.pop_back();
        }
        for (std::size_t i = 0; i < session.abp.samples.size(); ++i) {
            const std::size_t k = detail::nearest(systoles, test::real(i) / session.rate_hz);
            const auto& from = beats[k].mmhg.values;
            const auto& to = drawn[k].mmhg.values;
            double& mmhg = session.abp.samples[i];
            mmhg = std::lerp(to[1], to[0], (mmhg - from[1]) / (from[0] - from[1]));
        }
    }
    return sessions;
}

/// `pat`, noting the sessions that each of its fits is given.
struct Watched {
    std::mutex mutex;
    std::vector<std::vector<Session>> fits;

    Evaluation run(const std::vector<Subject>& subjects, const EvaluationOptions& options) {
        Method method = methods::named("pat");
        method.fit = [this, fit = method.fit](std::span<const Session> sessions,
                                              const FitOptions& given) {
            const std::scoped_lock lock(mutex);
            fits.emplace_back(sessions.begin(), sessions.end());
            return fit(sessions, given);
        };
        return evaluate(subjects, {&method, 1}, options);
    }
};

std::size_t valid_at(const Signal& signal, const std::vector<TestBeat>& beats) {
    return static_cast<std::size_t>(std::ranges::count_if(beats, [&](const TestBeat& beat) {
        return !std::isnan(signal.samples.at(static_cast<std::size_t>(beat.truth.time_s * 125)));
    }));
}

}  // namespace

TEST_CASE("with pressures shuffled between beats, no protocol shows skill") {
    const std::vector<Session> shuffled = with_shuffled_pressures();
    const std::array compared{methods::named("pat")};
    for (const ProtocolFacts& facts : protocols) {
        if (facts.for_trackers) continue;  // it fits nothing on the person
        CAPTURE(std::string(facts.name));
        const EvaluationOptions options{.protocol = protocol_named(facts.name), .folds = 2};
        const bool sessions = options.protocol == Protocol::sessions;
        auto subjects = subjects_of(shuffled);
        for (Subject& subject : subjects) subject.group = sessions ? "one" : "";
        const Evaluation result = evaluate(subjects, compared, options);
        REQUIRE(result.methods[0].people.size() == shuffled.size() - (sessions ? 1 : 0));
        for (const Target target : cuff_targets) {
            const Metrics figures =
                summarise(result.methods[0], target).headline(result.protocol).method;
            CHECK(figures.ratio > 0.95);
            CHECK(figures.r == Near{0, 0.15});
        }
    }
    const Evaluation control = evaluate(subjects_of(people()), compared);
    CHECK(summarise(control.methods[0], Target::systolic).mean.method.ratio < 0.8);
}

TEST_CASE(
    "a fit is shown no test beat's pressure, and but for the leaky split none of its signals") {
    for (const Protocol protocol : {Protocol::ends, Protocol::start, Protocol::fifth,
                                    Protocol::four_fifths, Protocol::leaky_beats}) {
        CAPTURE(std::string(facts_of(protocol).name));
        Watched watched;
        const Evaluation result = watched.run({subjects_of(people())[0]}, {.protocol = protocol});
        const Outcome& outcome = result.methods[0].people.at(0);
        const Session& shown = watched.fits.at(0).at(0);
        const std::size_t leaked = protocol == Protocol::leaky_beats ? outcome.beats.size() : 0;
        CHECK(outcome.beats.size() > 60);
        CHECK(valid_at(shown.abp, outcome.beats) == 0);
        CHECK(valid_at(shown.ppg, outcome.beats) == leaked);
        CHECK(valid_at(shown.ecg, outcome.beats) == leaked);
        CHECK(test::real(true_beats(shown).size()) >
              0.9 * test::real(outcome.calibration_beats.size()));
        CHECK(outcome.baseline.mmhg.values == baseline_of(outcome.calibration_beats).mmhg.values);
    }
}

TEST_CASE("a group is never on both sides, and the baseline is of the other side") {
    auto subjects = subjects_of(people());
    subjects[0].group = subjects[2].group = "twins";
    for (const Protocol protocol : {Protocol::leave_one_out, Protocol::folds, Protocol::cuff}) {
        std::multiset<std::string> tested;
        for (std::size_t part = 0; part < 3; ++part) {
            Watched watched;
            const Evaluation result =
                watched.run(subjects, {.protocol = protocol, .part = part, .parts = 3});
            REQUIRE(watched.fits.size() == 1);
            std::set<std::string> seen;
            std::vector<TrueBeat> beats;
            for (const Session& session : watched.fits[0]) {
                seen.insert(session.name);
                std::ranges::copy(true_beats(session), std::back_inserter(beats));
            }
            CHECK(seen.contains("1") == seen.contains("3"));
            for (const Outcome& outcome : result.methods[0].people) {
                CHECK_FALSE(seen.contains(outcome.person));
                tested.insert(outcome.person);
                if (protocol != Protocol::cuff)
                    CHECK(outcome.baseline.mmhg.values == baseline_of(beats).mmhg.values);
            }
        }
        CHECK(tested == std::multiset<std::string>{"1", "2", "3", "4"});
    }
}

TEST_CASE("leaving one out reads each recording once, and shared traces change no model") {
    std::vector<int> reads(people().size());
    auto subjects = subjects_of(people());
    for (std::size_t i = 0; i < subjects.size(); ++i) {
        subjects[i].load = [&reads, i](const Warn&) {
            ++reads[i];
            return people()[i];
        };
    }
    Method method = methods::named("pat");
    std::size_t traces_at_hand = 0;
    method.fit = [&, fit = method.fit](std::span<const Session> sessions, FitOptions options) {
        const Image first = fit(sessions, options);
        for (const Session& session : sessions)
            traces_at_hand += detail::find_cached(session, options)->trace ? 1U : 0U;
        CHECK(fit(sessions, options) == first);
        options.cache = nullptr;
        Image alone = fit(sessions, options);
        CHECK(alone == first);
        return alone;
    };
    evaluate(subjects, {&method, 1}, {.protocol = Protocol::leave_one_out});
    CHECK(reads == std::vector{1, 1, 1, 1});
    CHECK(traces_at_hand == 12);
}

TEST_CASE("the beats that a cuff reading was made from are never scored") {
    const std::array compared{methods::named("mean")};
    const EvaluationOptions options{.protocol = Protocol::cuff, .folds = 2};
    // Only the reading can tell of this: person 1 is 25 mmHg higher until just after it.
    std::vector<Session> sessions = people();
    for (double& mmhg : std::span(sessions[0].abp.samples).first(std::size_t{22} * 125)) mmhg += 25;
    const Outcome plain =
        evaluate(subjects_of(people()), compared, options).methods[0].people.at(0);
    const Outcome raised =
        evaluate(subjects_of(sessions), compared, options).methods[0].people.at(0);

    CHECK(raised.calibration_beats.size() > 15);
    CHECK(raised.baseline.mmhg.values == baseline_of(raised.calibration_beats).mmhg.values);
    CHECK(raised.baseline.mmhg[Target::systolic] ==
          Near{plain.baseline.mmhg[Target::systolic] + 25, 1});
    CHECK(raised.beats.front().truth.time_s > raised.calibration_beats.back().time_s + 2);
    const auto mean_reference = [](const Outcome& outcome) {
        return detail::mean_of(std::span(outcome.beats).first(10), [](const TestBeat& beat) {
            return beat.truth.mmhg[Target::systolic];
        });
    };
    CHECK(mean_reference(raised) == Near{mean_reference(plain), 1});
    CHECK(score(raised, Target::systolic).method.mean_error >
          score(plain, Target::systolic).method.mean_error + 2);
}

TEST_CASE("the calibration goes to the largest change") {
    std::vector<TrueBeat> beats;
    beats.reserve(1000);
    for (int t = 0; t < 1000; ++t)
        beats.push_back({test::wide(t), {{120 + std::clamp(t - 600.0, 0.0, 200.0) / 5, 80, 90}}});
    beats[100].mmhg[Target::systolic] = 200;
    const Trial trial = detail::personal_trial(Protocol::fifth, beats, 1000, 480);
    CHECK(trial.calibration.at(0).from_s == 600);
    CHECK(trial.calibration.at(0).to_s == 800);
    CHECK(trial.test.size() == 796);
}

TEST_CASE("a pulse with two crests is one true beat") {
    Session session{"pump", 125, {}, {}, {}};
    for (int i = 0; i < 60 * 125; ++i) {
        const double t = test::wide(i % 100) / 125;
        session.abp.samples.push_back(60 + 30 * detail::bell(t, 0.2, 0.06) +
                                      40 * detail::bell(t, 0.48, 0.06));
    }
    const auto beats = true_beats(session);
    CHECK(beats.size() == Near{74, 1});
    CHECK(baseline_of(beats).mmhg[Target::systolic] == Near{100, 0.2});
}

TEST_CASE("a recording that cannot be used is listed, and the rest are scored") {
    std::vector<Session> sessions = people();
    sessions[1].ecg = {};
    std::ranges::fill(sessions[2].abp.samples, 0);
    auto subjects = subjects_of(sessions);
    subjects.push_back({"5", [](const Warn&) -> Session { throw InputError("5: torn"); }});
    for (const Protocol protocol : {Protocol::ends, Protocol::leave_one_out}) {
        const Evaluation result =
            evaluate(subjects, std::array{methods::named("pat")}, {.protocol = protocol});
        CHECK(result.methods[0].people.size() == 2);
        REQUIRE(result.failures.size() == 3);
        CHECK(result.failures[0].reason == "it has no ECG");
        CHECK(result.failures[2].reason == "torn");
    }
}

TEST_CASE("a waveform's error and lag are those that were put in") {
    const auto truth = resample_pressure(people()[0].abp, 125);
    std::vector<float> late(truth.size(), 90);
    std::copy(truth.begin(), truth.end() - 5, late.begin() + 5);
    CHECK(detail::compare_waveforms(late, truth, 90).value_or(WaveformError{}).lag_s ==
          Near{0.04, 1e-9});
    std::ranges::transform(truth, late.begin(), [](float x) { return x + 3; });
    const WaveformError raised =
        detail::compare_waveforms(late, truth, 90).value_or(WaveformError{});
    CHECK(raised.mae == Near{3, 1e-4});
    CHECK(raised.r == Near{1, 1e-6});
    CHECK(raised.lag_s == 0);
}

}  // namespace protocols_tests
