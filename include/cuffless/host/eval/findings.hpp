#pragma once

// What the figures come to, in plain words.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "cuffless/host/detail/config.hpp"
#include "cuffless/host/eval/limits.hpp"
#include "cuffless/host/eval/rank_tests.hpp"

namespace cuffless::host {

enum class Skill : std::uint8_t {
    none,      ///< Its error is not 5% under the baseline's.
    unproven,  ///< It is, but that could be chance.
    shown,
};

struct SkillTest {
    Skill skill;
    std::size_t people_better;
    double p;  ///< Of the signed-rank test of each person's MAE against the baseline's, corrected.
};

/// `comparisons` is how many such tests the reader gets to choose from.
CUFFLESS_DECL SkillTest test_skill(const Summary& summary, Protocol protocol,
                                   std::size_t comparisons = 1);

struct Finding {
    std::string headline;
    std::vector<std::string> details;
};

namespace detail {

CUFFLESS_DECL std::string count_people(std::size_t count);

CUFFLESS_DECL std::size_t people_scored(const Evaluation& evaluation);

inline std::size_t skill_comparisons(const Evaluation& evaluation) {
    return evaluation.methods.size() * cuff_targets.size();
}

}  // namespace detail

CUFFLESS_DECL Finding finding(const Evaluation& evaluation, const MethodOutcomes& outcomes);

}  // namespace cuffless::host

#ifndef CUFFLESS_SEPARATE_COMPILATION
#include "cuffless/host/eval/impl/findings.ipp"
#endif
