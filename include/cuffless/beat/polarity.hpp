#pragma once
#include "cuffless/core/prologue.inc"

// Which way up a conditioned signal is.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "cuffless/beat/timing.hpp"
#include "cuffless/core/delay_line.hpp"
#include "cuffless/core/math.hpp"

namespace cuffless::detail {

/// Over what spans a kind of signal shows its way up.
struct PolarityKind {
    std::uint8_t crest_ticks;
    std::uint8_t slope_ticks;
    bool is_pulse;
};

/// An upright pulse rises faster than it falls or, where a monitor's high-pass has evened those
/// out, has crests sharper than its troughs.
inline constexpr PolarityKind pulse_polarity{4, 4, true};

/// An upright QRS has its sharpest extreme on top, however tall the T wave. Where R and S are of
/// one size, the steepest edge is the fall between them.
inline constexpr PolarityKind qrs_polarity{7, 2, false};

/// The bias of each two-second block: above 0 if the signal is upright, and mostly 0.1 to 0.5.
template <Scalar T>
class PolarityMeter {
public:
    constexpr explicit PolarityMeter(PolarityKind kind) : kind_(kind) {}

    [[nodiscard]] constexpr PolarityKind kind() const { return kind_; }

    /// True at the end of a block, for which `end_block` must then be called.
    [[gnu::noinline, gnu::flatten]] constexpr bool push(T x, bool sound) {
        recent_.push(x);
        if (!sound) {
            unsound_ = reach;
        } else if (unsound_ > 0) {
            --unsound_;
        } else {
            const T middle = recent_[kind_.crest_ticks];
            crest_.push((middle - x) + (middle - recent_[std::size_t{2} * kind_.crest_ticks]));
            slope_.push(x - recent_[kind_.slope_ticks]);
        }
        return ++block_ticks_ >= ticks(2);
    }

    /// Nothing for a block with no sound signal that moves.
    constexpr std::optional<T> end_block() {
        block_ticks_ = 0;
        const Extremes crest = std::exchange(crest_, {});
        const Extremes slope = std::exchange(slope_, {});
        if (!crest.has_both() || !slope.has_both()) return std::nullopt;
        return crest.asymmetry() + (kind_.is_pulse ? T(1) : literal<T>(-0.7)) * slope.asymmetry();
    }

private:
    static constexpr std::size_t reach = 15;

    struct Extremes {
        T high{};
        T low{};

        constexpr void push(T x) {
            if (x > high) high = x;
            if (x < low) low = x;
        }
        [[nodiscard]] constexpr bool has_both() const { return high > T{} && low < T{}; }
        [[nodiscard]] constexpr T asymmetry() const { return (high + low) / (high - low); }
    };

    PolarityKind kind_;
    Extremes crest_;
    Extremes slope_;
    std::size_t unsound_ = reach;  // ticks until `recent_` holds no faulty sample
    std::size_t block_ticks_ = 0;
    DelayLine<T, reach + 1> recent_;
};

/// Taken off the bias of a PPG that looks like raw light, which falls at each pulse.
inline constexpr double light_bias = 0.1;

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
