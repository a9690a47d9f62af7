#pragma once
#include "cuffless/core/prologue.inc"

// Statistics of the latest samples of a stream.

#include <array>
#include <cstddef>
#include <span>

#include "cuffless/core/delay_line.hpp"
#include "cuffless/signal/statistics.hpp"

namespace cuffless {

/// The last N samples, zeros at first, with their sum and mean in constant time.
template <Scalar T, std::size_t N>
class SlidingWindow {
public:
    [[gnu::flatten]] constexpr void push(T x) {
        sum_ += x - samples_[N - 1];
        samples_.push(x);
        // A second sum, begun afresh every N samples, keeps rounding from piling up.
        fresh_sum_ += x;
        if (++fresh_count_ < N) return;
        sum_ = fresh_sum_;
        fresh_sum_ = T{};
        fresh_count_ = 0;
    }

    /// In fixed point this saturates, and then recovers within two windows.
    [[nodiscard]] constexpr T sum() const { return sum_; }
    [[nodiscard]] constexpr T mean() const { return sum_ / T(N); }
    [[nodiscard]] constexpr T variance() const {
        return cuffless::variance<T>(samples_.in_order());
    }

    /// Oldest first.
    [[nodiscard]] constexpr std::array<T, N> z_normalised(T least_sd) const {
        return cuffless::z_normalised(samples_.in_order(), least_sd);
    }

private:
    T sum_{};
    T fresh_sum_{};
    std::size_t fresh_count_ = 0;
    DelayLine<T, N> samples_;
};

namespace detail {

/// Puts x in order among the values, in place of one that equals `*old`, or else of the last.
template <Scalar T>
constexpr void replace_sorted(std::span<T> sorted, const T* old, T x) {
    std::size_t hole = 0;
    while (hole + 1 < sorted.size() && (old == nullptr || sorted[hole] != *old)) ++hole;
    for (; hole > 0 && x < sorted[hole - 1]; --hole) sorted[hole] = sorted[hole - 1];
    for (; hole + 1 < sorted.size() && sorted[hole + 1] < x; ++hole)
        sorted[hole] = sorted[hole + 1];
    sorted[hole] = x;
}

}  // namespace detail

/// The median of the last N values, or of as many as have come. A push costs O(N).
template <Scalar T, std::size_t N>
class RunningMedian {
public:
    constexpr void push(T x) {
        const bool full = count_ == N;
        if (!full) ++count_;
        detail::replace_sorted<T>({sorted_.data(), count_}, full ? &arrivals_[N - 1] : nullptr, x);
        arrivals_.push(x);
    }

    [[nodiscard]] constexpr std::size_t count() const { return count_; }

    /// 0 before the first push.
    [[nodiscard]] constexpr T median() const {
        const T upper = sorted_[count_ / 2];
        if (count_ % 2 == 1 || count_ == 0) return upper;
        return lerp(sorted_[count_ / 2 - 1], upper, literal<T>(0.5));
    }

private:
    std::size_t count_ = 0;
    std::array<T, N> sorted_{};
    DelayLine<T, N> arrivals_;
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
