#pragma once

// What a model takes as input, and ways to combine such sets.

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/core/image.hpp"
#include "cuffless/core/math.hpp"

namespace cuffless {

/// `F::count` numbers for each good beat, from `F::State<T>::measure(beat)`. A state that wants the
/// signals has `step(frame)` too. `F::id` tells one set from another in a model image.
template <class F, class T>
concept FeatureSet = requires(typename F::template State<T>& state, const Heartbeat<T>& beat) {
    { F::id } -> std::convertible_to<SectionId>;
    { state.measure(beat) } -> std::same_as<std::array<T, F::count>>;
};

/// Stands for a feature that a beat does not have. It is -32768 in every scalar, as fixed point has
/// no NaN.
template <Scalar T>
inline constexpr T missing = T(-32768);

/// A set that is meant for people too lists these in `F::names`. A ratio has no unit, and "au" is
/// the size of a calibration beat.
struct FeatureName {
    const char* name;
    const char* unit;
};

namespace detail {

template <Scalar T>
constexpr void feed(auto& features, const Frame<T>& frame) {
    if constexpr (requires { features.step(frame); }) features.step(frame);
}

template <Scalar T>
constexpr T log_amplitude(const Heartbeat<T>& beat) {
    return log(std::max(beat.amplitude, literal<T>(0.01)));
}

}  // namespace detail

/// The beat's ECG and z-normalised PPG: the inputs of Landry's ANN.
struct BeatWindow {
    static constexpr SectionId id{"WIND"};
    static constexpr std::size_t count = 2 * window_points;

    template <Scalar T>
    struct State {
        static constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            return beat.window;
        }
    };
};

/// The PPG half of that.
struct PulseWindow {
    static constexpr SectionId id{"PWIN"};
    static constexpr std::size_t count = window_points;

    template <Scalar T>
    struct State {
        static constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            std::array<T, count> x;
            std::copy_n(beat.window.begin() + window_points, count, x.begin());
            return x;
        }
    };
};

/// What a window hides or blurs: the interval, the arrival time and the log of the pulse's size.
struct BeatSummary {
    static constexpr SectionId id{"SUMM"};
    static constexpr std::size_t count = 3;

    template <Scalar T>
    struct State {
        static constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            return {beat.interval_s, beat.arrival_time_s, detail::log_amplitude(beat)};
        }
    };
};

/// What a beat's own upstroke tells, without an ECG: the interval, the log of the pulse's size, the
/// level of its foot, and the times from foot to half rise and on to the peak.
struct Upstroke {
    static constexpr SectionId id{"UPST"};
    static constexpr std::size_t count = 5;

    template <Scalar T>
    struct State {
        static constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            return {beat.interval_s, detail::log_amplitude(beat), beat.foot_level,
                    beat.arrival_time_s - beat.foot_arrival_time_s,
                    beat.peak_arrival_time_s - beat.arrival_time_s};
        }
    };
};

/// One set after another.
template <class First, class Second>
struct Joined {
    static constexpr SectionId id{"JOIN", First::id, Second::id};
    static constexpr std::size_t count = First::count + Second::count;

    template <Scalar T>
    class State {
    public:
        constexpr void step(const Frame<T>& frame) {
            detail::feed(first_, frame);
            detail::feed(second_, frame);
        }

        constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            std::array<T, count> x;
            std::ranges::copy(first_.measure(beat), x.begin());
            std::ranges::copy(second_.measure(beat), x.begin() + First::count);
            return x;
        }

    private:
        typename First::template State<T> first_;
        typename Second::template State<T> second_;
    };
};

/// A set, and then its exponential mean over each of the `Spans`, in beats.
///
/// Pressure is a slow trend plus a change from beat to beat, and the two follow the features by
/// different laws. Given both, a model can learn both. A mean passes over `missing` values.
template <class Features, std::size_t... Spans>
struct WithTrend {
    static constexpr SectionId id{"TRND", Features::id, Spans...};
    static constexpr std::size_t count = Features::count * (1 + sizeof...(Spans));

    template <Scalar T>
    class State {
    public:
        constexpr void step(const Frame<T>& frame) { detail::feed(features_, frame); }

        constexpr std::array<T, count> measure(const Heartbeat<T>& beat) {
            const auto now = features_.measure(beat);
            std::array<T, count> x;
            auto next = std::ranges::copy(now, x.begin()).out;
            // Until a span has filled, its mean is the plain one.
            seen_ = std::min(seen_ + 1, std::max({Spans...}));
            for (std::size_t k = 0; k < spans.size(); ++k) {
                const T share = reciprocal(T(std::min(seen_, spans[k])));
                for (std::size_t i = 0; i < now.size(); ++i) {
                    T& mean = means_[k][i];
                    if (seen_ == 1 || mean == missing<T>) {
                        mean = now[i];
                    } else if (now[i] != missing<T>) {
                        mean = lerp(mean, now[i], share);
                    }
                }
                next = std::ranges::copy(means_[k], next).out;
            }
            return x;
        }

    private:
        static constexpr std::array spans{Spans...};

        typename Features::template State<T> features_;
        std::array<std::array<T, Features::count>, spans.size()> means_{};
        std::size_t seen_ = 0;
    };
};

}  // namespace cuffless
