// Lee's own way from 20 s of signal to features: the quality index, two wavelet stages and a
// three-point search for peaks. It uses nothing of the Monitor's front end.

#include <cuffless/beat/quality.hpp>
#include <cuffless/host/eval/splits.hpp>
#include <cuffless/signal/denoise.hpp>

#include "lee.hpp"

namespace papers {
namespace {

using Samples = std::vector<double>;
using Peaks = std::vector<std::size_t>;

constexpr double segment_s = 20;
constexpr std::size_t segment_ticks = ticks(segment_s);

/// At the analysis rate. Its first 0.2 s, where a resampler rings, are held level.
Samples segment_of(const host::Signal& signal, double rate_hz, const char* name) {
    const auto wanted = static_cast<std::size_t>((segment_s + 1) * rate_hz);
    Samples x = host::resample(
        std::span(signal.samples).first(std::min(wanted, signal.samples.size())), rate_hz);
    if (x.size() < segment_ticks) throw host::InputError("it has no 20 s of {}", name);
    x.resize(segment_ticks);
    std::fill_n(x.begin(), ticks(0.2), x[ticks(0.2)]);
    if (std::ranges::any_of(x, [](double v) { return std::isnan(v); }))
        throw host::InputError("its first 20 s of {} have invalid samples", name);
    return x;
}

/// Samples that are above both neighbours and a threshold, which the paper does not give. Here it
/// is half the usual maximum of 2 s; and of two peaks within 0.3 s, the higher stays.
Peaks three_point_peaks(std::span<const double> x) {
    Samples maxima;
    for (std::size_t i = 0; i + ticks(2) <= x.size(); i += ticks(2))
        maxima.push_back(std::ranges::max(x.subspan(i, ticks(2))));
    const double threshold = median_in_place<double>(maxima) / 2;
    Peaks peaks;
    for (std::size_t i = 1; i + 1 < x.size(); ++i) {
        if (x[i] <= threshold || x[i] <= x[i - 1] || x[i] < x[i + 1]) continue;
        if (peaks.empty() || i - peaks.back() >= ticks(0.3)) {
            peaks.push_back(i);
        } else if (x[i] > x[peaks.back()]) {
            peaks.back() = i;
        }
    }
    return peaks;
}

/// The mean correlation of the beats with their own mean, in windows of one interval.
double template_correlation(std::span<const double> x, const Peaks& peaks, std::size_t width) {
    std::vector<Eigen::VectorXd> beats;
    Eigen::VectorXd usual = Eigen::VectorXd::Zero(static_cast<Index>(width));
    for (const std::size_t peak : peaks) {
        if (peak < width / 2 || peak - width / 2 + width > x.size()) continue;
        const Eigen::Map<const Eigen::ArrayXd> beat(&x[peak - width / 2], usual.size());
        usual += beats.emplace_back(beat - beat.mean());
    }
    Samples correlations;
    for (const auto& beat : beats)
        correlations.push_back(beat.normalized().dot(usual.normalized()));
    return average(correlations);
}

/// Section 3.2: three rules on the rhythm, and then a template of the raw signal.
void check_quality(std::span<const double> raw, const Peaks& peaks, double least_correlation,
                   const char* name) {
    const auto require = [&](bool met, const char* rule) {
        if (!met) throw host::InputError("the quality index refuses its {}: {}", name, rule);
    };
    const double bpm = static_cast<double>(peaks.size()) * 60 / segment_s;
    require(bpm >= 40 && bpm <= 180, "the rate is outside 40 to 180 a minute");
    Samples intervals;
    for (std::size_t i = 1; i < peaks.size(); ++i)
        intervals.push_back(static_cast<double>(peaks[i] - peaks[i - 1]));
    const auto [shortest, longest] = std::ranges::minmax(intervals);
    require(longest <= ticks(3), "an interval is over 3 s");
    require(longest < 2.2 * shortest, "the longest interval is 2.2 times the shortest");
    const auto width = static_cast<std::size_t>(median_in_place<double>(intervals));
    require(template_correlation(raw, peaks, width) >= least_correlation,
            "the beats are unlike their template");
}

/// In ticks, between samples.
double summit(std::span<const double> x, std::size_t peak) {
    return static_cast<double>(peak) + detail::vertex_offset(x[peak - 1], x[peak], x[peak + 1]);
}

/// The last minimum before a pulse's upstroke. A shoulder lies above 0, and is passed over.
std::size_t trough_before(std::span<const double> ppg, std::size_t at) {
    while (at > 0 && (ppg[at] > 0 || ppg[at - 1] < ppg[at])) --at;
    return at;
}

WholePulse<double> pulse_between(std::span<const double> ppg, std::size_t start, std::size_t end) {
    WholePulse<double> pulse{};
    if (end <= start || end - start >= WholePulse<double>::longest) return pulse;
    const auto x = std::span(pulse.storage).first(end - start + 1);
    for (std::size_t i = 0; i < x.size(); ++i) {
        const double share = static_cast<double>(i) / static_cast<double>(end - start);
        x[i] = ppg[start + i] - std::lerp(ppg[start], ppg[end], share);
    }
    pulse.amplitude = std::ranges::max(x);
    if (pulse.amplitude <= 0) return pulse;
    for (double& height : x) height /= pulse.amplitude;
    pulse.length = x.size();
    return pulse;
}

/// The times that `PulseTiming` takes, from two R peaks and the pulse after the first.
Heartbeat<double> time_beat(std::span<const double> ppg, std::size_t trough, std::size_t peak,
                            double r_peak, double next_r_peak) {
    const double half = (ppg[trough] + ppg[peak]) / 2;
    std::size_t above = trough + 1;
    while (above < peak && ppg[above] < half) ++above;
    const double half_rise =
        static_cast<double>(above) - (ppg[above] - half) / (ppg[above] - ppg[above - 1]);
    Heartbeat<double> beat{};
    beat.interval_s = ticks_to_seconds(next_r_peak - r_peak);
    beat.foot_arrival_time_s = ticks_to_seconds(static_cast<double>(trough) - r_peak);
    beat.arrival_time_s = ticks_to_seconds(half_rise - r_peak);
    beat.peak_arrival_time_s = ticks_to_seconds(summit(ppg, peak) - r_peak);
    return beat;
}

/// The first beat of the arterial line after an R peak, unless section 2 calls it an outlier.
std::optional<Pressures<double>> reference_after(std::span<const host::TrueBeat> beats, double r_s,
                                                 double interval_s) {
    const auto beat = std::ranges::lower_bound(beats, r_s, {}, &host::TrueBeat::time_s);
    if (beat == beats.end() || beat->time_s > r_s + interval_s) return {};
    const double systolic = beat->mmhg[host::Target::systolic];
    const double diastolic = beat->mmhg[host::Target::diastolic];
    if (systolic >= 200 || systolic <= 70 || diastolic >= 150 || diastolic <= 40) return {};
    return {{systolic, diastolic}};
}

}  // namespace

std::vector<Example> preprocess(const host::Session& session, std::size_t person) {
    constexpr std::size_t levels = 6;  // the paper's; `lee_clean` would keep a seventh
    const Samples raw_ecg = segment_of(session.ecg, session.rate_hz, "ECG");
    const Samples raw_ppg = segment_of(session.ppg, session.rate_hz, "PPG");
    Samples qrs = raw_ecg;
    Samples ppg = raw_ppg;
    Samples workspace(wavelet_workspace(segment_ticks, levels));
    host::value_or_throw(lee_clean<double>(ppg, workspace, levels));
    host::value_or_throw(lee_clean<double>(qrs, workspace, levels));
    host::value_or_throw(lee_emphasise_qrs<double>(qrs, workspace));
    const int sign = host::polarity(host::qrs_bias(raw_ecg, analysis_rate_hz));
    for (double& x : qrs) x *= sign;

    const Peaks r_peaks = three_point_peaks(qrs);
    const Peaks pulses = three_point_peaks(ppg);
    check_quality(raw_ecg, r_peaks, least_ecg_correlation, "ECG");
    check_quality(raw_ppg, pulses, least_ppg_correlation, "PPG");

    const auto truth =
        host::true_beats(host::only_within(session, std::array{host::TimeRange{0, segment_s}}));
    std::vector<Example> examples;
    for (std::size_t i = 0; i + 1 < pulses.size(); ++i) {
        const std::size_t trough = trough_before(ppg, pulses[i]);
        const auto next = std::ranges::upper_bound(r_peaks, pulses[i]);
        if (trough == 0 || next == r_peaks.begin() || next == r_peaks.end()) continue;
        const double r_peak = summit(qrs, *(next - 1));
        const auto beat = time_beat(ppg, trough, pulses[i], r_peak, summit(qrs, *next));
        const auto mmhg = reference_after(truth, ticks_to_seconds(r_peak), beat.interval_s);
        if (!mmhg) continue;
        const auto features =
            PulseTiming::of(beat, pulse_between(ppg, trough, trough_before(ppg, pulses[i + 1])));
        std::ranges::transform(
            features, examples.emplace_back(Example{{}, *mmhg, person}).features.begin(),
            [](double x) { return x == missing<double> ? NAN : static_cast<float>(x); });
    }
    return examples;
}

}  // namespace papers
