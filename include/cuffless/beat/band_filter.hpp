#pragma once
#include "cuffless/core/prologue.inc"

#include <memory>  // for construct_at, which does not allocate

#include "cuffless/beat/timing.hpp"
#include "cuffless/signal/biquad.hpp"
#include "cuffless/signal/design.hpp"
#include "cuffless/signal/resampler.hpp"
#include "cuffless/signal/short_low_pass.hpp"

namespace cuffless::detail {

/// A resampler to the analysis rate, and the filters of band B.
///
/// A slower sensor costs less: its high-pass runs before the resampler, at its own rate, and its
/// low-pass has a narrow state, whose rounding is far below the error of interpolation.
template <Scalar T, class B>
class BandFilter {
public:
    constexpr explicit BandFilter(SampleRate rate)
        : slow_(rate.valid() && rate.millihertz < 1000 * analysis_rate_hz),
          resampler_(rate, SampleRate(analysis_rate_hz)),
          high_pass_design_(quantise<T>(slow_ ? at_rate(B::high_pass, rate.hz() / analysis_rate_hz)
                                              : B::high_pass)) {
        clear_low_pass();
    }

    /// Take every ready sample before the next push.
    constexpr void push(T x) { resampler_.push(slow_ ? high_pass(x) : x); }

    [[nodiscard]] constexpr bool ready() const { return resampler_.ready(); }

    constexpr T pop() {
        const T x = resampler_.pop();
        if (is_short()) return short_low_pass_.push(short_design, x);
        return low_pass_.push(low_pass_design, slow_ ? x : high_pass(x));
    }

    /// Forgets the signal, and keeps the clock.
    constexpr void clear() {
        resampler_.clear();
        high_pass_.reset();
        clear_low_pass();
    }

private:
    using Short = ShortLowPass<T, B::low_pass.size()>;

    static constexpr auto low_pass_design = quantise<T>(B::low_pass);
    static constexpr auto short_design = Short::quantise(B::low_pass);

    static constexpr bool suits_short = suits_short_words(B::low_pass);

    [[nodiscard]] constexpr bool is_short() const { return suits_short && slow_; }

    constexpr void clear_low_pass() {
        if (is_short()) {
            std::construct_at(&short_low_pass_);
        } else {
            std::construct_at(&low_pass_);
        }
    }

    constexpr T high_pass(T x) { return high_pass_.push(high_pass_design_, x); }

    bool slow_;
    Resampler<T> resampler_;
    Cascade<T, B::high_pass.size()> high_pass_design_;
    BiquadFilter<T, B::high_pass.size()> high_pass_;
    union {  // `is_short()` says which one is in use
        BiquadFilter<T, B::low_pass.size()> low_pass_{};
        Short short_low_pass_;
    };
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
