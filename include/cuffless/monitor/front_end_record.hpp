#pragma once
#include "cuffless/core/prologue.inc"

#include <cstdint>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/core/image.hpp"
#include "cuffless/signal/warm_up.hpp"

namespace cuffless::detail {

/// The size and the arrival time of recent pulses, which a change of sensor shifts for good.
template <Scalar T>
class PulseLevels {
public:
    /// True once they are means of enough beats to judge by.
    constexpr bool push(const Heartbeat<T>& beat) {
        warm_up_.advance();
        const T weight = warm_up_.template weight<T>();
        amplitude_ = lerp(amplitude_, beat.amplitude, weight);
        arrival_time_s_ = lerp(arrival_time_s_, beat.arrival_time_s, weight);
        return warm_up_.count() >= 3;
    }

    [[nodiscard]] constexpr T amplitude() const { return amplitude_; }
    [[nodiscard]] constexpr T arrival_time_s() const { return arrival_time_s_; }

private:
    WarmUp<16> warm_up_;
    T amplitude_{};
    T arrival_time_s_{};
};

/// The optional section that says which front end a model was fitted with, and what that saw.
/// The first release wrote none. It is the same in every scalar.
struct FrontEndRecord {
    static constexpr SectionId id{"FRNT"};
    static constexpr bool extensible = true;
    static constexpr std::int32_t fraction_bits = 12;

    struct Limits {
        std::int32_t low;
        std::int32_t high;

        template <Scalar T>
        [[nodiscard]] constexpr bool hold(T x) const {
            return x >= ScalarTraits<T>::from_counts(low, fraction_bits) &&
                   x <= ScalarTraits<T>::from_counts(high, fraction_bits);
        }
    };

    SectionId front_end;
    Limits amplitude;
    Limits arrival_time_s;

    template <Scalar T>
    [[nodiscard]] constexpr bool covers(const PulseLevels<T>& levels) const {
        return amplitude.hold(levels.amplitude()) && arrival_time_s.hold(levels.arrival_time_s());
    }
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
