#pragma once
#include "cuffless/core/prologue.inc"

#include <array>
#include <cstddef>

#include "cuffless/features/feature_set.hpp"
#include "cuffless/features/fiducials.hpp"
#include "cuffless/features/last_pulse.hpp"
#include "cuffless/signal/statistics.hpp"

namespace cuffless {

/// Rinkevičius's 28 features of one pulse and its second derivative. They need no ECG.
struct PulseShape {
    static constexpr SectionId id{"SHAP"};
    static constexpr std::size_t count = 28;
    static constexpr bool undoes_high_pass = true;

    // clang-format off
    enum Index : std::uint8_t {
        p1, p2, p3, p2_p1, reflection, augmentation, duration, diastole, systole, p1_to_p3,
        systolic_area, diastolic_area, ipa, ipad, b_a, c_a, d_a, e_a, agi, agi_interval, agi_modified,
        a_to_b, b_to_c, b_to_d, slope_b_c, slope_b_d, skewness, kurtosis,
    };
    static constexpr std::array<FeatureName, count> names{{
        {"p1", "au"}, {"p2", "au"}, {"p3", "au"}, {"p2_over_p1", ""}, {"reflection_index", ""},
        {"augmentation_index", ""}, {"duration", "s"}, {"diastole", "s"}, {"systole", "s"},
        {"p1_to_p3", "s"}, {"systolic_area", "s"}, {"diastolic_area", "s"}, {"ipa", ""}, {"ipad", ""},
        {"b_over_a", ""}, {"c_over_a", ""}, {"d_over_a", ""}, {"e_over_a", ""}, {"agi", ""},
        {"agi_interval", ""}, {"agi_modified", ""}, {"a_to_b", "s"}, {"b_to_c", "s"}, {"b_to_d", "s"},
        {"slope_b_c", "hz"}, {"slope_b_d", "hz"}, {"skewness", ""}, {"kurtosis", ""},
    }};
    // clang-format on

    /// A feature is `missing` if a point that it needs is.
    template <Scalar T>
    static constexpr std::array<T, count> of(const WholePulse<T>& pulse) {
        std::array<T, count> x;
        x.fill(missing<T>);
        if (pulse.length == 0) return x;
        const Shape<T> shape = shape_of(pulse.samples());
        x[duration] = ticks_to_seconds(T(pulse.length - 1));
        x[skewness] = shape.skewness;
        x[kurtosis] = shape.kurtosis;

        const Fiducials<T> points = find_fiducials(pulse.samples());
        from_crests(points, pulse.amplitude, x);
        if (points.notch) {
            const auto notch =
                static_cast<std::size_t>(ScalarTraits<T>::whole(points.notch->time_ticks));
            x[systole] = ticks_to_seconds(points.notch->time_ticks);
            x[diastole] = x[duration] - x[systole];
            x[systolic_area] = pulse.area(0, notch);
            x[diastolic_area] = pulse.area(notch, pulse.length);
            x[ipa] = x[diastolic_area] / x[systolic_area];
        }
        from_waves(points, x);
        return x;
    }

    template <Scalar T>
    struct State : LastPulse<T> {
        [[nodiscard]] constexpr std::array<T, count> measure(const Heartbeat<T>& beat) const {
            auto x = of(detail::last_pulse(*this, beat));
            if (beat.undo_high_pass) {
                detail::drop_if_negative(x[p2], x[p2_p1]);
                detail::drop_if_negative(x[p3], x[reflection], x[augmentation]);
                detail::drop_if_negative(x[diastolic_area], x[ipa], x[ipad]);
            }
            return x;
        }
    };

private:
    template <Scalar T>
    static constexpr void from_crests(const Fiducials<T>& points, T amplitude,
                                      std::array<T, count>& x) {
        const auto& first = points.early_systolic;
        if (!first || first->height < literal<T>(0.1)) return;
        x[p1] = first->height * amplitude;
        if (const auto& second = points.late_systolic) {
            x[p2] = second->height * amplitude;
            x[p2_p1] = second->height / first->height;
        }
        if (const auto& third = points.diastolic) {
            x[p3] = third->height * amplitude;
            x[reflection] = third->height / first->height;
            x[augmentation] = T(1) - x[reflection];
            x[p1_to_p3] = ticks_to_seconds(third->time_ticks - first->time_ticks);
        }
    }

    template <Scalar T>
    static constexpr void from_waves(const Fiducials<T>& points, std::array<T, count>& x) {
        if (!points.a || !points.b || points.a->height < literal<T>(0.002)) return;
        const Fiducial<T> a = *points.a;
        const Fiducial<T> b = *points.b;
        x[b_a] = b.height / a.height;
        x[a_to_b] = ticks_to_seconds(b.time_ticks - a.time_ticks);
        if (!points.e) return;
        x[e_a] = points.e->height / a.height;
        x[agi_interval] = x[b_a] - x[e_a];
        if (!points.c || !points.d) return;
        x[c_a] = points.c->height / a.height;
        x[d_a] = points.d->height / a.height;
        x[agi_modified] = x[b_a] - x[c_a] - x[d_a];
        x[agi] = x[agi_modified] - x[e_a];
        x[ipad] = x[ipa] + x[d_a];
        x[b_to_c] = ticks_to_seconds(points.c->time_ticks - b.time_ticks);
        x[b_to_d] = ticks_to_seconds(points.d->time_ticks - b.time_ticks);
        x[slope_b_c] = (x[c_a] - x[b_a]) / x[b_to_c];
        x[slope_b_d] = (x[d_a] - x[b_a]) / x[b_to_d];
    }
};

namespace detail {

/// The same features of the pulse as the high-pass left it, for a model that needs no more.
struct FilteredPulseShape {
    static constexpr SectionId id = PulseShape::id;
    static constexpr std::size_t count = PulseShape::count;

    template <Scalar T>
    struct State : LastPulse<T> {
        [[nodiscard]] constexpr std::array<T, count> measure(const Heartbeat<T>& beat) const {
            return PulseShape::of(this->cut(beat));
        }
    };
};

}  // namespace detail

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
