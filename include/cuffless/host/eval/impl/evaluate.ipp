#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "cuffless/host/eval/division.hpp"
#include "cuffless/host/eval/evaluate.hpp"
#include "cuffless/host/eval/spots.hpp"
#include "cuffless/host/fit/alignment.hpp"
#include "cuffless/host/fit/trace_cache.hpp"

namespace cuffless::host {

namespace detail {

inline bool is_table(const Method& method) { return method.predict && !method.fit; }

inline bool suits(const Method& method, const Session& session) {
    return !method.needs_ecg || !session.ecg.samples.empty();
}

/// A model, or the reason for having none.
struct FitOutcome {
    Image model;
    std::optional<std::string> refusal;

    [[nodiscard]] const Image& model_or_throw() const {
        if (refusal) throw InputError("{}", *refusal);
        return model;
    }
};

class Evaluator {
public:
    Evaluator(std::span<const Subject> subjects, std::span<const Method> methods,
              const EvaluationOptions& options)
        : subjects_(subjects),
          methods_(methods),
          options_(options),
          division_(subjects, options),
          outcomes_(methods.size(), std::vector<std::optional<Outcome>>(subjects.size())) {}

    Evaluation run() && {
        if (facts_of(options_.protocol).personal && !(tracking() && options_.fit_prior)) {
            run_personal();
        } else {
            run_across_people();
        }
        Evaluation result{options_.protocol, std::ranges::any_of(subjects_, &Subject::simulated)};
        for (std::size_t m = 0; m < methods_.size(); ++m) {
            result.methods.push_back({methods_[m].name, {}, is_table(methods_[m])});
            for (auto& outcome : outcomes_[m]) {
                if (outcome) result.methods.back().people.push_back(std::move(*outcome));
            }
        }
        for (std::size_t i = 0; i < subjects_.size(); ++i)
            std::ranges::move(division_[i].failures, std::back_inserter(result.failures));
        return result;
    }

private:
    [[nodiscard]] bool is(Protocol protocol) const { return options_.protocol == protocol; }
    [[nodiscard]] bool tracking() const { return facts_of(options_.protocol).for_trackers; }

    /// A fit's own doubts are left unsaid: the evaluation answers them.
    [[nodiscard]] FitOptions quiet_fit(std::size_t threads) const {
        FitOptions options = options_.fit;
        options.threads = threads;
        options.progress = FitOptions{}.progress;
        options.warn = ignore_warning;
        return options;
    }

    void test(std::size_t i, std::size_t m, const std::function<Image()>& model) {
        const Method& method = methods_[m];
        division_.attempt(i, method.name, [&] {
            const Division::Entry& entry = division_[i];
            const Trial& trial = *entry.trial;
            const Session read_again = entry.session ? Session{} : division_.read(i);
            const Session& session = entry.session ? *entry.session : read_again;
            if (!suits(method, session)) throw InputError("it has no ECG");
            if (trial.test.empty())
                throw InputError("it is too short to leave anything to test on");
            const Image image = is_table(method) ? Image{} : model();
            Outcome outcome = is(Protocol::spots)
                                  ? run_spots(method, image, session, trial, options_.placement)
                                  : run_trial(method, image, session, trial);
            const auto count = static_cast<std::size_t>(std::ranges::count_if(
                outcome.beats, [](const TestBeat& beat) { return beat.estimate.has_value(); }));
            const bool sparse =
                is(Protocol::leaky_beats) || is(Protocol::spots) || trial.tests_readings;
            if (count < (sparse ? 3 : fewest_scored_beats(entry.seconds)))
                throw InputError("only {} of {} test {} got an estimate", count,
                                 outcome.beats.size(), facts_of(options_.protocol).tested);
            outcome.group = subjects_[i].group;
            outcomes_[m][i] = std::move(outcome);
        });
    }

    /// Gives `use` what a fit may see of the training recordings that suit a method. Whole sessions
    /// are lent, not copied, as a cohort's may fill the memory.
    void with_training(const Method& method, const Indices& training,
                       const std::function<void(std::span<const Session>)>& use) {
        struct Loan {
            std::vector<Session> sessions;
            std::vector<Session*> owners;

            ~Loan() {
                for (std::size_t k = 0; k < owners.size(); ++k) *owners[k] = std::move(sessions[k]);
            }
        } shown;
        shown.sessions.reserve(training.size());
        shown.owners.reserve(training.size());
        for (const std::size_t i : training) {
            Session& session = *division_[i].session;
            if (!suits(method, session)) continue;
            if (is(Protocol::leaky_beats)) {
                shown.sessions.push_back(without_test_pressures(session, *division_[i].trial));
            } else {
                shown.sessions.push_back(std::move(session));
                shown.owners.push_back(&session);
            }
        }
        if (shown.sessions.empty()) throw InputError("none of them has an ECG");
        use(shown.sessions);
    }

    FitOutcome fit_on(const Method& method, const Indices& training, const FitOptions& options) {
        FitOutcome fitted;
        if (is_table(method)) return fitted;
        try {
            with_training(method, training, [&](std::span<const Session> shown) {
                fitted.model = method.fit(shown, options);
            });
        } catch (const InputError& error) {
            fitted.refusal =
                fmt::format("no fit on the training {}: {}",
                            is(Protocol::sessions) ? "session" : "people", error.what());
        }
        return fitted;
    }

    /// From the calibration within one recording, or a tracker's prior.
    Image own_model(const Method& method, const Division::Entry& entry,
                    const FitOptions& options) const {
        if (tracking())
            return options_.prior.empty() ? method.prior(*entry.session) : options_.prior;
        const auto& ranges = entry.trial->calibration;
        Session shown = only_within(*entry.session, ranges);
        for (const TimedReading& reading : entry.session->cuff_readings) {
            if (options_.fit_on_readings &&
                std::ranges::any_of(ranges, [&](TimeRange r) { return r.holds(reading.time_s); }))
                shown.cuff_readings.push_back(reading);
        }
        return method.fit({&shown, 1}, options);
    }

    void release(std::size_t i) {
        division_[i].session.reset();
        division_[i].trial.reset();
    }

    void run_later_sessions(const CohortFold& fold, FitOptions options) {
        options.same_person = true;
        std::vector<FitOutcome> fits;
        for (const Method& method : methods_)
            fits.push_back(fit_on(method, fold.training, options));
        for (const std::size_t i : fold.tested) {
            if (!division_.load(i)) continue;
            division_.set_baselines({fold.training, {i}});
            for (std::size_t m = 0; m < methods_.size(); ++m)
                test(i, m, [&] { return fits[m].model_or_throw(); });
            release(i);
        }
    }

    void run_personal() {
        const std::vector<Indices> people = division_.people();
        const std::size_t cores =
            options_.fit.threads > 0 ? options_.fit.threads : std::thread::hardware_concurrency();
        // Twice a fair share, so that the last few people still keep every core busy.
        const FitOptions options = quiet_fit(std::clamp<std::size_t>(
            (2 * cores + people.size()) / (people.size() + 1), 1, std::max<std::size_t>(cores, 1)));
        run_stage(options_.fit, "evaluating", people.size(), [&](std::size_t job) {
            const CohortFold fold = division_.personal_fold(people[job]);
            if (!fold.tested.empty() && is(Protocol::sessions)) {
                run_later_sessions(fold, options);
            } else if (!fold.tested.empty()) {
                const std::size_t i = fold.tested[0];
                for (std::size_t m = 0; m < methods_.size(); ++m)
                    test(i, m, [&] { return own_model(methods_[m], division_[i], options); });
            }
            for (const std::size_t i : fold.training) release(i);
        });
    }

    void run_across_people() {
        const std::vector<Indices> folds = division_.deal(!std::ranges::all_of(methods_, is_table));
        Indices ours;
        for (std::size_t k = options_.part; k < folds.size(); k += options_.parts) {
            ours.push_back(k);
            if (!tracking()) division_.set_baselines(division_.fold_testing(folds[k]));
        }
        if (ours.empty()) return;
        FitOptions options = quiet_fit(options_.fit.threads);
        options.cache = std::make_shared<TraceCache>();
        for (std::size_t i = 0; i < subjects_.size(); ++i) {
            if (const auto& session = division_[i].session)
                options.cache->sessions.try_emplace(session->ppg.samples.data());
        }
        for (std::size_t m = 0; m < methods_.size(); ++m) {
            // A method may mark its traces, so none passes to the next.
            for (auto& entry : options.cache->sessions) entry.second.trace.reset();
            options.cache->uses_ecg.reset();
            for (std::size_t done = 0; done < ours.size(); ++done) {
                const std::string stage =
                    fmt::format("fold {} of {}, {}: ", done + 1, ours.size(), methods_[m].name);
                options.progress = [this, stage](std::string_view step, double share) {
                    options_.fit.progress(stage + std::string(step), share);
                };
                const CohortFold fold = division_.fold_testing(folds[ours[done]]);
                const FitOutcome fitted = fit_on(methods_[m], fold.training, options);
                run_stage(options, "testing", fold.tested.size(), [&](std::size_t job) {
                    test(fold.tested[job], m, [&] { return fitted.model_or_throw(); });
                });
                if (done == 0 && ours.size() > 2 && options.cache->uses_ecg)
                    ours = grouped_by_alignment(methods_[m], folds, ours, options);
            }
        }
        options.cache->sessions.clear();  // a method may have kept a copy of the options
    }

    /// A trace depends on the fold only through its alignment, of which leaving one person out
    /// gives a few. In this order each recording is traced once for each. The first stays first.
    Indices grouped_by_alignment(const Method& method, std::span<const Indices> folds,
                                 const Indices& order, const FitOptions& options) {
        std::map<AlignmentKey, std::size_t> places;
        std::vector<Indices> alike;
        for (const std::size_t k : order) {
            Alignment alignment{};
            try {
                with_training(method, division_.fold_testing(folds[k]).training,
                              [&](std::span<const Session> shown) {
                                  alignment = align(shown, *options.cache->uses_ecg, options);
                              });
            } catch (const InputError&) {
                alignment = {};  // its fit will give the reason
            }
            const auto [place, added] = places.emplace(
                alignment_key(alignment.sensors, alignment.counts_per_unit), alike.size());
            if (added) alike.emplace_back();
            alike[place->second].push_back(k);
        }
        Indices grouped;
        for (const Indices& some : alike) grouped.insert(grouped.end(), some.begin(), some.end());
        return grouped;
    }

    std::span<const Subject> subjects_;
    std::span<const Method> methods_;
    const EvaluationOptions& options_;
    Division division_;
    std::vector<std::vector<std::optional<Outcome>>> outcomes_;  // by method, then subject
};

}  // namespace detail

Evaluation evaluate(std::span<const Subject> subjects, std::span<const Method> methods,
                    const EvaluationOptions& options) {
    for (const Method& method : methods) {
        if (!detail::is_table(method) &&
            method.is_tracker() != facts_of(options.protocol).for_trackers)
            throw InputError(
                "a tracker needs the protocol track or spots, and a fitted method needs any other");
    }
    return detail::Evaluator(subjects, methods, options).run();
}

}  // namespace cuffless::host
