#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "cuffless/beat/bridged_channel.hpp"
#include "cuffless/beat/fault_clock.hpp"
#include "cuffless/beat/lockstep.hpp"
#include "cuffless/beat/pulse_delay.hpp"
#include "cuffless/beat/r_peak.hpp"
#include "cuffless/beat/recent_events.hpp"
#include "cuffless/beat/window.hpp"
#include "cuffless/core/renew.hpp"
#include "cuffless/monitor/front_end.hpp"
#include "cuffless/monitor/ppg_path.hpp"

namespace cuffless::detail {

/// The running state of an `EcgPpgFrontEnd`. Ages are ticks before the newest.
///
/// Each R peak gives a beat. A pulse gives one only if the ECG is off, or lost its R peak in a
/// hole.
template <Scalar T, Band EcgFilter, Band PpgFilter, RPeakFinder<T> PeakDetector,
          PulseFinder<T> Detector, QualityIndex<T> Index>
class EcgPpgState {
public:
    /// `Sensors` has the delay as the standard filters leave it; others add this much.
    static constexpr auto extra_delay_ticks =
        static_cast<std::int32_t>((band_delay_ticks<PpgFilter> - band_delay_ticks<PpgBand>)-(
            band_delay_ticks<EcgFilter> - band_delay_ticks<EcgBand>));

    constexpr explicit EcgPpgState(SampleRate rate) : ecg_in_(rate), ppg_(rate) {}

    /// Calls `on_frame` at every tick, and then `on_beat` if a beat is due.
    constexpr void push(const Sensors& sensors, const Sample& sample, auto&& on_frame,
                        auto&& on_beat) {
        ecg_in_.push(sensors.ecg, sample.ecg);
        ppg_.in.push(sensors.ppg, sample.ppg);
        const auto delay =
            static_cast<std::size_t>(std::clamp(sensors.pulse_delay_ticks + extra_delay_ticks,
                                                std::int32_t{0}, Sensors::longest_delay_ticks));
        while (ecg_in_.ready() || ppg_.in.ready()) {
            const bool has_ecg = lockstep_.wants_first(ecg_in_.ready(), ppg_.in.ready());
            const bool has_ppg = lockstep_.wants_second(ecg_in_.ready(), ppg_.in.ready());
            auto ecg = has_ecg ? ecg_in_.pop(sensors.ecg) : ChannelSample<T>{};
            auto ppg = has_ppg ? ppg_.in.pop(sensors.ppg) : ChannelSample<T>{};
            if (!has_ppg && !lockstep_.match(1, ecg, ppg)) continue;
            if (!has_ecg && !lockstep_.match(-1, ppg, ecg)) continue;

            on_frame(tick(ecg, ppg, delay));
            const bool led = waiting_ > 0 && peaks_.template has_age<&RPeak<T>::age_ticks>(
                                                 waiting_ - 1, delay + beat_span);
            if (led ? gives_beat(sensors, --waiting_)
                    : ppg_.take_due() && stands_alone(ppg_.waiting, delay)) {
                // One call, so that the stack holds one beat.
                on_beat(led ? measure(sensors, delay, waiting_)
                            : measure_alone(sensors, delay, ppg_.waiting));
            }
        }
    }

    constexpr void push_acceleration(Acceleration reading) { ppg_.movement.take(reading); }
    [[nodiscard]] constexpr Contact contact() const { return ppg_.contact(); }

    /// The delay that the last few beats show, as `Sensors` would hold it.
    [[nodiscard]] constexpr std::optional<PulseDelay<T>> observed_delay(
        std::int32_t likely_ticks) const {
        std::array<T, peaks> peak_ages;
        std::array<T, Track::pulses> pulse_ages;
        for (std::size_t i = 0; i < peaks; ++i) peak_ages[i] = peak_age(i) - T(extra_delay_ticks);
        for (std::size_t i = 0; i < Track::pulses; ++i) pulse_ages[i] = ppg_.track.age(i);
        return find_delay(peak_ages, pulse_ages, T(likely_ticks), T(Sensors::longest_delay_ticks));
    }

    /// Forgets the signals and all that was learnt from them, and keeps the clock.
    constexpr void restart() {
        rescale(true, false);
        ppg_.watch = {};
        since_peak_ = Stopwatch(0);
    }

    /// For `SelfRanging`, when it has changed a scale. While the ECG is off, a change of its
    /// scale leaves the pulses alone.
    constexpr void rescale(bool ppg_changed, bool same_shapes) {
        if (ppg_changed || !ecg_is_off()) ppg_.restart(same_shapes);
        if (ppg_changed) doubts_ = 0;
        lockstep_.clear();
        ecg_in_.restart();
        renew(detector_);
        renew(peaks_);
        faults_ = {};
        ecg_.fill(T{});
        waiting_ = 0;
        arrivals_ = {};
    }

    /// Forgets how pulses follow the R peaks, as when the delay has been changed.
    constexpr void restart_pairing() {
        arrivals_ = {};
        renew(ppg_.index);
    }

private:
    using Track = PulseTrack<T, Detector>;

    /// Enough for the longest delay at the fastest rate.
    static constexpr std::size_t peaks = 12;

    /// A pulse any later than this would not have been reported yet.
    static constexpr T late_search = T(ticks(0.24));

    /// A hole this near an R peak moves it.
    static constexpr T qrs_reach = T(1);

    /// The ECG is taken for noise after this many refused beats that show no sign of a heart.
    static constexpr int most_doubts = 8;

    constexpr Frame<T> tick(const ChannelSample<T>& ecg, const ChannelSample<T>& ppg,
                            std::size_t delay) {
        faults_.tick(std::max(ecg.fault, ppg.fault));
        ecg_.push(ecg.value);
        const auto peak = detector_.push(ecg.value);
        peaks_.tick(peak);
        since_peak_.tick();
        since_beat_.tick();
        if (peak) {
            waiting_ = std::min(waiting_ + 1, peaks - 1);
            since_peak_ = Stopwatch(0);
        }
        ppg_.tick(ppg);
        const bool sound = faults_.clean_ticks() > delay;
        return {ecg_[delay], ppg.value, sound, !sound && ppg.fault == Fault::none && ecg_is_off()};
    }

    [[nodiscard]] constexpr bool ecg_is_off() const {
        return ecg_in_.lost_contact() || since_peak_.elapsed() > ticks(3) || doubts_ == most_doubts;
    }

    [[nodiscard]] constexpr bool is_in_hole(T r_age, T margin) const {
        return ecg_in_.has_hole(r_age + margin, r_age - margin);
    }

    /// Whether an R peak of this age comes clearly after the last beat's.
    [[nodiscard]] constexpr bool is_new(T r_age) const {
        return r_age + T(ticks(0.2)) < beat_age_ + T(since_beat_.elapsed());
    }

    constexpr void note_beat(T r_age, bool alone) {
        beat_age_ = r_age;
        since_beat_ = Stopwatch(0);
        was_alone_ = alone;
    }

    /// Takes each R peak as it falls due. An ECG is a heart's if its peaks stand out, or if pulses
    /// follow them steadily.
    constexpr bool gives_beat(const Sensors& sensors, std::size_t peak) {
        const bool faulty = faults_.clean_ticks() < std::min(ppg_.faults.clean_ticks(), ticks(2));
        doubts_ = std::clamp(doubts_ + (peaks_[peak].distinct && !faulty ? -2 : 1), 0, most_doubts);
        if (doubts_ == most_doubts && steady_delay(sensors)) doubts_ = 0;
        const T age = peak_age(peak);
        return doubts_ < most_doubts && !is_in_hole(age, qrs_reach) && (!was_alone_ || is_new(age));
    }

    /// Where recent beats put the R peak of a pulse.
    [[nodiscard]] constexpr T likely_r_age(std::size_t number, std::size_t delay) const {
        const Pulse<T> pulse = ppg_.track.pulse(number);
        return arrivals_.count() > 2 ? pulse.steepest_age_ticks + arrivals_.median()
                                     : pulse.half_rise_age_ticks + T(delay);
    }

    /// The age of the R peak before this one, as the pulses show it. The detector may have missed
    /// that peak, and its pulse may have given no beat while the ECG came back.
    [[nodiscard]] constexpr T earlier_by_pulses(T r_age, std::size_t delay) const {
        for (std::size_t i = 0; i < Track::pulses; ++i) {
            if (const T age = likely_r_age(i, delay); age > r_age + T(ticks(0.2))) return age;
        }
        return T(Stopwatch::limit);
    }

    /// Whether no R peak has given or will give this pulse's beat.
    [[nodiscard]] constexpr bool stands_alone(std::size_t number, std::size_t delay) const {
        const T age = likely_r_age(number, delay);
        if (!is_new(age)) return false;
        if (ecg_is_off()) return true;
        const bool awaited = waiting_ > 0 && peak_age(waiting_ - 1) > age - T(ticks(0.2)) &&
                             !is_in_hole(peak_age(waiting_ - 1), qrs_reach);
        return !awaited && is_in_hole(age, T(ticks(0.05)));
    }

    /// Such a beat is never good, as a model may need the ECG.
    constexpr Heartbeat<T> measure_alone(const Sensors& sensors, std::size_t delay,
                                         std::size_t number) {
        const T age = likely_r_age(number, delay);
        note_beat(age, true);
        Heartbeat<T> beat =
            ppg_.measure(sensors, number, age - ppg_.track.age(number) - T(extra_delay_ticks));
        beat.pulse_alone = true;
        if (beat.quality == Quality::good) {
            beat.quality = Quality::bad;
            beat.reason = Reason::no_ecg;
        }
        return beat;
    }

    [[nodiscard]] constexpr T peak_age(std::size_t i) const {
        return peaks_.template age<&RPeak<T>::age_ticks>(i);
    }

    /// Whether a pulse this much sooner than the calibration's is in reach.
    static constexpr bool in_reach(const Sensors& sensors, T early) {
        return early >= -late_search && early <= T(sensors.early_search_ticks);
    }

    /// The detected pulse nearest `age`, its usual time, or else a rise where recent pulses have
    /// come.
    constexpr std::optional<Pulse<T>> pulse_of(const Sensors& sensors, T r_age, T age,
                                               PulseEvidence<T>& evidence) {
        std::optional<Pulse<T>> best;
        for (std::size_t i = 0; i < Track::pulses; ++i) {
            const T early = ppg_.track.age(i) - age;
            if (in_reach(sensors, early) &&
                (!best || abs(early) < abs(best->half_rise_age_ticks - age)))
                best = ppg_.track.pulse(i);
        }
        evidence.source = best ? PulseSource::detector : PulseSource::search;
        if (!best && arrivals_.count() > 2) best = ppg_.track.search(r_age - arrivals_.median());
        if (!best) {
            evidence.source = PulseSource::none;
            return best;
        }

        // The steepest point, as the half rise moves with the slope that a small pulse rides on.
        const T arrival = r_age - best->steepest_age_ticks;
        // The first beat may be a false one, which a median of two would keep in mind.
        const T usual = arrivals_.count() > 2 ? arrivals_.median() : last_arrival_;
        if (arrivals_.count() > 0) evidence.lateness_s = ticks_to_seconds(arrival - usual);
        if (evidence.source == PulseSource::detector) {
            arrivals_.push(arrival);
            last_arrival_ = arrival;
        }
        const T rise_age = best->half_rise_age_ticks;
        evidence.other_rise = ppg_.track.largest_pulse(
            rise_age + evidence.interval_s * literal<T>(0.6 * analysis_rate_hz),
            rise_age + T(ticks(0.2)));
        ppg_.track.describe(*best, evidence);
        return best;
    }

    /// The delay at which pulses follow the R peaks, if they do so steadily.
    [[nodiscard]] constexpr std::optional<T> steady_delay(const Sensors& sensors) const {
        const auto seen = observed_delay(sensors.pulse_delay_ticks);
        if (!seen || seen->jitter_ticks >= T(ticks(0.025))) return std::nullopt;
        return seen->delay_ticks;
    }

    constexpr Heartbeat<T> measure(const Sensors& sensors, std::size_t delay, std::size_t peak) {
        const T age = peak_age(peak);
        Heartbeat<T> beat{};
        beat.age_ticks = age + literal<T>(band_delay_ticks<EcgFilter>);
        PulseEvidence<T> evidence = ppg_.begin(
            sensors, age, was_alone_ ? earlier_by_pulses(age, delay) : peak_age(peak + 1), faults_,
            beat);
        note_beat(age, false);
        if (!faults_.admits(beat, delay + beat_span + window_lead,
                            ecg_in_.stalled() || ppg_.in.stalled()))
            return beat;

        const auto ecg = cut_window<window_points>(ecg_, age + T(window_lead));
        std::ranges::copy(ecg, beat.window.begin());
        QrsEvidence<T> qrs{{}, peaks_[peak].distinct};
        write_slopes(ecg, qrs.slopes);  // which a wandering baseline hardly moves

        if (const auto pulse = pulse_of(sensors, age, age - T(delay), evidence)) {
            ppg_.track.measure(*pulse, age - T(delay),
                               beat.age_ticks - literal<T>(band_delay_ticks<PpgFilter>), beat);
            if (!ppg_.admits(*pulse, beat)) return beat;
        }
        ppg_.conclude(ppg_.index.judge(evidence, qrs), evidence.source, beat);
        if (beat.quality == Quality::good) doubts_ = 0;
        if (beat.reason != Reason::none && beat.reason != Reason::movement) {
            const auto seen = steady_delay(sensors);
            if (seen && !in_reach(sensors, T(sensors.pulse_delay_ticks) - *seen))
                beat.reason = Reason::changed_sensor;
        }
        return beat;
    }

    FaultClock faults_;        // of either channel
    std::size_t waiting_ = 0;  // peaks whose beats are not yet due
    Stopwatch since_peak_{0};
    Stopwatch since_beat_;
    T beat_age_{};  // of the last beat's R peak, when that beat was given
    int doubts_ = 0;
    bool was_alone_ = false;
    Lockstep<T> lockstep_;
    BridgedChannel<T, EcgFilter, 10> ecg_in_;
    PpgPath<T, PpgFilter, Detector, Index> ppg_;
    DelayLine<T, Sensors::longest_delay_ticks + beat_span + window_lead + 2> ecg_;
    PeakDetector detector_;
    RecentEvents<RPeak<T>, peaks> peaks_;
    RunningMedian<T, 5> arrivals_;  // ticks from an R peak to a detected pulse's steepest point
    T last_arrival_{};
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
