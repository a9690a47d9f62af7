#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <cstddef>

#include "cuffless/beat/bridged_channel.hpp"
#include "cuffless/beat/contact_watch.hpp"
#include "cuffless/beat/fault_clock.hpp"
#include "cuffless/beat/movement.hpp"
#include "cuffless/beat/pulse_track.hpp"
#include "cuffless/core/renew.hpp"
#include "cuffless/monitor/front_end.hpp"

namespace cuffless::detail {

/// What both front ends do with a PPG: from its counts to a beat that is measured and judged from
/// the pulse alone. Ages are ticks before the newest.
template <Scalar T, Band Filter, PulseFinder<T> Detector, QualityIndex<T> Index>
struct PpgPath {
    using Track = PulseTrack<T, Detector>;

    constexpr explicit PpgPath(SampleRate rate) : in(rate) {}

    /// Takes each output of `in`.
    constexpr void tick(const ChannelSample<T>& ppg) {
        faults.tick(ppg.fault);
        watch.tick(ppg.fault);
        movement.tick();
        if (track.push(ppg.value)) waiting = std::min(waiting + 1, Track::pulses - 1);
    }

    /// Whether a pulse's beat is due now. Its number in `track` is then `waiting`.
    constexpr bool take_due() {
        if (waiting == 0 || !track.has_age(waiting - 1, beat_span)) return false;
        --waiting;
        return true;
    }

    /// As if an R peak had come `lead_ticks` before the half rise, each as filtered by its
    /// standard band.
    [[gnu::noinline]] constexpr Heartbeat<T> measure(const Sensors& sensors, std::size_t number,
                                                     T lead_ticks) {
        constexpr double extra_delay = band_delay_ticks<Filter> - band_delay_ticks<PpgBand>;
        const Pulse<T> pulse = track.pulse(number);
        const T age = pulse.half_rise_age_ticks;
        Heartbeat<T> beat{};
        beat.age_ticks = age + lead_ticks + literal<T>(band_delay_ticks<EcgBand> + extra_delay);
        PulseEvidence<T> evidence = begin(sensors, age, track.age(number + 1), faults, beat);
        if (!faults.admits(beat, beat_span + window_lead, in.stalled())) return beat;

        evidence.source = PulseSource::detector;
        track.describe(pulse, evidence);
        evidence.other_rise = track.highest_rise(track.pulse(number + 1).peak_age_ticks,
                                                 pulse.foot_age_ticks + T(ticks(0.06)));
        track.measure(pulse, age, beat.age_ticks - literal<T>(band_delay_ticks<Filter>), beat);
        if (!admits(pulse, beat)) return beat;
        conclude(index.judge(evidence), evidence.source, beat);
        return beat;
    }

    /// What is known of a beat before its pulse is, from its age and that of the one before.
    constexpr PulseEvidence<T> begin(const Sensors& sensors, T age, T earlier_age,
                                     const FaultClock& clock, Heartbeat<T>& beat) const {
        PulseEvidence<T> evidence{};
        evidence.movement_mg = movement.recent_mg();
        if (earlier_age < T(clock.clean_ticks()))
            evidence.interval_s = ticks_to_seconds(earlier_age - age);
        beat.interval_s = reported_interval_s(evidence.interval_s);
        beat.ppg_level = in.level(sensors.ppg);
        return evidence;
    }

    /// Refuses a beat whose upstroke was partly bridged.
    constexpr bool admits(const Pulse<T>& pulse, Heartbeat<T>& beat) const {
        if (!in.has_hole(pulse.foot_age_ticks, pulse.peak_age_ticks)) return true;
        beat.quality = Quality::bad;
        beat.reason = Reason::lost_samples;
        return false;
    }

    constexpr void conclude(Judgement judgement, PulseSource source, Heartbeat<T>& beat) {
        apply(judgement, source, beat);
        watch.take({beat.quality, beat.reason, judgement.only_noise});
    }

    [[nodiscard]] constexpr Contact contact() const {
        return in.lost_contact().value_or(watch.contact(movement.recent_mg() > some_movement_mg));
    }

    /// Forgets the signal. With `same_shapes`, the index keeps what it has learnt of the pulses.
    constexpr void restart(bool same_shapes) {
        in.restart();
        renew(track);
        if (!same_shapes) renew(index);
        faults = {};
        watch.excuse_wait();
        waiting = 0;
    }

    FaultClock faults;
    ContactWatch watch;
    std::size_t waiting = 0;  ///< Pulses whose beats are not yet due.
    MovementMeter movement;
    BridgedChannel<T, Filter, 40> in;
    Track track;
    Index index;
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
