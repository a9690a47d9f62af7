#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "cuffless/host/any_tracker.hpp"
#include "cuffless/host/open_monitor.hpp"
#include "cuffless/host/track/prior_image.hpp"
#include "cuffless/host/track/snapshot.hpp"
#include "cuffless/track/hub_tracker.hpp"
#include "cuffless/track/summary.hpp"
#include "cuffless/track/tracker.hpp"

namespace cuffless::host::detail {

template <class Device>
concept TakesBeats =
    requires(Device tracker, HubBeat<typename Device::Value> beat) { tracker.push(beat); };

/// The features and sensors of a type of tracker.
template <class Device>
struct TrackerTraits {
    using Features = typename Device::FeaturePolicy;
    static constexpr bool uses_ecg = Device::FrontEndPolicy::uses_ecg;
};

template <TakesBeats Device>
struct TrackerTraits<Device> {
    using Features = HubFeatures;
    static constexpr bool uses_ecg = false;
};

template <class Device>
class TypeErasedSummary final : public AnySummary, public Resumable {
    using T = typename Device::Value;

public:
    TypeErasedSummary(const Device& tracker, T sd_threshold_mmhg)
        : tracker_(tracker), summary_(sd_threshold_mmhg) {}

    /// The beat was widened from `T`, so it narrows exactly.
    void add(const Beat<double>& beat) override {
        const auto narrow = [](const Pressure<double>& p) {
            return Pressure<T>{T(p.value), T(p.sd), T(p.low), T(p.high)};
        };
        summary_.add({beat.time_us, narrow(beat.systolic), narrow(beat.diastolic),
                      T(beat.mean_pressure), T(beat.heart_rate_bpm), beat.status, beat.reason},
                     tracker_.scatter_mmhg());
    }

    [[nodiscard]] std::int32_t beats() const override { return summary_.beats(); }
    [[nodiscard]] bool enough() const override { return summary_.enough(); }
    [[nodiscard]] Beat<double> mean() const override { return widen(summary_.mean()); }

    [[nodiscard]] Snapshot snapshot() const override { return snapshot_of(summary_); }
    void resume(const Snapshot& snapshot) override { resume_from(snapshot, summary_); }

private:
    const Device& tracker_;
    cuffless::SpanSummary<T> summary_;
};

template <class Device>
class TypeErasedTracker final : public AnyTracker, public Resumable {
    using T = typename Device::Value;
    using Features = typename TrackerTraits<Device>::Features;
    static constexpr bool hub = TakesBeats<Device>;

public:
    TypeErasedTracker(ImageBytes prior, double rate_hz)
        : AnyTracker({Image(prior.begin(), prior.end()),
                      {},
                      sizeof(Device),
                      TrackerTraits<Device>::uses_ecg,
                      false,
                      {},
                      true}),
          prior_(prior_of<Features>(prior).template in<T>()),
          clock_(hub ? DeviceClock() : DeviceClock(rate_hz)),
          tracker_(make(rate_hz)) {}

    void push([[maybe_unused]] std::span<const Sample> samples,
              [[maybe_unused]] const OnBeat& on_beat, const OnWave& /*on_wave*/) override {
        if constexpr (hub) {
            throw InputError("this prior is for a table of beats");
        } else {
            tracker_.push(samples,
                          [&](const Beat<T>& beat) { on_beat(as_recorded(beat, clock_)); });
        }
    }

    Beat<double> push_beat(const HubBeat<double>& found) override {
        if constexpr (hub) {
            if (!found.plausible()) return widen(tracker_.push({found.time_us, {}, {}, {}, {}}));
            return widen(tracker_.push({found.time_us, T(found.interval_s), T(found.foot_arrival_s),
                                        T(found.peak_arrival_s), T(found.amplitude)}));
        } else {
            return AnyTracker::push_beat(found);
        }
    }

    Result<> calibrate(const TimedReading& reading) override {
        const auto [systolic, diastolic, sd] = reading.mmhg;
        return tracker_.calibrate({T(systolic), T(diastolic), T(sd)},
                                  clock_.device_us(reading.time_s));
    }

    void push_acceleration([[maybe_unused]] Acceleration reading) override {
        if constexpr (requires { tracker_.push_acceleration(reading); })
            tracker_.push_acceleration(reading);
    }

    void set_person(Person /*person*/) override {}

    void set_limits(TrackLimits<double> limits) override {
        sd_threshold_mmhg_ = T(limits.sd_mmhg);
        tracker_.set_limits(
            {sd_threshold_mmhg_, limits.reading_age_s, T(limits.slow_sd_mmhg), limits.pause_s});
    }

    std::vector<std::uint8_t> save() override {
        std::vector<std::uint8_t> state;
        // Saving learns a waiting reading early, which must not change the beats that follow.
        std::make_unique<Device>(tracker_)->save([&](std::span<const std::uint8_t> bytes) {
            state.insert(state.end(), bytes.begin(), bytes.end());
        });
        return state;
    }

    Result<> restore(std::span<const std::uint8_t> state, std::int32_t off_s) override {
        return restore_after(state, TimeOff(off_s));
    }

    Result<> restore_after(std::span<const std::uint8_t> state, TimeOff off) override {
        return tracker_.restore(state, off);
    }

    void skip_to(double time_s, Placement placement) override {
        const std::int64_t pause_us = clock_.device_us(time_s) - tracker_.now_us();
        if (pause_us >= 0) tracker_.skip(pause_us, placement);
    }

    [[nodiscard]] std::unique_ptr<AnySummary> start_summary() const override {
        return std::make_unique<TypeErasedSummary<Device>>(tracker_, sd_threshold_mmhg_);
    }

    [[nodiscard]] Snapshot snapshot() const override { return snapshot_of(tracker_); }
    void resume(const Snapshot& snapshot) override { resume_from(snapshot, tracker_, &prior_); }

private:
    [[nodiscard]] Device make([[maybe_unused]] double rate_hz) const {
        if constexpr (hub) {
            return Device(prior_);
        } else {
            return Device(SampleRate(rate_hz), prior_);
        }
    }

    Prior<T, Features> prior_;
    DeviceClock clock_;
    Device tracker_;
    T sd_threshold_mmhg_ = TrackLimits<T>{}.sd_mmhg;
};

}  // namespace cuffless::host::detail
