#pragma once
#include "cuffless/core/prologue.inc"

// What a front end hands to the estimators, and what they hand back.

#include <array>
#include <cstddef>
#include <cstdint>

#include "cuffless/beat/timing.hpp"
#include "cuffless/core/scalar.hpp"

namespace cuffless {

/// One tick of conditioned signal. The ECG is delayed until its R peak meets the pulse's usual half
/// rise, which puts the same part of the beat before a model whatever the wiring's own delays.
template <Scalar T>
struct Frame {
    T ecg;
    T ppg;
    bool sound;                ///< Neither channel has had a fault lately.
    bool pulse_alone = false;  ///< It is not sound only because the ECG is off.
};

enum class Quality : std::uint8_t { good, settling, bad };

/// Why a beat was refused.
enum class Reason : std::uint8_t {
    none,
    flat,     ///< A channel held one value, as with a lead off.
    clipped,  ///< A channel ran into the end of its converter's range.
    lost_samples,
    noise,           ///< The ECG or the pulse is misshapen, or the PPG does not follow the ECG.
    movement,        ///< By the accelerometer.
    no_pulse,        ///< An R peak has no pulse, or the PPG's pulses are no heart's.
    changed_sensor,  ///< The PPG's gain or delay is not what it was.
    no_reading,      ///< A tracker has had no cuff reading yet.
    /// The pulse is good, and was measured alone, as the ECG is off. A tracker goes on from it.
    no_ecg,
    implausible,  ///< The estimate was not a pressure that a person has.
};

constexpr const char* name(Reason reason) {
    switch (reason) {
        case Reason::none:
            return "none";
        case Reason::flat:
            return "flat";
        case Reason::clipped:
            return "clipped";
        case Reason::lost_samples:
            return "lost_samples";
        case Reason::noise:
            return "noise";
        case Reason::movement:
            return "movement";
        case Reason::no_pulse:
            return "no_pulse";
        case Reason::changed_sensor:
            return "changed_sensor";
        case Reason::no_reading:
            return "no_reading";
        case Reason::no_ecg:
            return "no_ecg";
        case Reason::implausible:
            return "implausible";
    }
    return "unknown";
}

/// A heartbeat is handed on this many frames after its R peak.
inline constexpr std::size_t beat_span = ticks(0.64);

/// Points of each signal in `Heartbeat::window`.
inline constexpr std::size_t window_points = 32;

/// One of something for each end of a beat's pressure.
template <class Value>
struct Pressures {
    Value systolic;
    Value diastolic;

    static constexpr std::size_t size() { return 2; }
    constexpr Value& operator[](std::size_t i) { return i == 0 ? systolic : diastolic; }
    constexpr const Value& operator[](std::size_t i) const { return i == 0 ? systolic : diastolic; }
};

enum class Sex : std::uint8_t { unknown, female, male };

/// What is known of the wearer, for the feature sets that ask.
struct Person {
    std::uint8_t age_years = 0;  ///< 0 if unknown.
    Sex sex = Sex::unknown;
};

/// Where a beat stands to the latest cuff reading: the first good one after it `begins`, and those
/// of the next seconds are `averaging`.
enum class CuffPhase : std::uint8_t { none, begins, averaging, held };

/// One beat as measured. Unless `quality` is good, only its age and interval mean anything.
template <Scalar T>
struct Heartbeat {
    Quality quality;
    T age_ticks;        ///< Of the R peak in the sensor's own time, before the newest tick.
    T pulse_age_ticks;  ///< Of the pulse's half rise, before the newest frame.
    T interval_s;       ///< From the beat before; 0 if that is unknown.
    T arrival_time_s;   ///< From the R peak to the pulse's half rise.
    T foot_arrival_time_s;
    T peak_arrival_time_s;
    T amplitude;   ///< Of the pulse; about 1 in the calibration.
    T foot_level;  ///< The high-passed PPG at the foot, which follows breathing.
    T ppg_level;   ///< The raw PPG's mean over about 4 s, in the units of `amplitude`.

    /// The ECG and then the z-normalised PPG, every 24 ms from 0.17 s before the R peak.
    std::array<T, 2 * window_points> window;

    Person person;  ///< The Monitor adds it.

    // Only for users' policies that read them. The library's own keep the reading in their states.
    CuffPhase cuff_phase;
    Pressures<T> cuff_reading;

    Reason reason = Reason::none;  ///< From the front end, if `quality` is not good.
    T window_age_ticks = {};       ///< Of the PPG window's eighth point, before the newest frame.
    bool pulse_alone = false;      ///< The front end has an ECG, but none for this beat.
    /// Asks `PulseShape` and `PulseTiming` to undo the high-pass. A Monitor sets it if its model
    /// was fitted so.
    bool undo_high_pass = false;
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
