#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/core/delay_line.hpp"
#include "cuffless/model/estimator.hpp"
#include "cuffless/model/mlp.hpp"
#include "cuffless/signal/statistics.hpp"

namespace cuffless {

/// One sample of an estimated pressure waveform.
template <Scalar T>
struct WaveSample {
    T mmhg;
    std::int32_t age_ticks;  ///< Before the newest tick; negative if the arterial line lags more.
};

/// Landry's NARX: the pressure waveform from its own last two values and `Delays` samples each of
/// the ECG and the z-normalised PPG, at 62.5 Hz.
///
/// The members are fed their common mean, which makes the ensemble one network. Its inputs are
/// clamped and its units are tanh, so the loop is bounded and forgets bad signal by itself.
template <std::size_t Delays, std::size_t Hidden, std::size_t Members>
struct Narx {
    static constexpr std::size_t ticks_per_step = 2;
    static constexpr std::size_t feedback_count = 2;
    static constexpr std::size_t input_count = feedback_count + 2 * Delays;

    /// The waveform is trained to peak this long after the R peak, while that is still in view.
    static constexpr std::size_t systole_ticks = ticks(0.2);

    template <Scalar T>
    struct State {
        DelayLine<T, Delays> ecg;
        DelayLine<T, Delays> ppg;
        DelayLine<T, (beat_span + ticks(0.2)) / ticks_per_step>
            wave;               ///< In units of `scale_mmhg`.
        std::size_t phase = 0;  ///< Ticks since the last step.

        /// True if the frame begins a step.
        constexpr bool take(const Frame<T>& frame) {
            phase = (phase + 1) % ticks_per_step;
            if (phase != 0) return false;
            ecg.push(frame.ecg);
            ppg.push(frame.ppg);
            return true;
        }

        [[nodiscard]] constexpr Activations<T, input_count> inputs() const {
            using Traits = ScalarTraits<T>;
            const auto pulse = z_normalised(ppg.in_order(), literal<T>(0.01));
            Activations<T, input_count> x;
            for (std::size_t i = 0; i < feedback_count; ++i) x[i] = Traits::activation(wave[i]);
            for (std::size_t i = 0; i < Delays; ++i) {
                const T twice = ecg[i] + ecg[i];  // an R peak of about 1 becomes 4
                x[feedback_count + i] = Traits::activation(twice + twice);
                x[feedback_count + Delays + i] = Traits::activation(pulse[i]);
            }
            return x;
        }
    };

    template <Scalar T>
    struct Model {
        static constexpr SectionId id{"NARX", Delays, Hidden* Members};

        T mean_mmhg;
        T scale_mmhg;
        std::int32_t wave_age_ticks;
        Mlp<T, input_count, Hidden * Members> network;

        void step(State<T>& state, const Frame<T>& frame) const {
            if (state.take(frame)) state.wave.push(network(state.inputs()));
        }

        /// The sample that the last frame produced, if it produced one.
        [[nodiscard]] constexpr std::optional<WaveSample<T>> waveform(const State<T>& state) const {
            if (state.phase != 0) return std::nullopt;
            return WaveSample<T>{mmhg(state.wave[0]), wave_age_ticks};
        }

        /// The crest near the expected systole, and the trough before it.
        [[nodiscard]] constexpr Pressures<T> estimate(const State<T>& state,
                                                      const Heartbeat<T>& /*beat*/) const {
            constexpr std::size_t systole = (beat_span - systole_ticks) / ticks_per_step;
            constexpr std::size_t reach = ticks(0.15) / ticks_per_step;
            T crest = state.wave[systole];
            T trough = crest;
            for (std::size_t age = systole - reach; age <= systole + reach; ++age) {
                crest = std::max(crest, state.wave[age]);
            }
            for (std::size_t age = systole; age < state.wave.size(); ++age) {
                trough = std::min(trough, state.wave[age]);
            }
            return {mmhg(crest), mmhg(trough)};
        }

        [[nodiscard]] constexpr T mmhg(T wave) const { return mean_mmhg + scale_mmhg * wave; }
        [[nodiscard]] constexpr bool valid() const { return network.valid(); }
    };
};

}  // namespace cuffless
