// Landry, Peterson and Arami 2022: three models, their fusions, and intervals from one-class SVMs.

#include <array>
#include <cuffless/fusion/covariance_intersection.hpp>
#include <cuffless/host/eval/splits.hpp>

#include "cuffless/host/jobs/methods.hpp"
#include "fusion.hpp"

namespace papers {
namespace {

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
        const host::Method& method = host::methods::named(model_names[m]);
        const host::Image model = method.fit({&shown, 1}, options);
        const host::Outcome whole = host::run_trial(method, model, session, every_beat);
        tested.outcomes[m] = only(whole, trial.test);
        tested.merci[m] = try_svm_inputs(
            only(whole, trial.calibration_beats), tested.outcomes[m], session,
            whole.waveform ? waveform(method, model, session) : std::vector<double>{});
    }
    return tested;
}

void reproduce(const Study& study) {
    std::vector<Tested> people;
    study.for_each([&](std::size_t /*person*/, const host::Session& session) {
        people.push_back(test_person(session, study.fit));
    });
    print_models(people, variants);
    print_inputs(people);
    print_thresholds(people, variants[6]);
    const std::array compared{variants[0], variants[1], variants[2], variants[3], variants[6]};
    print_changes(people, compared);
    print_activities(people, compared, study.activities);
}

}  // namespace
}  // namespace papers

int main(int argc, char** argv) {
    return papers::run(argc, argv,
                       {"Landry, Peterson and Arami 2022: fusion",
                        "5 healthy people, over six hours of daily life", 2, 8, true},
                       papers::reproduce);
}
