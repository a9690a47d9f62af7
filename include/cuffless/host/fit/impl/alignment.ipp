#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "cuffless/host/fit/alignment.hpp"
#include "cuffless/host/fit/trace_cache.hpp"

namespace cuffless::host::detail {

std::optional<double> find_lag(std::span<const double> causes, std::span<const double> effects,
                               double shortest, double likely, double longest) {
    if (causes.size() < 5 || effects.size() < 5) return std::nullopt;
    constexpr double grid_s = 0.05;
    std::optional<double> best;
    double best_cost = HUGE_VAL;
    for (int step = 0; shortest + step * grid_s <= longest; ++step) {
        const double guess = shortest + step * grid_s;
        std::vector<double> lags;
        for (const double t : causes) {
            const double lag = effects[nearest(effects, t + guess)] - t;
            if (std::abs(lag - guess) < 1) lags.push_back(lag);
        }
        if (lags.size() < 5) continue;
        double jitter = 0;
        for (std::size_t i = 1; i < lags.size(); ++i)
            jitter += std::min(std::abs(lags[i] - lags[i - 1]), 0.03);
        const double lag = median(lags);
        const double cost =
            (jitter / real(lags.size()) + 0.001) * (1 + 0.4 * std::abs(lag - likely));
        if (lag < shortest || lag > longest || cost >= best_cost) continue;
        best = lag;
        best_cost = cost;
    }
    return best;
}

inline std::vector<SignalSurvey> survey_signals(std::span<const Session> sessions,
                                                const FitOptions& options) {
    std::vector<SignalSurvey> surveys(sessions.size());
    parallel_for(sessions.size(), options.threads, [&](std::size_t i) {
        const auto& ecg = sessions[i].ecg.samples;
        const auto& ppg = sessions[i].ppg.samples;
        const double rate_hz = sessions[i].rate_hz;
        CachedSession* cached = find_cached(sessions[i], options);
        surveys[i] = cached != nullptr && cached->survey
                         ? *cached->survey
                         : SignalSurvey{beat_amplitude(ecg, rate_hz), beat_amplitude(ppg, rate_hz),
                                        qrs_bias(ecg, rate_hz), ppg_bias(ppg, rate_hz)};
        if (cached != nullptr) cached->survey = surveys[i];
    });
    return surveys;
}

/// One scaling for a channel of every recording, from the one with the median amplitude.
inline Scaling common_scaling(std::span<const Session> sessions, Signal Session::* channel,
                              std::span<const SignalSurvey> surveys, double SignalSurvey::* size) {
    std::vector<std::pair<double, const Signal*>> sizes;
    for (std::size_t i = 0; i < sessions.size(); ++i) {
        if (surveys[i].*size > 0) sizes.emplace_back(surveys[i].*size, &(sessions[i].*channel));
    }
    if (sizes.empty()) return {};
    std::ranges::sort(sizes);
    const auto& [amplitude, signal] = sizes[sizes.size() / 2];
    return choose_scaling(signal->samples, amplitude);
}

std::vector<double> beat_origins(const Session& session) {
    if (!session.ecg.samples.empty()) return find_r_peaks(session.ecg.samples, session.rate_hz);
    std::vector<double> times;
    for (const auto& beat : find_pressure_beats(resample_pressure(session.abp, session.rate_hz))) {
        times.push_back(beat.time_s - usual_systole_lag_s);
    }
    return times;
}

/// From R peak to half rise; NaN unless the recording shows both.
inline double pulse_lag(const Session& session, int ppg_sign) {
    constexpr double longest = (Sensors::longest_delay_ticks - 5.0) / analysis_rate_hz;
    std::vector<double> rises;
    for (const auto& pulse : find_pulses(session.ppg.samples, session.rate_hz, ppg_sign))
        rises.push_back(pulse.half_rise_s);
    return find_lag(beat_origins(session), rises, 0, usual_pulse_lag_s, longest).value_or(no_value);
}

/// Of each recording that has one.
inline std::vector<double> pulse_lags(std::span<const Session> sessions, int ppg_sign,
                                      const FitOptions& options) {
    std::vector<double> lags(sessions.size(), no_value);
    run_stage(options, "aligning", sessions.size(), [&](std::size_t i) {
        CachedSession uncached;
        CachedSession* cached = find_cached(sessions[i], options);
        auto& lag_s = (cached != nullptr ? *cached : uncached).pulse_lag_s[ppg_sign < 0 ? 1U : 0U];
        if (!lag_s) lag_s = pulse_lag(sessions[i], ppg_sign);
        lags[i] = *lag_s;
    });
    std::erase_if(lags, [](double lag) { return std::isnan(lag); });
    return lags;
}

Alignment align(std::span<const Session> sessions, bool uses_ecg, const FitOptions& options) {
    const std::vector<SignalSurvey> surveys = survey_signals(sessions, options);
    Scaling ecg = common_scaling(sessions, &Session::ecg, surveys, &SignalSurvey::ecg_amplitude);
    Scaling ppg = common_scaling(sessions, &Session::ppg, surveys, &SignalSurvey::ppg_amplitude);
    std::vector<double> qrs_biases;
    std::vector<double> rise_biases;
    double seconds = 0;
    for (std::size_t i = 0; i < sessions.size(); ++i) {
        qrs_biases.push_back(surveys[i].qrs_bias);
        rise_biases.push_back(surveys[i].ppg_bias);
        seconds += sessions[i].seconds();
    }
    // Either way up suits a lead that is in doubt, so a lead and its negative give one model.
    ecg.channel.sign = median(qrs_biases) < 0 ? -1 : 1;
    ppg.channel.sign = polarity(median(rise_biases));

    Alignment alignment{{ecg.channel, ppg.channel, 0, 0},
                        {ecg.counts_per_unit, ppg.counts_per_unit}};
    auto lags = pulse_lags(sessions, ppg.channel.sign, options);
    if (lags.empty() && !uses_ecg) lags = {usual_pulse_lag_s};
    if (lags.empty()) {
        throw InputError(
            "too little signal: found no run of ECG beats with PPG pulses after them in {:.1f} s; "
            "a fit needs about a minute of both",
            seconds);
    }

    // Where recordings differ in their delay, the search has to reach the pulses of nearly all.
    constexpr double reach_s = 0.24;
    constexpr double filters = band_delay_ticks<PpgBand> - band_delay_ticks<EcgBand>;
    const double usual_s = quantile(lags, 0.5);
    const double delay_s =
        uses_ecg ? std::max(usual_s, quantile(lags, 0.9) - reach_s / 2) : usual_s;
    const double early_s = std::max(reach_s, delay_s - quantile(lags, 0.05) + reach_s / 2);
    alignment.sensors.pulse_delay_ticks =
        static_cast<std::int32_t>(std::lround(delay_s * analysis_rate_hz + filters));
    alignment.sensors.early_search_ticks = std::min(
        static_cast<std::int32_t>(early_s * analysis_rate_hz), Sensors::widest_search_ticks);
    return alignment;
}

}  // namespace cuffless::host::detail
