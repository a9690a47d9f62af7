#pragma once
#include "cuffless/core/prologue.inc"

// How a cuff reading and a model's estimate become one pressure.

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>

#include "cuffless/core/image.hpp"
#include "cuffless/core/math.hpp"

namespace cuffless {

/// A pressure is the reading plus these four terms, each times a weight:
///
/// 0. the model's estimate at the reading, less the reading;
/// 1. the slow change of the estimate since then;
/// 2. this beat's departure from that slow course;
/// 3. the change that a `Personalised` member gives.
inline constexpr std::size_t cuff_term_count = 4;

/// `R::span_beats` go into the slow course. A rule with `R::weights` keeps them; `fit` learns those
/// of any other, for each age of the reading.
template <class R>
concept CuffRule = requires {
    { R::id } -> std::convertible_to<SectionId>;
    { R::span_beats } -> std::convertible_to<std::size_t>;
};

/// Trusts each term as far as it proved right on held-out data.
struct LearntTrust {
    static constexpr SectionId id{"CLRN"};
    static constexpr std::size_t span_beats = 16;
};

/// Landry's thesis, chapter 4: the estimate, less its mean error over the minute of the reading.
struct OnePointOffset {
    static constexpr SectionId id{"COFF"};
    static constexpr std::size_t span_beats = 64;
    static constexpr std::array<double, cuff_term_count> weights{0, 1, 1, 0};
};

/// Kasbekar: the `Personalised` member's answer as it stands.
struct PersonalisedOnly {
    static constexpr SectionId id{"CPER"};
    static constexpr std::size_t span_beats = 16;
    static constexpr std::array<double, cuff_term_count> weights{0, 0, 0, 1};
};

namespace detail {

/// What a rule does with a reading of some age, and the SD of the error that remains.
template <Scalar T>
struct CuffTrust {
    std::array<T, cuff_term_count> weights;
    T sd_mmhg;
};

/// One pressure's `CuffTrust` at 15 s, and at each fourfold of that up to 4.3 hours.
template <Scalar T>
struct CuffSchedule {
    static constexpr std::size_t knots = 6;
    static constexpr double first_age_minutes = 0.25;

    /// The model was seldom further than this from a reading, so any excess is taken to be real.
    T usual_miss_mmhg;
    std::array<CuffTrust<T>, knots> trust;

    [[nodiscard]] constexpr std::array<T, cuff_term_count> terms(T reading, T at_reading, T recent,
                                                                 T now, T personal_change) const {
        const T miss = std::max(std::min(at_reading - reading, usual_miss_mmhg), -usual_miss_mmhg);
        return {miss, recent - at_reading, now - recent, personal_change};
    }

    [[nodiscard]] constexpr CuffTrust<T> at(T age_minutes) const {
        T start = literal<T>(first_age_minutes);
        std::size_t k = 0;
        for (; k + 2 < knots && age_minutes > T(4) * start; ++k) start *= T(4);
        const T along = std::clamp((age_minutes - start) / (T(3) * start), T{}, T(1));
        CuffTrust<T> between{{}, lerp(trust[k].sd_mmhg, trust[k + 1].sd_mmhg, along)};
        for (std::size_t i = 0; i < cuff_term_count; ++i)
            between.weights[i] = lerp(trust[k].weights[i], trust[k + 1].weights[i], along);
        return between;
    }
};

}  // namespace detail
}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
