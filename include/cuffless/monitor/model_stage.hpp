#pragma once
#include "cuffless/core/prologue.inc"

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>

#include "cuffless/core/renew.hpp"
#include "cuffless/monitor/cuff.hpp"
#include "cuffless/monitor/loaded_model.hpp"
#include "cuffless/monitor/pipeline.hpp"
#include "cuffless/monitor/verdict.hpp"

namespace cuffless::detail {

/// A Monitor's stage: its members, the rule that fuses them, and its cuff policy.
template <Scalar T, bool UsesEcg, class Cuff, class Fuser, class... Members>
class ModelStage {
    static constexpr std::size_t member_count = sizeof...(Members);
    using Estimates = std::array<Pressures<Estimate<T>>, member_count>;

public:
    using Header = MonitorHeader<T, UsesEcg, member_count>;
    using Model = LoadedModel<T, Header, Cuff, Members...>;
    using Supplements = std::tuple<SupplementOf<Members, T>...>;

    static constexpr bool has_waveform = (HasWaveform<Members, T> || ...);

    template <bool InPieces>
    struct Job {
        Beat<T> beat;
        Heartbeat<T> heartbeat;
        Estimates estimates;
        std::tuple<typename WorkOfModel<ModelOf<Members, T>, InPieces>::type...> work;
        std::size_t member;  // the next to be resumed
    };

    Model model;
    Person person;

    /// Forgets the signals and the readings.
    constexpr void restart() { renew(state_); }

    [[nodiscard]] constexpr const Sensors* sensors() const { return model.sensors; }
    [[nodiscard]] constexpr const ReadingQueue<T>& readings() const { return state_.readings; }

    constexpr Result<> calibrate(const TimedCuffReading<T>& timed, std::int64_t /*now_us*/) {
        if (state_.readings.knows(timed)) return {};
        state_.readings.add(timed, [&](const TimedCuffReading<T>& first) { take(first); });
        return {};
    }

    constexpr void step(const Frame<T>& frame, const auto& source) {
        step(frame, source, [](const WavePoint<T>& /*point*/) {});
    }

    constexpr void step(const Frame<T>& frame, const auto& source, auto&& on_wave) {
        bool wanted = false;
        if constexpr (has_waveform) {
            state_.since_pressure.tick();
            if (!frame.sound) state_.since_pressure = {};
            wanted = state_.since_pressure.elapsed() < longest_wait;
        }
        each_member([&](auto /*i*/, const auto& own_model, auto& own) {
            detail::step(own_model, own, frame);
            if constexpr (GivesWaveform<decltype(own_model), decltype(own)>) {
                if (const auto wave = own_model.waveform(own); wave && wanted) {
                    const std::int64_t age_us = (std::int64_t{wave->age_ticks} + 1) * tick_us;
                    on_wave(WavePoint<T>{source.now_us() - age_us, wave->mmhg});
                }
                wanted = false;
            }
        });
    }

    /// A member that does not work in pieces gives its estimate at once, since a heartbeat's ages
    /// hold only until the next frame.
    template <bool InPieces>
    constexpr void begin(Job<InPieces>& job, const Heartbeat<T>& found, const auto& source) {
        job.beat = without_pressure(source.time_of(found), found);
        job.heartbeat = found;
        job.heartbeat.person = person;
        if constexpr (Model::can_undo_high_pass)
            job.heartbeat.undo_high_pass = model.undo_high_pass;
        job.member = 0;
        if (found.quality != Quality::good) return;
        while (state_.readings.has_due(job.beat.time_us)) take(state_.readings.pop());
        state_.cuff.clock.advance(job.beat.time_us, job.heartbeat);
        each_member([&]<class I, class M, class Own>(I i, const M& own_model, Own& own) {
            if constexpr (std::derived_from<Own, ReportsChangeSinceReading<T>>)
                own.held_reading = held_by(state_.cuff.clock, job.heartbeat);
            if constexpr (InPieces && Resumable<M>) {
                own_model.begin(own, job.heartbeat, std::get<I::value>(job.work));
            } else {
                job.estimates[i] = detail::estimate(own_model, own, job.heartbeat);
            }
        });
    }

    template <bool InPieces>
    constexpr bool resume(Job<InPieces>& job) {
        if (job.heartbeat.quality == Quality::good) {
            if constexpr (InPieces) {
                if (resume_a_member(job)) return false;
            }
            add_pressures(job.heartbeat, job.estimates, job.beat);
        }
        // Settling beats count, so that the first pressure can be judged.
        const bool judged = job.heartbeat.quality != Quality::bad &&
                            job.heartbeat.amplitude > T{} && state_.levels.push(job.heartbeat);
        if (judged && job.beat.has_pressure() && model.record != nullptr &&
            !model.record->covers(state_.levels))
            mark_changed_sensor(job.beat);
        const bool given = is_physiological(job.beat.systolic.value, job.beat.diastolic.value);
        state_.since_pressure = given ? Stopwatch(0) : Stopwatch();
        return true;
    }

private:
    /// The waveform stops if beats do.
    static constexpr std::size_t longest_wait = ticks(2.5);

    struct State {
        Stopwatch since_pressure;
        std::tuple<StateOf<Members, T>...> members{};
        StateOf<Cuff, T> cuff{};
        PulseLevels<T> levels{};
        ReadingQueue<T> readings;
    };

    constexpr void take(const TimedCuffReading<T>& timed) {
        state_.cuff.clock.take(timed.reading, timed.time_us);
    }

    /// Calls `visit(i, model, state)` for each member, in order. `i` is a constant.
    constexpr void each_member(auto visit) {
        [&]<std::size_t... I>(std::index_sequence<I...>) {
            (visit(std::integral_constant<std::size_t, I>{}, *std::get<I>(model.members),
                   std::get<I>(state_.members)),
             ...);
        }(std::make_index_sequence<member_count>{});
    }

    constexpr bool resume_a_member(Job<true>& job) {
        bool worked = false;
        each_member([&]<class I, class M>(I i, const M& own_model, auto& own) {
            if constexpr (Resumable<M>) {
                if (worked || i < job.member) return;
                worked = true;
                if (own_model.resume(own, job.heartbeat, std::get<I::value>(job.work),
                                     job.estimates[i]))
                    job.member = i + 1;
            }
        });
        return worked;
    }

    constexpr void add_pressures(const Heartbeat<T>& heartbeat, Estimates& members, Beat<T>& beat) {
        Pressures<T> personal_change{};
        std::optional<T> own_mean;
        each_member([&]<class I, class Own>(I /*i*/, const auto& /*model*/, Own& own) {
            if constexpr (Section<std::tuple_element_t<I::value, Supplements>>) {
                if (const auto* supplement = std::get<I::value>(model.supplements))
                    supplement->refine(own, heartbeat, members[I::value]);
            }
            if constexpr (HasChangeSinceReading<Own, T>) personal_change = own.change_since_reading;
            if constexpr (HasMeanPressure<Own, T>) own_mean = own.mean_pressure;
        });
        const auto fused = fuse<Fuser>(members);
        if (!fused || !usable(*fused)) return;

        auto estimates = *fused;
        for (std::size_t p = 0; p < estimates.size(); ++p)
            estimates[p].sd *= model.header->stretch[p];
        model.cuff->correct(state_.cuff, heartbeat, personal_change, estimates);
        model.header->report(estimates, state_.cuff.due, beat);
        if (own_mean && beat.has_pressure()) use_own_mean(*own_mean, *fused, beat);
    }

    State state_;
};

}  // namespace cuffless::detail

#include "cuffless/core/epilogue.inc"
