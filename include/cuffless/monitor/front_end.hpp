#pragma once
#include "cuffless/core/prologue.inc"

#include <concepts>
#include <cstdint>

#include "cuffless/beat/channel.hpp"
#include "cuffless/beat/contact.hpp"
#include "cuffless/beat/evidence.hpp"
#include "cuffless/beat/heartbeat.hpp"
#include "cuffless/beat/movement.hpp"
#include "cuffless/core/diagnostics.hpp"
#include "cuffless/core/image.hpp"
#include "cuffless/core/policy.hpp"

namespace cuffless {

/// One reading of each converter, in counts, or `missing_sample`.
struct Sample {
    std::int32_t ecg;
    std::int32_t ppg;
};

/// What `fit` learns about the sensors and their wiring.
struct Sensors {
    static constexpr SectionId id{"SENS"};
    static constexpr bool extensible = true;
    static constexpr std::int32_t longest_delay_ticks = ticks(1.4);
    static constexpr std::int32_t widest_search_ticks = ticks(0.8);

    ChannelScale ecg;
    ChannelScale ppg;
    std::int32_t
        pulse_delay_ticks;  ///< From an R peak to its pulse's usual half rise, as filtered.
    std::int32_t early_search_ticks;  ///< How much sooner than that a pulse may come.

    [[nodiscard]] constexpr bool valid() const {
        return ecg.valid() && ppg.valid() && pulse_delay_ticks >= 0 &&
               pulse_delay_ticks <= longest_delay_ticks && early_search_ticks >= 0 &&
               early_search_ticks <= widest_search_ticks;
    }

    /// From an R peak at the sensor to its beat, give or take a tick and any change of rate.
    [[nodiscard]] constexpr std::int32_t latency_ticks() const {
        constexpr auto own = static_cast<std::int32_t>(beat_span + band_delay_ticks<EcgBand> + 1);
        return pulse_delay_ticks + own;
    }
};

/// Turns samples into a `Frame` at every tick, and a `Heartbeat` at `beat_span` frames after each
/// R peak. `F::State<T>` is built from the sensors' rate, which is `F::rate` unless one is given.
template <class F, class T>
concept FrontEnd =
    std::constructible_from<StateOf<F, T>, SampleRate> &&
    requires(StateOf<F, T>& state, const Sensors& sensors, void (&on_frame)(const Frame<T>&),
             void (&on_beat)(const Heartbeat<T>&)) {
        { F::rate } -> std::convertible_to<SampleRate>;
        { F::uses_ecg } -> std::convertible_to<bool>;
        state.push(sensors, Sample{}, on_frame, on_beat);
        state.restart();
    };

/// A front end that also takes an accelerometer, and withholds what movement has spoilt.
template <class F, class T>
concept MovementAware =
    FrontEnd<F, T> && requires(StateOf<F, T>& state) { state.push_acceleration(Acceleration{}); };

/// A front end that tells the state of its PPG sensor at any moment.
template <class F, class T>
concept ContactAware = FrontEnd<F, T> && requires(const StateOf<F, T>& state) {
    { state.contact() } -> std::same_as<Contact>;
};

namespace detail {

/// Those that the first release took needed no id, and all such count as one.
template <class Policy>
consteval SectionId id_of() {
    if constexpr (HasId<Policy>) {
        return Policy::id;
    } else {
        return {"ANON"};
    }
}

/// A beat's interval in seconds; 0 if a fault or a long pause leaves it unknown.
template <Scalar T>
constexpr T reported_interval_s(T measured_s) {
    return measured_s > T(3) ? T{} : measured_s;
}

/// Gives a beat that is free of faults its quality index's verdict. No index can pass a beat that
/// lacks a pulse or an interval, which every model needs.
template <Scalar T>
constexpr void apply(Judgement judgement, PulseSource source, Heartbeat<T>& beat) {
    if (beat.quality != Quality::good) return;
    if (judgement.quality == Quality::good && source == PulseSource::none)
        judgement = {Quality::bad, Reason::no_pulse};
    if (judgement.quality == Quality::good && beat.interval_s == T{})
        judgement = {Quality::settling};
    beat.quality = judgement.quality;
    beat.reason = judgement.reason;
}

}  // namespace detail

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
