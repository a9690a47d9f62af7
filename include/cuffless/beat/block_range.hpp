#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace cuffless::detail {

/// The range of a block of samples, less any pacing spikes.
template <class Value>
class BlockRange {
public:
    /// A group of samples lasts 8 ms or two samples, so no spike fills one.
    constexpr explicit BlockRange(std::int32_t rate_hz)
        : group_size_(std::max<std::int32_t>(rate_hz / 125, 2)) {}

    /// True if the sample ends a group.
    constexpr bool push(Value x) {
        if (in_group_ == group_size_) in_group_ = 0;
        group_ =
            in_group_++ == 0 ? Span{x, x} : Span{std::min(group_.low, x), std::max(group_.high, x)};
        if (in_group_ < group_size_) return false;
        if (empty_) all_ = lasting_ = {group_.high, group_.low};
        all_ = {std::min(all_.low, group_.low), std::max(all_.high, group_.high)};
        lasting_ = {std::min(lasting_.low, group_.high), std::max(lasting_.high, group_.low)};
        empty_ = false;
        return true;
    }

    struct Span {
        Value low;
        Value high;

        [[nodiscard]] constexpr auto size() const {
            return std::common_type_t<Value, std::int64_t>{high} - low;
        }
    };

    [[nodiscard]] constexpr Span last_group() const { return group_; }

    /// Gives the block's span, and starts the next. Even a narrow QRS fills a group to 0.4 of its
    /// height, so what does not is a spike.
    constexpr Span take() {
        if (std::exchange(empty_, true)) return {};
        return lasting_.size() > 0 && 2 * all_.size() > 5 * lasting_.size() ? lasting_ : all_;
    }

private:
    std::int32_t group_size_;
    std::int32_t in_group_ = 0;
    Span group_{};
    Span all_{};
    Span lasting_{};  // of the levels that a whole group reaches
    bool empty_ = true;
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
