#pragma once

// Divides a cohort into folds. Evaluations and exported splits both take theirs from here.

#include <cstddef>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/options.hpp"
#include "cuffless/host/eval/splits.hpp"
#include "cuffless/host/eval/subject.hpp"

namespace cuffless::host::detail {

/// Places in the list of subjects, in rising order.
using Indices = std::vector<std::size_t>;

/// The recordings that one model learns from, and those that it is tested on.
struct CohortFold {
    Indices training;
    Indices tested;
};

/// A recording needs this many scored beats. A clip of 10 s has about 10 in all.
constexpr std::size_t fewest_scored_beats(double seconds) { return seconds < 30 ? 3 : 10; }

class Division {
public:
    /// Only one thread at a time works on each.
    struct Entry {
        std::optional<Session> session;
        std::optional<Trial> trial;
        double seconds = 0;
        std::vector<Failure> failures;
    };

    /// Throws if the options make no sense.
    CUFFLESS_DECL Division(std::span<const Subject> subjects, const EvaluationOptions& options);

    Entry& operator[](std::size_t i) { return entries_[i]; }

    /// Whatever goes wrong with one recording is noted, and stops nothing else.
    CUFFLESS_DECL void attempt(std::size_t i, const std::string& method,
                               const std::function<void()>& work);

    CUFFLESS_DECL Session read(std::size_t i);

    /// Reads a recording and divides its beats, unless that is done. False if it is of no use.
    CUFFLESS_DECL bool load(std::size_t i);

    /// For a personal protocol, the recordings of each person in this part.
    [[nodiscard]] CUFFLESS_DECL std::vector<Indices> people() const;

    /// Loads the training side alone.
    CUFFLESS_DECL CohortFold personal_fold(const Indices& person);

    /// For a protocol across people, loads everyone and gives the test side of every part's folds.
    CUFFLESS_DECL std::vector<Indices> deal(bool keep_sessions);

    /// One of those, with its training side.
    [[nodiscard]] CUFFLESS_DECL CohortFold fold_testing(const Indices& tested) const;

    /// Gives the test side the mean and SD of the training side for its baseline.
    CUFFLESS_DECL void set_baselines(const CohortFold& fold);

private:
    [[nodiscard]] CUFFLESS_DECL Trial divide(const Session& session, std::size_t i) const;
    [[nodiscard]] CUFFLESS_DECL const std::string& group_of(std::size_t i) const;

    std::span<const Subject> subjects_;
    const EvaluationOptions& options_;
    std::vector<Entry> entries_;
    std::mutex mutex_;
};

}  // namespace cuffless::host::detail

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/division.ipp"
#endif
