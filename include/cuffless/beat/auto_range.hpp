#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "cuffless/beat/block_range.hpp"
#include "cuffless/beat/faults.hpp"
#include "cuffless/signal/resampler.hpp"

namespace cuffless::detail {

/// Finds the size of a beat in raw counts on any offset, as `ChannelScale::shift`, in 1.5 s. It
/// measures again after the counts jump, or once the size has changed fourfold.
class AutoRange {
public:
    constexpr explicit AutoRange(SampleRate rate)
        : range_(rate.millihertz / 1000), block_(rate.millihertz / 667) {}

    /// True when there is a new shift.
    constexpr bool push(std::int32_t counts) {
        if (counts == missing_sample) return false;
        if (range_.push(counts) && settled_ && has_jumped()) restart();
        return ++samples_ >= block_ && end_block();
    }

    [[nodiscard]] constexpr bool settled() const { return settled_; }
    [[nodiscard]] constexpr std::int32_t shift() const { return shift_; }

    /// A small pulse on a large positive offset, as the light that reaches a photodiode is.
    [[nodiscard]] constexpr bool looks_like_light() const {
        return last_block_.low > 0 && (last_block_.low - 1) >> shift_ >= 16;
    }

    /// If the counts look like a photodiode's, notes their level as that of a sensor on the skin.
    constexpr void note_light() {
        const auto level = static_cast<std::uint32_t>(looks_like_light() ? last_block_.low : 0);
        dark_below_ = static_cast<std::int32_t>(level / 20);  // unsigned, to link one divider
    }

    /// Under a twentieth of that level, which is a larger fall than a gain control's step. The
    /// limit halves every 33 s, in case it was one.
    [[nodiscard]] constexpr bool dark() const {
        return dark_below_ > 0 && range_.last_group().high < dark_below_;
    }

    constexpr void restart() {
        range_.take();
        samples_ = 0;
        settled_ = false;
    }

private:
    [[gnu::noinline]] constexpr bool end_block() {
        samples_ = 0;
        last_block_ = range_.take();
        dark_below_ -= (dark_below_ + 31) / 32;
        const auto size = static_cast<std::uint32_t>(last_block_.size());
        if (size == 0) return false;

        // The nearest power of two, give or take.
        const std::uint32_t limited = std::min(size, std::uint32_t{1} << 30);
        const auto seen = static_cast<std::int32_t>(std::bit_width(limited + limited / 2)) - 1;
        strays_ = seen > shift_ + 1 || seen < shift_ - 1 ? strays_ + 1 : 0;
        if (settled_ && strays_ < 3) return false;
        shift_ = seen;
        strays_ = 0;
        settled_ = true;
        return true;
    }

    /// By six beats, for longer than a spike lasts.
    [[nodiscard]] constexpr bool has_jumped() const {
        const auto [low, high] = range_.last_group();
        std::uint32_t gap = 0;
        if (low > last_block_.high) gap = distance(low, last_block_.high);
        if (high < last_block_.low) gap = distance(high, last_block_.low);
        return gap > 0 && (gap - 1) >> shift_ >= 6;
    }

    BlockRange<std::int32_t> range_;
    BlockRange<std::int32_t>::Span last_block_{};
    std::int32_t block_;
    std::int32_t samples_ = 0;
    std::int32_t shift_ = 12;
    std::int32_t strays_ = 0;
    std::int32_t dark_below_ = 0;
    bool settled_ = false;
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
