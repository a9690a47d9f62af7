// Landry, Peterson and Arami 2022: three models, their fusions, and intervals from one-class SVMs.

#include <array>
#include <cuffless/fusion/covariance_intersection.hpp>
#include <cuffless/host/eval/curves.hpp>
#include <cuffless/host/eval/splits.hpp>
#include <cuffless/host/fit/solvers/one_class_svm.hpp>
#include <map>

#include "methods.hpp"
#include "paper.hpp"

namespace papers {
namespace {

using namespace cuffless;
using host::Target;

constexpr std::array model_names{"narx", "ann", "pat"};
using Outcomes = std::array<host::Outcome, model_names.size()>;

/// What a Monitor of those members gives for systolic pressure.
template <class Weights, std::size_t... Members>
host::Outcome fuse(const Outcomes& models) {
    host::Outcome fused = models[0];
    for (std::size_t i = 0; i < fused.beats.size(); ++i) {
        auto& beat = fused.beats[i].estimate;
        if (!beat) continue;
        const auto member = [&](std::size_t m) {
            // With one front end, the members have the same beats.
            const Pressure<double> p = models[m].beats[i].estimate.value_or(*beat).systolic;
            return Gaussian<double>{{p.value}, {{{p.sd * p.sd}}}};
        };
        const auto [mean, covariance] = host::value_or_throw(
            CovarianceIntersection<Weights>::fuse(std::array{member(Members)...}));
        const double sd = std::sqrt(covariance[0][0]);
        beat->systolic = {mean[0], sd, mean[0] - 1.96 * sd, mean[0] + 1.96 * sd};
    }
    return fused;
}

struct Variant {
    const char* name;
    host::Outcome (*make)(const Outcomes&);
    const char* paper;
};

constexpr std::size_t all_three = 6;
constexpr std::array<Variant, 8> variants{{
    {"NARX", fuse<InverseVariance, 0>, "SD 1.2 over that of all three"},
    {"ANN", fuse<InverseVariance, 1>, "SD 0.8 over"},
    {"PAT", fuse<InverseVariance, 2>, "MAE 6.91 (worst); SD 2.0 over"},
    {"NARX + ANN", fuse<InverseVariance, 0, 1>, "Meets the IEEE limit"},
    {"NARX + PAT", fuse<InverseVariance, 0, 2>, "Misses it, as each model does"},
    {"ANN + PAT", fuse<InverseVariance, 1, 2>, "Meets it"},
    {"All three", fuse<InverseVariance, 0, 1, 2>, "MAE 5.74 (best)"},
    {"All three, least variance", fuse<MinimumTrace, 0, 1, 2>, ""},
}};

/// One of the paper's ten inputs to the SVM.
struct SvmInput {
    double seconds;
    bool with_pressure;

    static constexpr std::size_t count = 10;
    static SvmInput numbered(std::size_t i) {
        const std::size_t tenths = 3 * (1 + i / 2);
        return {static_cast<double>(tenths) / 10, i % 2 == 1};
    }
};

/// A row for each beat: its ECG and z-normalised PPG at 64 Hz, up to the end of what its estimate
/// has seen. The pressure is the estimated waveform if there is one, and else the estimate.
Eigen::MatrixXf svm_rows(std::span<const host::PairedBeat> beats, const host::Session& session,
                         std::span<const double> wave, SvmInput input) {
    constexpr double after_systole_s = 0.34;
    const Eigen::Index points = std::lround(64 * input.seconds);
    const Eigen::Index pressures = wave.empty() ? 1 : points;
    Eigen::MatrixXf x(beats.size(), 2 * points + pressures);
    for (Eigen::Index row = 0; const host::PairedBeat& beat : beats) {
        const auto window = [&](std::span<const double> signal) {
            Eigen::ArrayXf values(points);
            for (Eigen::Index k = 0; k < points; ++k) {
                const double time_s = beat.time_s + after_systole_s - static_cast<double>(k) / 64;
                const auto at = static_cast<std::size_t>(std::lround(time_s * session.rate_hz));
                values[k] = at < signal.size() ? static_cast<float>(signal[at]) : NAN;
            }
            return values;
        };
        const Eigen::ArrayXf ecg = window(session.ecg.samples);
        Eigen::ArrayXf ppg = window(session.ppg.samples);
        ppg -= ppg.mean();
        x.row(row).head(points) = ecg - ecg.mean();
        x.row(row).segment(points, points) = ppg / std::sqrt(ppg.square().mean());
        x(row, 2 * points) = static_cast<float>(beat.estimate.value);
        if (!wave.empty()) x.row(row).tail(points) = window(wave);
        ++row;
    }
    return input.with_pressure ? x : x.leftCols(2 * points).eval();
}

/// The paper's bank as it describes it: every support vector, SDs from the training errors of a
/// tenth of the beats, and no interval for a beat beyond the outermost plane.
double bank_merci(std::span<const host::PairedBeat> seen, Eigen::MatrixXf seen_x,
                  std::span<const host::PairedBeat> test, Eigen::MatrixXf test_x) {
    standardise(seen_x, test_x);
    const float gamma = 1 / static_cast<float>(seen_x.cols());
    const auto svm = host::solve_one_class(host::gaussian_kernel(seen_x, seen_x, gamma), 0.5);
    const Eigen::VectorXf scores = host::gaussian_kernel(test_x, seen_x, gamma) * svm.alphas;

    std::vector<std::pair<float, host::PairedBeat>> ranked;
    for (Eigen::Index i = 0; const auto& beat : seen) ranked.emplace_back(svm.scores[i++], beat);
    const auto score = &std::pair<float, host::PairedBeat>::first;
    std::ranges::sort(ranked, {}, score);
    const std::size_t width = std::max<std::size_t>(ranked.size() / 10, 2);

    std::vector<host::PairedBeat> kept;
    for (Eigen::Index i = 0; host::PairedBeat beat : test) {
        const auto rank = static_cast<std::size_t>(
            std::ranges::upper_bound(ranked, scores[i++], {}, score) - ranked.begin());
        if (rank == 0) continue;
        const std::size_t first = std::min(rank - std::min(rank, width / 2), ranked.size() - width);
        std::vector<double> errors;
        for (const auto& entry : std::span(ranked).subspan(first, width))
            errors.push_back(entry.second.error());
        beat.estimate.sd = standard_deviation<double>(errors);
        kept.push_back(beat);
    }
    return host::measure(kept).merci;
}

/// The systolic pairs of some of an outcome's beats, evenly thinned.
std::vector<host::PairedBeat> at_most(std::size_t most, const host::Outcome& outcome) {
    const auto all = host::paired_beats(outcome, Target::systolic);
    if (all.size() < 10) throw host::InputError("only {} beats got an estimate", all.size());
    std::vector<host::PairedBeat> some(std::min(most, all.size()));
    for (std::size_t i = 0; i < some.size(); ++i) some[i] = all[i * all.size() / some.size()];
    return some;
}

host::Outcome only(host::Outcome outcome, std::span<const host::TrueBeat> beats) {
    std::erase_if(outcome.beats, [&](const host::TestBeat& beat) {
        return !std::ranges::binary_search(beats, beat.truth.time_s, {}, &host::TrueBeat::time_s);
    });
    return outcome;
}

/// At the session's rate, and NaN where there is none.
std::vector<double> waveform(const host::Method& method, ImageBytes model,
                             const host::Session& session) {
    std::vector<double> mmhg(session.ppg.samples.size(), host::no_value);
    const auto hold = [&](const WavePoint<double>& point) {
        const double first = static_cast<double>(point.time_us) / 1e6 * session.rate_hz;
        for (auto i = std::lround(first); i <= std::lround(first + session.rate_hz / 62.5); ++i) {
            if (i >= 0 && i < std::ssize(mmhg)) mmhg[static_cast<std::size_t>(i)] = point.mmhg;
        }
    };
    static_cast<void>(method.estimate(model, session, {.on_wave = hold}));
    return mmhg;
}

struct Tested {
    Outcomes outcomes;
    std::array<std::array<double, SvmInput::count>, model_names.size()> merci;
};

Tested test_person(const host::Session& session, const host::FitOptions& options) {
    const double span_s = std::min(15 * 60.0, session.seconds() / 4);
    const auto beats = host::true_beats(session);
    const host::Trial trial =
        host::make_trial(beats, {{0, span_s}, {session.seconds() - span_s, session.seconds()}});
    const host::Session shown = host::only_within(session, trial.calibration);
    host::Trial every_beat = trial;
    every_beat.test = beats;

    Tested tested;
    for (std::size_t m = 0; m < model_names.size(); ++m) {
        const host::Method& method = methods::named(model_names[m]);
        const host::Image model = method.fit({&shown, 1}, options);
        const host::Outcome whole = host::run_trial(method, model, session, every_beat);
        tested.outcomes[m] = only(whole, trial.test);

        const auto seen = at_most(1000, only(whole, trial.calibration_beats));
        const auto test = at_most(3000, tested.outcomes[m]);
        const auto wave = whole.waveform ? waveform(method, model, session) : std::vector<double>{};
        for (std::size_t i = 0; i < SvmInput::count; ++i) {
            const SvmInput input = SvmInput::numbered(i);
            tested.merci[m][i] = bank_merci(seen, svm_rows(seen, session, wave, input), test,
                                            svm_rows(test, session, wave, input));
        }
    }
    return tested;
}

host::MethodOutcomes outcomes_of(const Variant& variant, std::span<const Tested> people) {
    host::MethodOutcomes outcomes{variant.name, {}};
    for (const Tested& person : people) outcomes.people.push_back(variant.make(person.outcomes));
    return outcomes;
}

void print_models(std::span<const Tested> people) {
    std::vector<Row> rows{{"Model", "Paper", "MAE", "SD", "r", "MeRCI", "Cover"}};
    const auto add = [&](const char* name, const char* paper, const host::Metrics& m) {
        rows.push_back({name, paper, number(m.mae), number(m.error_sd), number(m.r),
                        number(m.merci, 1), percent(m.cover)});
    };
    host::Scores scores;
    for (const Variant& variant : variants) {
        scores = host::summarise(outcomes_of(variant, people), Target::systolic).mean;
        add(variant.name, variant.paper, scores.method);
    }
    add("Constant", "", scores.constant);
    print_table(
        fmt::format("Systolic pressure in mmHg, after calibrating on 15 minutes at each end "
                    "(a quarter of the recording at most). Means over {} people.",
                    people.size()),
        rows);
}

void print_inputs(std::span<const Tested> people) {
    // In the order of `SvmInput::numbered`; the text gives only these.
    constexpr std::array<const char*, SvmInput::count> paper{
        "NARX 30.3, PAT 33.1 (worst)",          "", "", "PAT 28.0 (best)",  "",
        "NARX 24.4, ANN 24.9 (best); PAT 28.5", "", "", "ANN 28.4 (worst)", ""};
    std::multimap<double, Row> ranked;
    for (std::size_t i = 0; i < SvmInput::count; ++i) {
        const SvmInput input = SvmInput::numbered(i);
        Row row{fmt::format("{:.1f} s {} pressure", input.seconds,
                            input.with_pressure ? "with" : "without"),
                paper[i]};
        std::vector<double> means;
        for (std::size_t m = 0; m < model_names.size(); ++m) {
            std::vector<double> scores;
            for (const Tested& person : people) {
                if (!std::isnan(person.merci[m][i])) scores.push_back(person.merci[m][i]);
            }
            means.push_back(average(scores));
            row.push_back(number(means.back(), 1));
        }
        ranked.emplace(average(means), row);
    }
    std::vector<Row> rows{{"Input", "Paper", "NARX", "ANN", "PAT"}};
    for (const auto& entry : ranked) rows.push_back(entry.second);
    print_table("MeRCI of the ten inputs to the SVM, the best first.", rows);
}

void print_thresholds(std::span<const Tested> people) {
    const auto fused = outcomes_of(variants[all_three], people);
    const auto pairs = host::paired_beats(fused, Target::systolic);
    const auto helped = [&](double mmhg) {
        std::size_t some = 0;
        std::size_t lower = 0;
        for (const host::Outcome& person : fused.people) {
            const auto own = host::paired_beats(person, Target::systolic);
            const host::KeptBeats kept = host::keep_within(own, mmhg);
            if (kept.share == 1 || std::isnan(kept.error_sd)) continue;
            ++some;
            if (kept.error_sd < host::measure(own).error_sd) ++lower;
        }
        return some == 0 ? "" : fmt::format("{} of {}", lower, some);
    };
    std::vector<Row> rows{
        {"Threshold", "Paper", "Kept", "SD", "MAE", "Constant's MAE", "SD fell for"}};
    const auto add = [&](double mmhg, const char* paper = "") {
        const host::KeptBeats kept = host::keep_within(pairs, mmhg);
        rows.push_back({std::isinf(mmhg) ? "None" : number(mmhg, 0), paper, percent(kept.share),
                        number(kept.error_sd), number(kept.mae), number(kept.constant_mae),
                        helped(mmhg)});
    };
    add(HUGE_VAL, "Walking: SD 10.3");
    add(12);
    add(9, "Walking: 53% kept, SD 8.3");
    add(8, "Walking: 29% kept, SD 7.95. Sitting: 71% kept, SD 12% less");
    for (const double mmhg : {6.0, 5.0, 4.0, 3.0}) add(mmhg);
    print_table(
        "All three fused, less the beats whose SD is over a threshold. Everyone's beats "
        "are pooled. The last column counts the people who lost some beats and not all.",
        rows);
}

void reproduce(const Study& study) {
    std::vector<Tested> people;
    study.for_each([&](std::size_t /*person*/, const host::Session& session) {
        people.push_back(test_person(session, study.fit));
    });
    print_models(people);
    print_inputs(people);
    print_thresholds(people);
}

}  // namespace
}  // namespace papers

int main(int argc, char** argv) {
    return papers::run(argc, argv,
                       {"Landry, Peterson and Arami 2022: fusion",
                        "5 healthy people, over six hours of daily life", 2, 8},
                       papers::reproduce);
}
