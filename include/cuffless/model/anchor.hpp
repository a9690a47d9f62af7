#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/core/math.hpp"

namespace cuffless::detail {

/// Follows N numbers from beat to beat, and remembers what they were about a cuff reading.
///
/// A cuff averages over many beats, so the anchor is the mean of the `Span` before the reading and
/// of those just after it.
template <Scalar T, std::size_t N, std::size_t Span = 16>
class Anchor {
public:
    using Values = std::array<T, N>;

    constexpr void push(std::span<const T, N> x, CuffPhase phase) {
        seen_ = std::min(seen_ + 1, Span);
        blend(recent_, x, seen_);
        if (phase == CuffPhase::begins) {
            at_reading_ = recent_;
            weight_ = seen_;
        } else if (phase == CuffPhase::averaging) {
            blend(at_reading_, x, ++weight_);
        }
    }

    [[nodiscard]] constexpr const Values& recent() const { return recent_; }
    [[nodiscard]] constexpr const Values& at_reading() const { return at_reading_; }

private:
    static constexpr void blend(Values& mean, std::span<const T, N> x, std::size_t count) {
        const T share = reciprocal(T(count));
        for (std::size_t i = 0; i < N; ++i) mean[i] = lerp(mean[i], x[i], share);
    }

    Values recent_{};
    Values at_reading_{};
    std::size_t seen_ = 0;
    std::size_t weight_ = 0;
};

}  // namespace cuffless::detail
