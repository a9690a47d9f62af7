#pragma once

// The ways to divide recordings into what a method learns from and what it is judged on.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "cuffless/host/error.hpp"
#include "cuffless/host/io/text.hpp"

namespace cuffless::host {

enum class Protocol : std::uint8_t {
    ends,
    start,
    fifth,
    four_fifths,
    leave_one_out,
    folds,
    cuff,
    leaky_beats,  ///< Only to show how much such a split flatters.
    track,
    spots,
    sessions,
};

struct ProtocolFacts {
    std::string_view name;
    bool personal;  ///< Each person has a model of their own.
    std::string_view description;
    std::string_view constant;               ///< What the baseline answers at every beat.
    std::string_view baseline = "constant";  ///< Its name in tables.
    bool for_trackers = false;
    std::string_view tested = "beats";  ///< What each error is of.
};

/// In the order of `Protocol`.
inline constexpr std::array<ProtocolFacts, 11> protocols{{
    {"ends", true, "Calibrated at both ends of each recording, and tested between them",
     "the person's mean in the calibration"},
    {"start", true, "Calibrated at the start of each recording, and tested after it",
     "the person's mean in the calibration"},
    {"fifth", true,
     "Calibrated on the fifth of each recording with the largest change, and tested on the rest",
     "the person's mean in the calibration"},
    {"four-fifths", true,
     "Calibrated on the four fifths of each recording with the largest change, and tested on the "
     "rest",
     "the person's mean in the calibration"},
    {"leave-one-out", false, "Fitted on everyone else, with no calibration",
     "the mean of the other people"},
    {"folds", false, "Fitted on other groups of people, with no calibration",
     "the mean of the other people"},
    {"cuff", false, "Fitted on other groups of people, and given one cuff reading",
     "the cuff reading"},
    {"leaky-beats", false, "LEAKY: tested on beats drawn at random, and fitted on their neighbours",
     "the mean of all training beats"},
    {"track", true, "Given only cuff readings, and tested after the first",
     "a running average of the readings so far, which ignores the sensors", "cuff smoother", true},
    {"spots", true,
     "Given three cuff readings at first, and tested on the mean of each later 30 s check, with "
     "sleep between",
     "the mean of those readings", "constant", true, "checks"},
    {"sessions", true, "Calibrated on each person's first session, and tested on their later ones",
     "the person's mean in the calibration"},
}};

constexpr const ProtocolFacts& facts_of(Protocol protocol) {
    return protocols.at(static_cast<std::size_t>(protocol));
}

inline Protocol protocol_named(std::string_view name) {
    for (std::size_t i = 0; i < protocols.size(); ++i) {
        if (protocols[i].name == name) return static_cast<Protocol>(i);
    }
    throw InputError("there is no protocol {}", detail::in_quotes(name));
}

}  // namespace cuffless::host
