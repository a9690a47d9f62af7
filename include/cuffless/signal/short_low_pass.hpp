#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>

#include "cuffless/core/math.hpp"
#include "cuffless/signal/biquad.hpp"

namespace cuffless::detail {

/// Whether each section has a double zero at half the rate, a gain of 1 at 0 Hz, and poles far
/// enough from the unit circle that rounding noise stays within a few steps.
template <std::size_t N>
consteval bool suits_short_words(const Cascade<double, N>& design) {
    return std::ranges::all_of(design, [](const Biquad<double>& c) {
        const double excess = 4 * c.b0 - (1 + c.a1 + c.a2);
        return c.b1 == 2 * c.b0 && c.b2 == c.b0 && excess * excess < 1e-18 && c.b0 > 1.0 / 64 &&
               c.a2 >= 0 && c.a2 < 0.8;
    });
}

/// Such a low-pass with a state no wider than `T`, in two multiplies a section:
///
///     y - y1 = a2 (y1 - y2) + b0 (x + 2 x1 + x2 - 4 y1)
///
/// In fixed point on a Cortex-M0+, that is a fifth of the work of a `BiquadFilter`.
template <Scalar T, std::size_t Sections>
class ShortLowPass {
public:
    struct Section {
        T b0;
        T a2;
    };
    using Design = std::array<Section, Sections>;

    static consteval Design quantise(const Cascade<double, Sections>& design) {
        Design rounded{};
        for (std::size_t i = 0; i < Sections; ++i) rounded[i] = {T(design[i].b0), T(design[i].a2)};
        return rounded;
    }

    [[gnu::noinline, gnu::flatten]] constexpr T push(const Design& design, T x) {
        for (std::size_t i = 0; i < Sections; ++i) {
            Memory& m = memory_[i];
            const T pair = x + m.x;
            const T twice = m.y + m.y;
            const T lag = (pair - twice) + (m.pair - twice);
            m.x = x;
            m.pair = pair;
            m.change = part_of(m.change, design[i].a2) + part_of(lag, design[i].b0);
            x = m.y += m.change;
        }
        return x;
    }

private:
    struct Memory {
        T x;
        T pair;  // the sum of the last two inputs
        T y;
        T change;  // of y
    };

    std::array<Memory, Sections> memory_{};
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
