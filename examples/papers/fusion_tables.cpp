// The fusion paper's tables.

#include <cuffless/host/eval/curves.hpp>
#include <cuffless/host/eval/labels.hpp>
#include <map>

#include "fusion.hpp"

namespace papers {
namespace {

host::MethodOutcomes outcomes_of(const Variant& variant, std::span<const Tested> people) {
    host::MethodOutcomes outcomes{variant.name, {}};
    for (const Tested& person : people) outcomes.people.push_back(variant.make(person.outcomes));
    return outcomes;
}

}  // namespace

void print_models(std::span<const Tested> people, std::span<const Variant> models) {
    std::vector<Row> rows{{"Model", "Paper", "MAE", "SD", "r", "MeRCI", "Cover"}};
    const auto add = [&](const char* name, const char* paper, const host::Metrics& m) {
        rows.push_back({name, paper, number(m.mae), number(m.error_sd), number(m.r),
                        number(m.merci, 1), percent(m.cover)});
    };
    host::Scores scores;
    for (const Variant& variant : models) {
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

void print_thresholds(std::span<const Tested> people, const Variant& all_three) {
    const auto fused = outcomes_of(all_three, people);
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

void print_changes(std::span<const Tested> people, std::span<const Variant> models) {
    constexpr double width = host::ChangeBin::width_mmhg;
    std::vector<Row> rows{{"Change"}};
    for (int i = 0; i < 6; ++i)
        rows.push_back({fmt::format("{} to {}", i * width, (i + 1) * width)});

    // A rise and a fall of one size share a row, as in the paper's figure 4.
    const auto add = [&](const char* name, std::span<const host::ChangeBin> bins,
                         std::vector<double> host::ChangeBin::* of) {
        rows[0].emplace_back(name);
        for (std::size_t i = 1; i < rows.size(); ++i) {
            std::vector<double> errors;
            for (const host::ChangeBin& bin : bins) {
                if (static_cast<std::size_t>(std::abs(bin.centre_mmhg) / width) + 1 == i)
                    std::ranges::copy(bin.*of, std::back_inserter(errors));
            }
            rows[i].push_back(number(average(errors)));
        }
    };
    std::vector<host::ChangeBin> bins;
    for (const Variant& model : models) {
        bins = host::error_by_change(outcomes_of(model, people), Target::systolic);
        add(model.name, bins, &host::ChangeBin::errors);
    }
    add("Constant", bins, &host::ChangeBin::constant_errors);
    print_table(
        "MAE of the change from the person's mean, by the size of the true change. Means over the "
        "people who have such beats. In the paper PAT is the best up to 5 mmHg, and all three "
        "from 5 to 10.",
        rows);
}

void print_activities(std::span<const Tested> people, std::span<const Variant> models,
                      std::span<const host::Activity> activities) {
    if (activities.empty()) {
        fmt::print("\nThe error by activity needs --activities or --day.\n");
        return;
    }
    const std::map<std::string, std::string> paper{
        {"sitting", "71% kept, SD 12% less"},
        {"standing", "64% kept, SD 14% less"},
        {"walking", "NARX 10.9, ANN 11.9, PAT 14.2, all three 10.3; 29% kept, SD 7.95"}};
    host::Evaluation whole{.activities = {activities.begin(), activities.end()}};
    std::vector<Row> rows{{"Activity", "Paper", "Yield"}};
    for (const Variant& model : models) {
        whole.methods.push_back(outcomes_of(model, people));
        rows[0].emplace_back(model.name);
    }
    rows[0].insert(rows[0].end(), {"Constant", "Kept", "SD of those kept"});

    for (const auto& [label, part] : host::by_activity(whole)) {
        const host::Scores last = host::summarise(part.methods.back(), Target::systolic).mean;
        Row row{label, paper.contains(label) ? paper.at(label) : "", percent(last.yield)};
        for (const auto& model : part.methods)
            row.push_back(number(host::summarise(model, Target::systolic).mean.method.error_sd));
        std::vector<double> shares;
        std::vector<double> sds;
        for (const host::Outcome& person : part.methods.back().people) {
            const auto kept = host::keep_within(host::paired_beats(person, Target::systolic), 8);
            if (!std::isnan(kept.share)) shares.push_back(kept.share);
            if (!std::isnan(kept.error_sd)) sds.push_back(kept.error_sd);
        }
        row.insert(row.end(), {number(last.constant.error_sd), percent(average(shares)),
                               number(average(sds))});
        rows.push_back(row);
    }
    print_table(
        "SD of the systolic error by activity, as means over people. The last two columns are of "
        "all three fused, less the beats whose SD is over 8 mmHg.",
        rows);
}

}  // namespace papers
