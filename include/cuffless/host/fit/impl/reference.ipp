#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/reference.hpp"

namespace cuffless::host {

namespace detail {

/// Crests under 0.3 s apart are of one heartbeat, as under a balloon pump, and the higher stays.
inline std::vector<ReferenceBeat> one_crest_a_beat(std::span<const ReferenceBeat> crests) {
    std::vector<ReferenceBeat> beats;
    for (const ReferenceBeat& crest : crests) {
        if (beats.empty() || crest.time_s - beats.back().time_s >= 0.3) {
            beats.push_back(crest);
        } else if (crest.systolic > beats.back().systolic) {
            beats.back() = crest;
        }
    }
    return beats;
}

}  // namespace detail

std::vector<ReferenceBeat> trusted_beats(std::span<const ReferenceBeat> crests) {
    std::vector<ReferenceBeat> beats = detail::one_crest_a_beat(crests);
    std::erase_if(beats, [](const ReferenceBeat& beat) {
        const bool possible =
            beat.systolic < 260 && beat.diastolic > 20 && beat.systolic - beat.diastolic > 10;
        return !possible;
    });
    const auto typical = [](std::span<const ReferenceBeat> some, auto measure) {
        std::vector<double> values(some.size());
        std::ranges::transform(some, values.begin(), measure);
        return detail::median(std::move(values));
    };
    const auto pulse = [](const ReferenceBeat& beat) { return beat.systolic - beat.diastolic; };
    const double usual_pulse = typical(beats, pulse);
    const double usual_diastolic = typical(beats, &ReferenceBeat::diastolic);
    const double usual_rise_s = typical(beats, &ReferenceBeat::rise_s);

    constexpr std::size_t side = 10;
    constexpr double jump_mmhg = 30;
    std::vector<ReferenceBeat> trusted;
    for (std::size_t i = 0; i < beats.size(); ++i) {
        const std::size_t first = i - std::min(i, side);
        const auto around =
            std::span(beats).subspan(first, std::min(beats.size(), i + side + 1) - first);
        const auto jumps = [&](double ReferenceBeat::* pressure) {
            return std::abs(beats[i].*pressure - typical(around, pressure)) >= jump_mmhg;
        };
        const double share = std::max(pulse(beats[i]), typical(around, pulse)) / usual_pulse;
        const bool squeezed = typical(around, &ReferenceBeat::diastolic) > usual_diastolic;
        const bool slowed = typical(around, &ReferenceBeat::rise_s) > 1.25 * usual_rise_s;
        const bool damped = share < 0.4 || (share < 0.65 && squeezed) || (share < 0.9 && slowed);
        if (!damped && !jumps(&ReferenceBeat::systolic) && !jumps(&ReferenceBeat::diastolic))
            trusted.push_back(beats[i]);
    }
    return trusted;
}

}  // namespace cuffless::host
