// Landry's thesis: the models that chapters 3, 4 and 6 compare.

#include <array>
#include <cuffless/host/eval/rank_tests.hpp>
#include <map>

#include "paper.hpp"
#include "thesis_models.hpp"

namespace papers {
namespace {

using host::Metrics;
using host::Protocol;
using host::Target;

using Quoted = std::map<std::string, std::string>;

std::string quote(const Quoted& figures, const std::string& model) {
    return figures.contains(model) ? figures.at(model) : "";
}

/// Of a signed-rank test over people; empty for a model against itself.
std::string p_between(const host::MethodOutcomes& a, const host::MethodOutcomes& b, Target target,
                      double Metrics::* figure) {
    if (&a == &b) return "";
    return p_value(host::signed_rank_test(host::summarise(a, target).column(figure),
                                          host::summarise(b, target).column(figure))
                       .p);
}

/// The last model is the one that the others are tested against.
void print_pressures(const std::string& caption, std::span<const host::MethodOutcomes> models,
                     const Quoted& quoted) {
    std::vector<Row> rows{
        {"Model", "Thesis", "MAE", "SD", "Pooled SD", "r", "Waveform MAE", "p, MAE", "p, r"}};
    const auto add = [&](const std::string& name, const host::MethodOutcomes& outcomes,
                         Metrics host::Scores::* side, double host::WaveformError::* wave_mae) {
        const host::Summary systolic = host::summarise(outcomes, Target::systolic);
        const host::Summary diastolic = host::summarise(outcomes, Target::diastolic);
        const auto both = [&](host::Scores host::Summary::* over, double Metrics::* figure) {
            return number(systolic.*over.*side.*figure) + " / " +
                   number(diastolic.*over.*side.*figure);
        };
        const auto wave = host::summarise_waveform(outcomes);
        rows.push_back({name, quote(quoted, name), both(&host::Summary::mean, &Metrics::mae),
                        both(&host::Summary::mean, &Metrics::error_sd),
                        both(&host::Summary::pooled, &Metrics::error_sd),
                        both(&host::Summary::mean, &Metrics::r),
                        number(wave ? *wave.*wave_mae : host::no_value)});
    };
    for (const auto& model : models) {
        add(model.method, model, &host::Scores::method, &host::WaveformError::mae);
        for (const auto figure : {&Metrics::mae, &Metrics::r})
            rows.back().push_back(p_between(model, models.back(), Target::systolic, figure));
    }
    add("Constant", models.front(), &host::Scores::constant, &host::WaveformError::constant_mae);
    print_table(fmt::format("{} Systolic / diastolic, as means over {} people; p is for systolic, "
                            "against \"{}\".",
                            caption, models.front().people.size(), models.back().method),
                rows);
}

/// Who is given models of their own. Those of one simulated person show that the code runs.
Study personal(Study study) {
    if (study.brief) study.people.resize(1);
    return study;
}

void chapter_3(const Study& study) {
    Methods models = chapter_3_models();
    if (study.brief) models.erase(models.begin(), models.begin() + 2);
    auto all = study.evaluate(models, Protocol::ends);
    if (!study.brief)
        std::ranges::move(study.evaluate(models, Protocol::start), std::back_inserter(all));
    keep_common_people(all);
    // Section 3.2.1 gives 1.96 SD over all beats: 12.0 and 5.8, and 17.8 and 8.4.
    print_pressures("Chapter 3, interval training: 8 minutes at each end.",
                    std::span(all).first(models.size()), {{"NARX, ECG", "Pooled SD 6.1 / 3.0"}});
    if (study.brief) return;
    print_pressures("Chapter 3, predictive training: the first 8 minutes.",
                    std::span(all).last(models.size()), {{"NARX, ECG", "Pooled SD 9.1 / 4.3"}});
}

void chapter_4(const Study& study) {
    Methods models = chapter_4_models();
    if (study.brief) models.erase(models.begin());
    auto all = study.evaluate(models, Protocol::ends, 15 * 60);
    keep_common_people(all);
    // Section 4.2.2.
    print_pressures("Chapter 4: 15 minutes at each end.", all,
                    {{"NARX, PPG normalised", "Systolic MAE 6.21 (best); waveform 5.85"},
                     {"NARX, both normalised", "Diastolic MAE 6.16 (worst)"},
                     {"Constant", "Systolic MAE 7.58 (worst)"}});
}

/// Section 4.2.1.9: the estimates are shifted so that their mean over one minute is the true one.
/// The thesis does so months later. Here the minute is in the middle of the test, and the beats
/// after it are scored: as they were, shifted, and with that minute's true mean left to stand.
std::array<host::Metrics, 3> with_offset(const host::Outcome& outcome) {
    const auto beats = host::paired_beats(outcome, Target::systolic);
    const auto later = std::span(beats).subspan(beats.size() / 2);
    std::vector<double> errors;
    std::vector<double> references;
    for (const host::PairedBeat& beat : later) {
        if (beat.time_s >= later.front().time_s + 60) break;
        errors.push_back(beat.error());
        references.push_back(beat.reference);
    }
    const auto after = later.subspan(errors.size());
    std::vector<host::PairedBeat> shifted(after.begin(), after.end());
    const double offset = average(errors);
    const double reading = average(references);
    for (host::PairedBeat& beat : shifted) {
        beat.estimate.value -= offset;
        beat.constant.value = reading;
    }
    return {host::measure(after), host::measure(shifted),
            host::measure(host::as_constant(shifted))};
}

void one_point_offset(const Study& study) {
    Methods models = chapter_4_models();
    std::erase_if(models, [](const host::Method& model) {
        return model.name != "NARX, PPG normalised" && model.name != "PAT, log";
    });
    auto all = study.evaluate(models, Protocol::start, 15 * 60);
    keep_common_people(all);
    const Quoted quoted{{"NARX, PPG normalised", "Under 7.1"}, {"PAT, log", "Over the NARX's"}};
    std::vector<Row> rows{{"Model", "Thesis, offset", "No offset", "Offset", "The reading alone"}};
    for (const auto& model : all) {
        std::array<std::vector<double>, 3> maes;
        for (const host::Outcome& person : model.people) {
            for (std::size_t i = 0; const Metrics& m : with_offset(person)) {
                if (!std::isnan(m.mae)) maes.at(i).push_back(m.mae);
                ++i;
            }
        }
        rows.push_back({model.method, quote(quoted, model.method)});
        for (const auto& column : maes) rows.back().push_back(number(average(column)));
    }
    print_table(
        "Chapter 4, one-point offset: fitted on the first 15 minutes, and offset by one minute in "
        "the middle of the test. Systolic MAE after that minute, as means over people.",
        rows);
}

void chapter_6(const Study& study) {
    Methods own = chapter_6_personal_models();
    if (study.brief) std::erase_if(own, [](const auto& m) { return m.name == "NARX_corr"; });
    auto all = personal(study).evaluate(own, Protocol::start, 15 * 60);
    std::ranges::move(study.evaluate(chapter_6_population_models(), Protocol::leave_one_out),
                      std::back_inserter(all));
    keep_common_people(all);
    // A population model is scored on the beats that the personal ones are.
    for (auto& model : all) {
        for (std::size_t i = 0; i < model.people.size(); ++i) {
            const auto& tested = all.front().people[i].beats;
            const double from_s = tested.front().truth.time_s;
            const double to_s = tested.back().truth.time_s;
            std::erase_if(model.people[i].beats, [=](const host::TestBeat& beat) {
                return beat.truth.time_s < from_s || beat.truth.time_s > to_s;
            });
        }
    }

    // Section 6.2. A constant's error has the SD of the pressure itself.
    const Quoted quoted{
        {"NARX_sub", "10.91 (best)"}, {"ANN_pop", "12.66 (worst)"}, {"Constant", "13.4"}};
    std::vector<Row> rows{
        {"Model", "Thesis: SD", "SD", "r", "Unbiased R²", "Divergence", "MAE", "p, SD", "p, r"}};
    const auto add = [&](const std::string& name, const Metrics& m) {
        rows.push_back({name, quote(quoted, name), number(m.error_sd), number(m.r),
                        number(m.unbiased_r2), number(m.divergence), number(m.mae)});
    };
    const auto& pat = *std::ranges::find(all, "PAT-HR", &host::MethodOutcomes::method);
    for (const auto& model : all) {
        add(model.method, host::summarise(model, Target::mean).mean.method);
        for (const auto figure : {&Metrics::error_sd, &Metrics::r})
            rows.back().push_back(p_between(model, pat, Target::mean, figure));
    }
    add("Constant", host::summarise(all.front(), Target::mean).mean.constant);
    print_table(fmt::format("Chapter 6, mean pressure: a personal model learns from the first 15 "
                            "minutes, and a population model from everyone else. Means over {} "
                            "people; p is against PAT-HR.",
                            all.front().people.size()),
                rows);
}

void reproduce(const Study& study) {
    fmt::print(
        "A calibration is at most a quarter of the recording. Errors are in mmHg, and each p is of "
        "a signed-rank test, uncorrected.\n");
    if (study.brief)
        fmt::print("This brief run leaves out predictive training and four slow NARXs.\n");
    chapter_3(personal(study));
    chapter_4(personal(study));
    one_point_offset(personal(study));
    chapter_6(study);
}

}  // namespace
}  // namespace papers

int main(int argc, char** argv) {
    return papers::run(argc, argv,
                       {"Landry 2021: the thesis",
                        "15 patients in intensive care (chapter 3), 5 healthy people in daily life "
                        "(4) and 12 on a bicycle (6)",
                        2, 5, true},
                       papers::reproduce);
}
