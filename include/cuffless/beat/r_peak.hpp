#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>

#include "cuffless/beat/peak_picker.hpp"
#include "cuffless/beat/timing.hpp"
#include "cuffless/core/delay_line.hpp"
#include "cuffless/core/math.hpp"
#include "cuffless/signal/running.hpp"
#include "cuffless/signal/warm_up.hpp"

namespace cuffless {

template <Scalar T>
struct RPeak {
    T age_ticks;    ///< Before the sample just pushed, between samples.
    bool distinct;  ///< It stands further above its surroundings than a peak of noise does.
};

/// Finds R peaks, of either sign, in the output of `Channel<T, EcgBand>`, within 0.4 s.
///
/// A second difference picks the QRS band (most at 16 Hz) with no multiply and with linear phase,
/// so its extreme marks the peak whatever the baseline does.
template <Scalar T>
class RPeakDetector {
public:
    constexpr std::optional<RPeak<T>> push(T ecg) {
        ecg_.push(ecg);
        qrs_.push((ecg_[spacing] - ecg_[0]) + (ecg_[spacing] - ecg_[2 * spacing]));
        envelope_.push(abs(qrs_[0]));
        if (!picker_.push(rules, envelope_.sum())) return std::nullopt;
        return RPeak<T>{detail::vertex_age(qrs_, apex()) + T(spacing), picker_.stands_out(T(10))};
    }

private:
    static constexpr std::size_t spacing = 4;
    static constexpr std::size_t width = ticks(0.11);
    static constexpr std::size_t hold = detail::PeakPicker<T>::hold;
    static constexpr T clear_asymmetry = literal<T>(0.2);
    static constexpr detail::PeakRules<T> rules{literal<T>(0.4), literal<T>(3.3), literal<T>(0.7),
                                                ticks(0.36), literal<T>(0.7)};

    /// Keeps to the usual sign unless the other is far taller, so that the time does not hop
    /// between an R and an S of like size.
    constexpr std::size_t apex() {
        std::size_t highest = hold;
        std::size_t lowest = hold;
        for (std::size_t age = hold; age < hold + width; ++age) {
            if (qrs_[age] > qrs_[highest]) highest = age;
            if (qrs_[age] < qrs_[lowest]) lowest = age;
        }
        const T up = qrs_[highest];
        const T down = -qrs_[lowest];
        const T asymmetry = (up - down) / std::max(up + down, literal<T>(0.001));
        warm_up_.advance();
        // A beat that is in no doubt says less, or wide ectopic beats would turn the others over.
        const bool clear = abs(asymmetry) > clear_asymmetry;
        usual_asymmetry_ =
            lerp(usual_asymmetry_, std::clamp(asymmetry, -clear_asymmetry, clear_asymmetry),
                 reciprocal(T(warm_up_.count() * (clear ? 4 : 1))));
        if (abs(usual_asymmetry_) > literal<T>(0.06)) upright_ = usual_asymmetry_ > T{};
        const bool points_up = clear ? asymmetry > T{} : upright_;
        return points_up ? highest : lowest;
    }

    DelayLine<T, 2 * spacing + 1> ecg_;
    DelayLine<T, hold + width + 1> qrs_;
    SlidingWindow<T, width> envelope_;
    detail::PeakPicker<T> picker_;
    T usual_asymmetry_{};
    detail::WarmUp<16> warm_up_;
    bool upright_ = true;
};

}  // namespace cuffless
