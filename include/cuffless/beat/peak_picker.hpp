#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "cuffless/beat/timing.hpp"
#include "cuffless/core/scalar.hpp"
#include "cuffless/signal/running.hpp"

namespace cuffless::detail {

/// The heights that a peak must reach to be a beat.
template <Scalar T>
struct PeakRules {
    T of_level;        ///< As a share of recent beats.
    T of_floor;        ///< As a multiple of the floor after it, which is high in noise.
    T of_last;         ///< As a share of the last beat, while that may still echo...
    std::size_t echo;  ///< ...as a T wave or a dicrotic wave does, for this many ticks.
    T over_echo;       ///< Or this share more than twice the usual echo, if that is less.
};

/// A peak, for a detector to have the last word on.
template <Scalar T>
struct PeakCandidate {
    T height;
    T level;  ///< Of recent beats.
    T last_height;
    T waited_ticks;    ///< Since the last beat.
    T usual_interval;  ///< In ticks; 0 until it is known.
};

/// Picks one peak a heartbeat from a non-negative envelope, a fixed `hold` ticks late.
///
/// The level is a median of block maxima, not an average of accepted peaks: one artefact cannot
/// raise it, and it falls by itself after a drop in amplitude, so there is no search back.
template <Scalar T>
class PeakPicker {
public:
    /// Under the shortest interval, which is 0.27 s at 220 beats a minute.
    static constexpr std::size_t hold = ticks(0.2);

    /// True when the sample `hold` ticks ago was a peak, for which `meets` must then be called.
    constexpr bool push(T envelope) {
        track_level(envelope);
        since_beat_.tick();
        since_candidate_.tick();
        if (envelope > candidate_ && envelope > previous_) {
            if (since_candidate_.elapsed() > ticks(0.06)) echo_ = std::max(echo_, candidate_);
            candidate_ = envelope;
            since_candidate_ = Stopwatch(0);
            floor_ = envelope;
        }
        if (envelope < floor_) floor_ = envelope;
        previous_ = envelope;
        return since_candidate_.elapsed() == hold;
    }

    /// That peak, until it has been judged.
    [[nodiscard]] constexpr PeakCandidate<T> candidate() const {
        return {candidate_, level(), last_height_, T(since_beat_.elapsed()),
                intervals_.count() > 2 ? intervals_.median() : T{}};
    }

    /// Judges that peak. If it meets the rules, and the detector agrees, give it to `accept`.
    constexpr bool meets(const PeakRules<T>& rules) {
        const T height = std::exchange(candidate_, T{});
        const bool early = may_be_echo(rules);
        if (early) echo_ = std::max(echo_, height);
        return height >= threshold(rules, early) && height >= rules.of_floor * floor_;
    }

    constexpr void accept(const PeakCandidate<T>& peak) {
        if (since_beat_.elapsed() < longest_interval && !resumed_)
            intervals_.push(peak.waited_ticks);
        resumed_ = false;
        since_beat_ = Stopwatch(0);
        echoes_.push(echo_ < last_height_ ? echo_ / last_height_ : T(1));
        echo_ = T{};
        last_height_ = peak.height;
        heights_.push(peak.height);
    }

    /// Call it while there is no signal. A beat may have come just before the signal resumes, so
    /// the first peaks are then judged as possible echoes.
    constexpr void interrupt() {
        since_beat_ = Stopwatch(0);
        last_height_ = level();
        resumed_ = true;
    }

    [[nodiscard]] constexpr T level() const {
        const T level = maxima_.count() == 0 ? block_maximum_ : maxima_.median();
        // Where tall ectopic beats set the maxima, the ordinary beats are the better guide.
        return heights_.count() > 2 ? std::clamp(heights_.median(), level * literal<T>(0.5), level)
                                    : level;
    }

    /// Whether the beat just picked is so many times higher than the floor after it.
    [[nodiscard]] constexpr bool stands_out(T times) const { return last_height_ > times * floor_; }

private:
    static constexpr std::size_t block = ticks(1.6);
    static constexpr std::size_t longest_interval = ticks(2.5);
    static constexpr T silence = literal<T>(0.004);
    static constexpr T latest_echo = T(ticks(0.52));  // in a slow heart

    constexpr void track_level(T envelope) {
        if (envelope > block_maximum_) block_maximum_ = envelope;
        if (++block_ticks_ < block) return;
        // A gap leaves the level alone, so the first beats after it are judged well.
        if (block_maximum_ > silence) {
            maxima_.push(block_maximum_);
            // No heart waits this long, so the level is likely too high: hurry it down.
            if (since_beat_.elapsed() > longest_interval) maxima_.push(block_maximum_);
        }
        block_maximum_ = T{};
        block_ticks_ = 0;
    }

    [[nodiscard]] constexpr bool may_be_echo(const PeakRules<T>& rules) const {
        return since_beat_.elapsed() < rules.echo ||
               T(since_beat_.elapsed()) <
                   std::min(intervals_.median() * literal<T>(0.5), latest_echo);
    }

    [[nodiscard]] constexpr T threshold(const PeakRules<T>& rules, bool early) const {
        const T level = this->level();
        T least = rules.of_level * level;

        if (early) {
            // An echo follows every beat. What is far above the usual one is a premature beat.
            const T share = echoes_.count() > 4
                                ? std::min(rules.of_last, rules.over_echo + T(2) * echoes_.median())
                                : rules.of_last;
            least = std::max(least, share * std::min(last_height_, level + level));
        } else if (intervals_.count() > 2 &&
                   T(since_beat_.elapsed()) > intervals_.median() * literal<T>(0.85)) {
            least *= literal<T>(0.6);  // a beat is due
        }
        return std::max(least, silence);
    }

    Stopwatch since_beat_;
    Stopwatch since_candidate_;
    std::size_t block_ticks_ = 0;
    T block_maximum_{};
    T previous_{};
    T candidate_{};
    T floor_{};
    T last_height_{};
    T echo_{};
    bool resumed_ = false;
    RunningMedian<T, 5> maxima_;
    RunningMedian<T, 7> heights_;
    RunningMedian<T, 7> intervals_;
    RunningMedian<T, 7> echoes_;  // the highest early peak after each beat, as a share of it
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
