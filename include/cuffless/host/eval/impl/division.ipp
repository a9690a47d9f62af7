#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <functional>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/eval/cuff_readings.hpp"
#include "cuffless/host/eval/division.hpp"
#include "cuffless/host/eval/spots.hpp"

namespace cuffless::host::detail {

Division::Division(std::span<const Subject> subjects, const EvaluationOptions& options)
    : subjects_(subjects), options_(options), entries_(subjects.size()) {
    if (options.folds < 2) throw InputError("there must be at least two folds");
    if (options.part >= options.parts) throw InputError("there is no such part of the evaluation");
    if (!(options.calibration_s > 0)) throw InputError("the calibration must have a length");
    if (!(options.reading_every_s >= 1))
        throw InputError("readings must be a second apart or more");
    if (options.fit_on_readings && options.protocol == Protocol::leaky_beats)
        throw InputError("leaky-beats fits on beats, so it cannot fit on cuff readings");
}

void Division::attempt(std::size_t i, const std::string& method,
                       const std::function<void()>& work) {
    try {
        work();
    } catch (const std::exception& error) {
        std::string_view reason = error.what();
        const std::string prefix = subjects_[i].name + ": ";
        if (reason.starts_with(prefix)) reason.remove_prefix(prefix.size());
        entries_[i].failures.push_back({subjects_[i].name, method, std::string(reason)});
    }
}

const std::string& Division::group_of(std::size_t i) const {
    return subjects_[i].group.empty() ? subjects_[i].name : subjects_[i].group;
}

Trial Division::divide(const Session& session, std::size_t i) const {
    const Protocol protocol = options_.protocol;
    const auto beats = true_beats(session);
    Random random(options_.fit.seed, i);
    if (protocol == Protocol::spots)
        return spots_trial(session, beats, options_.reading_every_s, random);
    if (protocol == Protocol::track && !session.cuff_readings.empty())
        return tracking_trial(beats, session.cuff_readings);
    if (beats.size() < fewest_scored_beats(session.seconds()))
        throw InputError("the arterial line has only {} usable beats", beats.size());
    if (protocol == Protocol::track)
        return tracking_trial(beats, made_readings(beats, options_.reading_every_s, random));
    if (facts_of(protocol).personal && protocol != Protocol::sessions)
        return personal_trial(protocol, beats, session.seconds(), options_.calibration_s);
    if (protocol == Protocol::leaky_beats) return leaky_trial(beats, options_.folds, random);
    return protocol == Protocol::cuff ? cuff_trial(beats) : make_trial(beats);
}

Session Division::read(std::size_t i) {
    Session session = subjects_[i].load([&](const std::string& line) {
        const std::scoped_lock lock(mutex_);
        if (!entries_[i].trial) options_.fit.warn(line);  // or it was said at the first reading
    });
    session.name = subjects_[i].name;
    return session;
}

bool Division::load(std::size_t i) {
    Entry& entry = entries_[i];
    if (entry.trial) return true;
    attempt(i, "", [&] {
        Session session = read(i);
        entry.trial = divide(session, i);
        entry.seconds = session.seconds();
        if (options_.fit_on_readings) session.abp = {};
        entry.session = std::move(session);
    });
    return entry.trial.has_value();
}

std::vector<Indices> Division::people() const {
    const bool grouped = options_.protocol == Protocol::sessions;
    std::vector<Indices> all;
    std::map<std::string_view, std::size_t> places;
    for (std::size_t i = 0; i < subjects_.size(); ++i) {
        const std::size_t place =
            grouped ? places.emplace(group_of(i), all.size()).first->second : all.size();
        if (place == all.size()) all.emplace_back();
        all[place].push_back(i);
    }
    if (grouped && !all.empty() && all.size() == subjects_.size())
        throw InputError(
            "the protocol sessions needs two recordings of one person; see --groups and "
            "--same-person");
    std::vector<Indices> ours;
    for (std::size_t k = options_.part; k < all.size(); k += options_.parts)
        ours.push_back(std::move(all[k]));
    return ours;
}

CohortFold Division::personal_fold(const Indices& person) {
    if (options_.protocol != Protocol::sessions)
        return load(person[0]) ? CohortFold{person, person} : CohortFold{};
    // A session of under a minute is too short for any fit, so the next ones join it.
    CohortFold fold;
    double seconds = 0;
    const auto enough = [&] {
        return !fold.training.empty() &&
               (entries_[fold.training.back()].seconds >= 60 || seconds >= options_.calibration_s ||
                2 * (fold.training.size() + 1) > person.size());
    };
    for (const std::size_t i : person) {
        if (enough()) {
            fold.tested.push_back(i);
        } else if (load(i)) {
            fold.training.push_back(i);
            seconds += entries_[i].seconds;
        }
    }
    if (fold.tested.empty() && !fold.training.empty()) {
        const std::size_t last = fold.training.back();
        entries_[last].failures.push_back(
            {subjects_[last].name, "", "this person has no later session to test on"});
    }
    return fold;
}

std::vector<Indices> Division::deal(bool keep_sessions) {
    run_stage(options_.fit, "reading", entries_.size(), [&](std::size_t i) {
        load(i);
        if (!keep_sessions) entries_[i].session.reset();
    });
    Indices loaded;
    std::vector<std::string> groups;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
        if (options_.part > 0)
            entries_[i].failures.clear();  // all parts meet them; the first tells
        if (!entries_[i].trial) continue;
        loaded.push_back(i);
        groups.push_back(group_of(i));
    }
    if (loaded.empty()) return {};
    if (options_.protocol == Protocol::leaky_beats) return {loaded};
    const bool counted =
        options_.protocol == Protocol::folds || options_.protocol == Protocol::cuff;
    const auto fold_of =
        deal_groups(groups, counted ? options_.folds : groups.size(), Random(options_.fit.seed));
    std::vector<Indices> tested(std::ranges::max(fold_of) + 1);
    for (std::size_t k = 0; k < loaded.size(); ++k) tested[fold_of[k]].push_back(loaded[k]);
    return tested;
}

CohortFold Division::fold_testing(const Indices& tested) const {
    if (options_.protocol == Protocol::leaky_beats) return {tested, tested};
    CohortFold fold{{}, tested};
    for (std::size_t i = 0; i < entries_.size(); ++i) {
        if (entries_[i].trial && !std::ranges::binary_search(tested, i)) fold.training.push_back(i);
    }
    return fold;
}

void Division::set_baselines(const CohortFold& fold) {
    // With a cuff, the SD is how far the training people stray from their own readings.
    const bool cuff = options_.protocol == Protocol::cuff;
    const bool leaky = options_.protocol == Protocol::leaky_beats;
    std::vector<TrueBeat> seen;
    for (const std::size_t i : fold.training) {
        const Trial& trial = *entries_[i].trial;
        for (TrueBeat beat : leaky ? trial.calibration_beats : trial.test) {
            for (const Target t : all_targets) beat.mmhg[t] -= cuff ? trial.baseline.mmhg[t] : 0;
            seen.push_back(beat);
        }
    }
    const Baseline shared = baseline_of(seen);
    for (const std::size_t i : fold.tested) {
        Baseline& own = entries_[i].trial->baseline;
        own = {cuff ? own.mmhg : shared.mmhg, shared.sd};
    }
}

}  // namespace cuffless::host::detail
