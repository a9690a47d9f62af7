#pragma once
#include "cuffless/core/prologue.inc"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "cuffless/beat/channel_ranger.hpp"
#include "cuffless/beat/delay_follower.hpp"
#include "cuffless/beat/reading.hpp"
#include "cuffless/monitor/front_end.hpp"

namespace cuffless {

namespace detail {

/// The delay is that of a finger at rest.
inline constexpr Sensors first_guess_of_sensors{{12, 1}, {12, 1}, ticks(0.3), ticks(0.24)};

/// What has happened to the sensors between two good beats.
enum class SensorChange : std::uint8_t {
    none,
    stepped,   ///< Their gain, sign or delay changed while they were worn.
    resumed,   ///< They were asleep, and stayed on.
    refitted,  ///< They may have been taken off and put on again.
};

template <Scalar T, FrontEnd<T> Front>
class SelfRangingState {
public:
    constexpr explicit SelfRangingState(SampleRate rate)
        : longest_loss_(rate.millihertz / 100 + 1),
          ppg_(rate, pulse_polarity),
          ecg_(rate, qrs_polarity),
          front_(rate) {}

    constexpr void push(const Sensors& /*unused*/, const Sample& sample, auto&& on_frame,
                        auto&& on_beat) {
        if (sample.ppg == missing_sample) {
            lost_ = std::min(lost_ + 1, longest_loss_);
        } else if (lost_ > 0 && std::exchange(lost_, 0) == longest_loss_) {
            pause(Placement::unknown);
        }
        bool ppg_changed = ppg_.push_counts(sample.ppg);
        bool ecg_changed = Front::uses_ecg && ecg_.push_counts(sample.ecg);
        if (ppg_changed || ecg_changed) start_afresh(ppg_changed);

        ppg_changed = ecg_changed = false;
        const auto watch_frame = [&](const Frame<T>& frame) {
            const bool sound = frame.sound || frame.pulse_alone;
            if (ppg_.push_signal(frame.ppg, sound && !misshapen_)) ppg_changed = true;
            if (Front::uses_ecg && ecg_.push_signal(frame.ecg, frame.sound)) ecg_changed = true;
            on_frame(frame);
        };
        front_.push(sensors_, sample, watch_frame, [&](Heartbeat<T> beat) {
            review(beat);
            on_beat(beat);
        });
        if (ppg_changed || ecg_changed) start_afresh(ppg_changed);
    }

    constexpr void push_acceleration(Acceleration reading)
        requires MovementAware<Front, T>
    {
        front_.push_acceleration(reading);
    }

    [[nodiscard]] constexpr Contact contact() const
        requires ContactAware<Front, T>
    {
        const Contact seen = ppg_.dark() ? Contact::absent : front_.contact();
        return seen == Contact::good && !ppg_.settled() ? Contact::settling : seen;
    }

    /// What has been found so far.
    [[nodiscard]] constexpr const Sensors& sensors() const { return sensors_; }

    /// Measures the scales again. The signs and the delay stand until the signals disprove them.
    constexpr void restart() {
        ecg_.restart();
        ppg_.restart();
        front_.restart();
        delay_.restart();
        had_good_beat_ = false;
    }

    /// As `restart`, and `take_change` then tells of the pause.
    constexpr void pause(Placement placement) {
        restart();
        lost_ = 0;
        change_ = std::max(change_, placement == Placement::unchanged ? SensorChange::resumed
                                                                      : SensorChange::refitted);
    }

    /// Whether the next `take_change` is already bound to give `refitted`.
    [[nodiscard]] constexpr bool may_be_refitted() const {
        return change_ == SensorChange::refitted || lost_ == longest_loss_;
    }

    /// Call it at each good beat. It brings the beat's sizes to the scales that the sensors had
    /// when they last changed, so that a new power of two alone is no change.
    constexpr SensorChange take_change(std::int64_t pause_us, Heartbeat<T>& beat) {
        SensorChange change = std::exchange(change_, SensorChange::none);
        // A cuff on the sensor's arm also upsets the scales, but leaves the sensor as it was. It
        // stops the pulse for 15 s to 2 minutes.
        if (change == SensorChange::stepped && pause_us > 15 * second_us)
            change = pause_us < 120 * second_us ? SensorChange::none : SensorChange::refitted;
        Sensors now = sensors_;
        if (beat.pulse_alone && has_last_) now.ecg = last_.ecg;  // noise says nothing of the leads
        const std::int32_t later = now.pulse_delay_ticks - last_.pulse_delay_ticks;
        constexpr auto reach = static_cast<std::int32_t>(ticks(0.2));
        const bool rewired = now.ecg.sign != last_.ecg.sign || now.ppg.sign != last_.ppg.sign ||
                             later > reach || later < -reach;
        if (change == SensorChange::none && (rewired || !has_last_)) change = SensorChange::stepped;
        const bool same_size = change == SensorChange::none || change == SensorChange::resumed;
        const Sensors before = std::exchange(last_, now);
        if (has_last_ && same_size) {
            last_.ecg.shift = before.ecg.shift;
            last_.ppg.shift = before.ppg.shift;
        }
        has_last_ = has_last_ || !rewired;  // the wiring stands once two beats agree on it
        rescale(beat);
        return change;
    }

    /// What a reboot would have to find again, for saved state; 0 before the first good beat.
    [[nodiscard]] constexpr std::int32_t packed() const {
        const auto byte = [](ChannelScale scale) {
            return scale.shift + (scale.sign < 0 ? 32 : 0);
        };
        if (!has_last_) return 0;
        return byte(last_.ecg) | byte(last_.ppg) << 8 | last_.pulse_delay_ticks << 16 | 1 << 24;
    }

    constexpr void unpack(std::int32_t word) {
        if (word == 0) return;
        const auto scale = [](std::int32_t byte) {
            return ChannelScale{byte & 31, (byte & 32) == 0 ? 1 : -1};
        };
        last_ = {scale(word), scale(word >> 8),
                 std::min(word >> 16 & 255, Sensors::longest_delay_ticks),
                 sensors_.early_search_ticks};
        has_last_ = true;
        ecg_.assume(last_.ecg.sign);
        ppg_.assume(last_.ppg.sign);
        sensors_ = {ecg_.scale(), ppg_.scale(), last_.pulse_delay_ticks, last_.early_search_ticks};
    }

private:
    static constexpr int settling_beats = 8;

    constexpr void rescale(Heartbeat<T>& beat) const {
        const auto factor = [](std::int32_t doublings) {
            return ScalarTraits<T>::from_counts(
                std::int32_t{1} << (std::clamp<std::int32_t>(doublings, -6, 6) + 6), 6);
        };
        for (T* size : {&beat.amplitude, &beat.foot_level, &beat.ppg_level})
            *size *= factor(sensors_.ppg.shift - last_.ppg.shift);
        if (sensors_.ecg.shift == last_.ecg.shift) return;
        for (std::size_t i = 0; i < window_points; ++i)
            beat.window[i] *= factor(sensors_.ecg.shift - last_.ecg.shift);
    }

    /// A front end with `rescale` is told which scale changed, so that it settles sooner.
    constexpr void start_afresh(bool ppg_changed) {
        const bool same_shapes = had_good_beat_ && ppg_.scale().sign == sensors_.ppg.sign;
        sensors_.ecg = ecg_.scale();
        sensors_.ppg = ppg_.scale();
        if constexpr (requires { front_.rescale(true, true); }) {
            front_.rescale(ppg_changed, same_shapes);
        } else {
            front_.restart();
        }
        delay_.restart();
        disturb();
        if (ppg_changed && disturbed_) change_ = std::max(change_, SensorChange::stepped);
    }

    constexpr void disturb() {
        beats_ = 0;
        disturbed_ = had_good_beat_;
    }

    /// A beat is `settling` while the scales or the delay are being found.
    constexpr void review(Heartbeat<T>& beat) {
        // Clipping can make a pulse look upside down, so a sign that has given good beats stands.
        misshapen_ =
            had_good_beat_ && (beat.reason == Reason::clipped || beat.reason == Reason::flat);
        const bool has_ecg = Front::uses_ecg && !beat.pulse_alone;
        if constexpr (Front::uses_ecg) {
            if (has_ecg && delay_.push(front_.observed_delay(sensors_.pulse_delay_ticks),
                                       beat.quality == Quality::good, sensors_.pulse_delay_ticks,
                                       Sensors::longest_delay_ticks)) {
                front_.restart_pairing();
                disturb();
            }
        }
        beats_ = std::min(beats_ + 1, settling_beats);
        const bool ranged = ppg_.settled() && (!has_ecg || ecg_.settled());
        const bool paired = !has_ecg || delay_.has_delay();
        const bool faulty = beat.reason == Reason::flat || beat.reason == Reason::lost_samples ||
                            beat.reason == Reason::movement;
        const bool finding =
            !ranged || (!paired && (beats_ < settling_beats || beat.quality == Quality::good));
        if (finding && !faulty) beat.quality = Quality::settling;
        if (ppg_.dark()) {
            beat.quality = Quality::bad;
            beat.reason = Reason::no_pulse;
        }
        note_change(ranged, beat);
    }

    /// Names and records any step of the sensors since the last good beat.
    constexpr void note_change(bool ranged, Heartbeat<T>& beat) {
        if (beat.quality == Quality::settling) {
            const bool stepped = disturbed_ || (!ranged && had_good_beat_);
            if (stepped) change_ = std::max(change_, SensorChange::stepped);
            beat.reason = stepped ? Reason::changed_sensor : Reason::none;
        } else if (beat.quality == Quality::good || beat.reason == Reason::no_ecg) {
            had_good_beat_ = true;
            ppg_.note_light();
            if (!beat.pulse_alone && std::exchange(disturbed_, false))
                change_ = std::max(change_, SensorChange::stepped);
        }
    }

    SensorChange change_ = SensorChange::none;
    bool has_last_ = false;
    bool had_good_beat_ = false;
    bool disturbed_ = false;
    bool misshapen_ = false;  // the last beat was clipped or flat
    Sensors sensors_ = first_guess_of_sensors;
    Sensors last_{};             // at the last good beat, with the shifts of the last change
    std::int32_t longest_loss_;  // 10 s of missing samples are a pause
    std::int32_t lost_ = 0;
    int beats_ = 0;
    DelayFollower<T> delay_;
    ChannelRanger<T> ppg_;
    ChannelRanger<T> ecg_;
    StateOf<Front, T> front_;
};

/// A front end with an ECG must show and forget its delay, as `EcgPpgFrontEnd` does.
template <class F, class T>
concept Rangeable = FrontEnd<F, T> && (!F::uses_ecg || requires(StateOf<F, T>& state) {
                        state.observed_delay(std::int32_t{});
                        state.restart_pairing();
                    });

}  // namespace detail

/// A front end that finds its own `Sensors` from raw counts on any offset: each channel's scale and
/// sign, and the pulse's delay. It finds them again when a gain control steps or the sensor is put
/// on again, and marks the beats meanwhile `settling`, with `Reason::changed_sensor`.
///
/// A beat's `amplitude` is relative to the scale in use, which is a power of two.
template <class Front>
struct SelfRanging {
    static constexpr SampleRate rate = Front::rate;
    static constexpr bool uses_ecg = Front::uses_ecg;
    static constexpr SectionId id{"SELF", detail::id_of<Front>()};

    template <Scalar T>
        requires detail::Rangeable<Front, T>
    using State = detail::SelfRangingState<T, Front>;
};

}  // namespace cuffless

#include "cuffless/core/epilogue.inc"
