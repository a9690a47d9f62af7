#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "cuffless/features/feature_set.hpp"
#include "cuffless/features/last_pulse.hpp"
#include "cuffless/signal/design.hpp"
#include "cuffless/signal/statistics.hpp"

namespace cuffless {

/// Lee's 44 features, rebuilt from the paper's prose: arrival times, and the times, areas, widths,
/// statistics and spectrum of one pulse. The rise ends at the peak, and the fall begins there.
struct PulseTiming {
    static constexpr SectionId id{"TIMG"};
    static constexpr std::size_t count = 44;
    static constexpr bool undoes_high_pass = true;

    // clang-format off
    static constexpr std::array<FeatureName, count> names{{
        {"arrival_foot", "s"}, {"arrival_half_rise", "s"}, {"arrival_peak", "s"}, {"heart_rate", "bpm"},
        {"amplitude", "au"}, {"k_value", ""}, {"rise_time", "s"}, {"fall_time", "s"}, {"cycle_time", "s"},
        {"rise_area", "s"}, {"fall_area", "s"}, {"area_ratio", ""},
        {"rise_width_10", "s"}, {"fall_width_10", "s"}, {"width_10", "s"}, {"width_ratio_10", ""},
        {"rise_width_25", "s"}, {"fall_width_25", "s"}, {"width_25", "s"}, {"width_ratio_25", ""},
        {"rise_width_33", "s"}, {"fall_width_33", "s"}, {"width_33", "s"}, {"width_ratio_33", ""},
        {"rise_width_50", "s"}, {"fall_width_50", "s"}, {"width_50", "s"}, {"width_ratio_50", ""},
        {"rise_width_66", "s"}, {"fall_width_66", "s"}, {"width_66", "s"}, {"width_ratio_66", ""},
        {"rise_width_75", "s"}, {"fall_width_75", "s"}, {"width_75", "s"}, {"width_ratio_75", ""},
        {"steepest_rise", "hz"}, {"steepest_fall", "hz"}, {"skewness", ""}, {"kurtosis", ""},
        {"entropy", "nat"}, {"harmonic_2", ""}, {"harmonic_3", ""}, {"harmonic_4", ""},
    }};
    // clang-format on

    /// Without a whole pulse, all but the first four are `missing`.
    template <Scalar T>
    static constexpr std::array<T, count> of(const Heartbeat<T>& beat, const WholePulse<T>& pulse) {
        std::array<T, count> features;
        features.fill(missing<T>);
        auto next = features.begin();
        const auto add = [&](auto... values) { ((*next++ = values), ...); };
        add(beat.foot_arrival_time_s, beat.arrival_time_s, beat.peak_arrival_time_s,
            T(60) / beat.interval_s);

        const auto x = pulse.samples();
        const auto top = static_cast<std::size_t>(std::ranges::max_element(x) - x.begin());
        if (top < 2 || top + 2 >= x.size()) return features;
        const T peak = T(top) + detail::vertex_offset(x[top - 1], x[top], x[top + 1]);
        const T cycle_s = ticks_to_seconds(T(x.size() - 1));
        const T rise_area = std::max(pulse.area(0, top), literal<T>(0.001));
        const T fall_area = pulse.area(top, x.size());
        add(pulse.amplitude, (rise_area + fall_area) / cycle_s, ticks_to_seconds(peak),
            cycle_s - ticks_to_seconds(peak), cycle_s, rise_area, fall_area, fall_area / rise_area);

        for (const int percent : {10, 25, 33, 50, 66, 75}) {
            // The ends are at 0 and the peak at 1, so both crossings exist.
            const T level = ScalarTraits<T>::ratio(percent, 100);
            std::size_t up = 1;
            std::size_t down = x.size() - 2;
            while (up < top && x[up] < level) ++up;
            while (down > top && x[down] < level) --down;
            const T rise = std::max(peak - T(up) + (x[up] - level) / (x[up] - x[up - 1]), T(1));
            const T fall = T(down) - peak + (x[down] - level) / (x[down] - x[down + 1]);
            add(ticks_to_seconds(rise), ticks_to_seconds(fall), ticks_to_seconds(rise + fall),
                fall / rise);
        }

        T steepest_rise{};
        T steepest_fall{};
        for (std::size_t i = 1; i < x.size(); ++i) {
            steepest_rise = std::max(steepest_rise, x[i] - x[i - 1]);
            steepest_fall = std::max(steepest_fall, x[i - 1] - x[i]);
        }
        const Shape<T> shape = shape_of(x);
        add(steepest_rise * T(analysis_rate_hz), steepest_fall * T(analysis_rate_hz),
            shape.skewness, shape.kurtosis, entropy(x));

        const T fundamental = std::max(harmonic(x, 1), literal<T>(0.01));
        add(harmonic(x, 2) / fundamental, harmonic(x, 3) / fundamental,
            harmonic(x, 4) / fundamental);
        return features;
    }

    template <Scalar T>
    struct State : LastPulse<T> {
        [[nodiscard]] constexpr std::array<T, count> measure(const Heartbeat<T>& beat) const {
            auto x = of(beat, detail::last_pulse(*this, beat));
            if (beat.undo_high_pass)
                detail::drop_if_negative(x[fall_area_at], x[k_value_at], x[area_ratio_at]);
            return x;
        }
    };

private:
    enum Index : std::uint8_t { k_value_at = 5, fall_area_at = 10, area_ratio_at };

    /// Of the heights, over nine levels. A sample is shared between the two nearest, so that the
    /// result moves smoothly.
    template <Scalar T>
    static constexpr T entropy(std::span<const T> x) {
        std::array<T, 9> weights{};
        for (const T height : x) {
            const T position = T(8) * std::clamp(height, T{}, literal<T>(0.9999));
            const auto below = static_cast<std::size_t>(ScalarTraits<T>::whole(position));
            weights[below] += T(below + 1) - position;
            weights[below + 1] += position - T(below);
        }
        T sum{};
        for (const T weight : weights) sum += detail::entropy_term(weight / T(x.size()));
        return sum;
    }

    /// The size of a Fourier coefficient of the pulse, taken at 24 points of its cycle.
    template <Scalar T>
    static constexpr T harmonic(std::span<const T> x, std::size_t order) {
        constexpr std::size_t points = 24;
        constexpr auto cosines = [] {
            std::array<T, points> table{};
            for (std::size_t i = 0; i < points; ++i)
                table[i] = T(-detail::cos_pi(2.0 * static_cast<double>(i) / points - 1));
            return table;
        }();
        T real{};
        T imaginary{};
        for (std::size_t i = 0; i < points; ++i) {
            const std::size_t position = i * (x.size() - 1);
            const T height = lerp(x[position / points], x[position / points + 1],
                                  T(position % points) * literal<T>(1.0 / points));
            real += height * cosines[i * order % points];
            imaginary += height * cosines[(i * order + points / 4) % points];
        }
        return sqrt(real * real + imaginary * imaginary);
    }
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
