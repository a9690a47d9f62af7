#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "cuffless/beat/auto_range.hpp"
#include "cuffless/beat/channel.hpp"
#include "cuffless/beat/polarity.hpp"

namespace cuffless::detail {

/// One channel's scale, from its counts, and its sign, from its conditioned signal.
template <Scalar T>
class ChannelRanger {
public:
    constexpr ChannelRanger(SampleRate rate, PolarityKind kind) : range_(rate), meter_(kind) {}

    [[nodiscard]] constexpr ChannelScale scale() const { return {range_.shift(), sign_}; }
    [[nodiscard]] constexpr bool settled() const { return range_.settled(); }

    [[nodiscard]] constexpr bool dark() const { return range_.dark(); }
    constexpr void note_light() { range_.note_light(); }

    /// Each gives true if the scale has changed.
    constexpr bool push_counts(std::int32_t counts) {
        if (!range_.push(counts)) return false;
        meter_ = PolarityMeter<T>(meter_.kind());
        if (!is_pulse()) evidence_ = T{};
        return true;
    }

    [[gnu::always_inline]] constexpr bool push_signal(T x, bool sound) {
        return meter_.push(x, sound && range_.settled()) && weigh_block();
    }

    constexpr void restart() { range_.restart(); }

    /// Starts from a sign that was found before a reboot.
    constexpr void assume(std::int32_t sign) {
        sign_ = sign;
        has_sign_ = true;
        evidence_ = T(3 * sign) * most_of_a_block;
    }

private:
    [[gnu::noinline]] constexpr bool weigh_block() {
        const auto bias = meter_.end_block();
        if (!bias) return false;
        const bool light = is_pulse() && range_.looks_like_light();
        const T vote = T(sign_) * *bias - (light ? literal<T>(light_bias) : T{});
        evidence_ = std::clamp(evidence_ + std::clamp(vote, -most_of_a_block, most_of_a_block),
                               -most_evidence(), most_evidence());

        // A sign that has been chosen stands until the evidence is clearly against it.
        const T against = std::exchange(has_sign_, true) ? literal<T>(-0.2) : literal<T>(-0.05);
        if (T(sign_) * evidence_ >= against) return false;
        sign_ = -sign_;
        meter_ = PolarityMeter<T>(meter_.kind());
        return true;
    }

    [[nodiscard]] constexpr bool is_pulse() const { return meter_.kind().is_pulse; }

    static constexpr T most_of_a_block = literal<T>(0.3);

    /// Electrodes can be swapped. A photodiode cannot, so its sign outlasts the noise of a cuff
    /// that stops the pulse for a minute or two.
    [[nodiscard]] constexpr T most_evidence() const { return is_pulse() ? T(20) : literal<T>(1.2); }

    AutoRange range_;
    PolarityMeter<T> meter_;
    T evidence_{};  // that the raw counts are upright
    std::int32_t sign_ = 1;
    bool has_sign_ = false;
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
