#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cuffless/host/eval/changes.hpp"
#include "cuffless/host/eval/confidence.hpp"
#include "cuffless/host/eval/json.hpp"

namespace cuffless::host {

namespace detail {

/// A value, already written out.
struct Json {
    using Member = std::pair<std::string_view, Json>;

    Json(double x) : text(std::isfinite(x) ? fmt::format("{:.8g}", x) : "null") {}
    Json(std::size_t count) : text(std::to_string(count)) {}
    Json(bool yes) : text(yes ? "true" : "false") {}
    Json(const std::string& words) : Json(std::string_view(words)) {}
    /// A file's name may be in any encoding, and JSON may not.
    Json(std::string_view words) : text("\"") {
        while (!words.empty()) {
            const std::size_t length = utf8_length(words);
            const auto c = static_cast<unsigned char>(words[0]);
            if (length == 0 || c < ' ' || c == '"' || c == '\\') {
                text += fmt::format("\\u{:04x}", unsigned{c});
            } else {
                text += words.substr(0, length);
            }
            words.remove_prefix(std::max<std::size_t>(length, 1));
        }
        text += '"';
    }

    static Json null() { return no_value; }

    static Json object(const std::vector<Member>& members) {
        return joined("{}", members,
                      [](const Member& m) { return Json(m.first).text + ':' + m.second.text; });
    }

    static Json array(const auto& items, auto convert) {
        return joined("[]", items, [&](const auto& item) { return Json(convert(item)).text; });
    }

    std::string text;

private:
    static Json joined(std::string_view brackets, const auto& items, auto write) {
        Json json = null();
        json.text = brackets[0];
        for (const auto& item : items) json.text += (json.text.size() > 1 ? "," : "") + write(item);
        json.text += brackets[1];
        return json;
    }
};

inline Json to_json(const Scores& scores) {
    const auto side = [](const Metrics& metrics) {
        std::vector<Json::Member> members;
        members.reserve(metric_fields.size());
        for (const MetricField& field : metric_fields)
            members.emplace_back(field.name, metrics.*field.member);
        return Json::object(members);
    };
    return Json::object({{"yield", scores.yield},
                         {"method", side(scores.method)},
                         {"constant", side(scores.constant)}});
}

inline Json to_json(const std::optional<WaveformError>& wave) {
    if (!wave) return Json::null();
    return Json::object({{"mae", wave->mae},
                         {"constant_mae", wave->constant_mae},
                         {"r", wave->r},
                         {"lag_s", wave->lag_s}});
}

inline Json to_json(const LimitFigures& figures) {
    return Json::array(check_limits(figures), [](const LimitCheck& check) {
        return Json::object({{"standard", check.standard},
                             {"measured", check.measured},
                             {"result", check.result},
                             {"people_needed", check.people_needed},
                             {"enough_people", check.enough_people}});
    });
}

inline Json to_json(const ChangeTracking& change) {
    return Json::object({{"people", change.people},
                         {"changes", change.changes},
                         {"median_error", change.median_error},
                         {"error_85", change.error_85},
                         {"within_limits", change.within_limits()}});
}

inline Json to_json(const Confidence& bounds) {
    const auto both = [](double low, double high) {
        return Json::array(std::array{low, high}, std::identity{});
    };
    std::vector<Json::Member> members{{"yield", both(bounds.low.yield, bounds.high.yield)}};
    for (const auto& [name, member] : metric_fields) {
        if (std::ranges::count(bootstrapped, member) > 0)
            members.emplace_back(name, both(bounds.low.method.*member, bounds.high.method.*member));
    }
    return Json::object(members);
}

inline Json comparison_json(const Comparison& comparison) {
    return Json::object({{"first", comparison.first},
                         {"second", comparison.second},
                         {"pressure", target_names[comparison.target]},
                         {"people", comparison.people},
                         {"mae_difference", comparison.mae_difference},
                         {"low", comparison.low},
                         {"high", comparison.high},
                         {"p", comparison.p}});
}

inline Json band_json(const CalibrationBand& band) {
    return Json::object({{"from", band.from_mmhg},
                         {"to", band.to_mmhg},
                         {"people", band.people},
                         {"mean_error", band.mean_error},
                         {"mae", band.mae},
                         {"constant_mae", band.constant_mae}});
}

inline Json target_json(const Evaluation& evaluation, const MethodOutcomes& outcomes,
                        Target target) {
    const Summary summary = summarise(outcomes, target);
    const auto change = [](const ChangeBin& bin) {
        return Json::object({{"change", bin.centre_mmhg},
                             {"people", bin.errors.size()},
                             {"mae", mean(bin.errors)},
                             {"constant_mae", mean(bin.constant_errors)}});
    };
    std::vector<Json::Member> members{
        {"people", summary.people.size()},
        {"beats", summary.beats},
        {"mean", to_json(summary.mean)},
        {"sd", to_json(summary.sd)},
        {"pooled", to_json(summary.pooled)},
        {"confidence", to_json(confidence(summary, evaluation.protocol))},
        {"worst_cover", summary.worst_cover()},
        {"by_change", Json::array(error_by_change(outcomes, target), change)},
        {"change_tracking", to_json(track_changes(outcomes, target))},
        {"from_calibration", Json::array(errors_from_calibration(outcomes, target), band_json)}};
    if (evaluation.protocol == Protocol::track)
        members.emplace_back("against_last_reading",
                             to_json(summarise(holding_readings(outcomes), target).mean));
    if (target == Target::mean) return Json::object(members);

    const auto pairs = paired_beats(outcomes, target);
    const auto kept = [&](double threshold) {
        const KeptBeats left = keep_within(pairs, threshold);
        return Json::object({{"sd_threshold", threshold},
                             {"share", left.share},
                             {"mae", left.mae},
                             {"error_sd", left.error_sd},
                             {"constant_mae", left.constant_mae}});
    };
    constexpr std::array<double, 12> thresholds{2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20};
    constexpr std::array<std::string_view, 3> skills{"none", "unproven", "shown"};
    const SkillTest test = test_skill(summary, evaluation.protocol, skill_comparisons(evaluation));
    members.insert(
        members.end(),
        {{"kept", Json::array(thresholds, kept)},
         {"skill", skills.at(static_cast<std::size_t>(test.skill))},
         {"skill_p", test.p},
         {"independent_measurements", limit_figures(outcomes, target).independent},
         {"limits", to_json(limit_figures(outcomes, target))},
         {"constant_limits", to_json(limit_figures(outcomes, target, &PairedBeat::constant))}});
    return Json::object(members);
}

inline Json person_json(const Outcome& outcome) {
    std::vector<Json::Member> members{{"person", outcome.person},
                                      {"group", outcome.group},
                                      {"test_beats", outcome.beats.size()},
                                      {"waveform", to_json(outcome.waveform)}};
    for (const Target target : all_targets)
        members.emplace_back(target_names[target], to_json(score(outcome, target)));
    return Json::object(members);
}

inline Json methods_json(const Evaluation& evaluation) {
    return Json::array(evaluation.methods, [&](const MethodOutcomes& outcomes) {
        std::vector<Json::Member> members{{"method", outcomes.method},
                                          {"verdict", finding(evaluation, outcomes).headline},
                                          {"waveform", to_json(summarise_waveform(outcomes))}};
        for (const Target target : all_targets)
            members.emplace_back(target_names[target], target_json(evaluation, outcomes, target));
        members.emplace_back("people", Json::array(outcomes.people, person_json));
        return Json::object(members);
    });
}

}  // namespace detail

std::string results_json(const Evaluation& evaluation) {
    using detail::Json;
    const auto activity = [](const auto& entry) {
        return Json::object(
            {{"label", entry.first}, {"methods", detail::methods_json(entry.second)}});
    };
    const auto failure = [](const Failure& f) {
        return Json::object({{"person", f.person}, {"method", f.method}, {"reason", f.reason}});
    };
    return Json::object(
               {{"protocol", facts_of(evaluation.protocol).name},
                {"methods", detail::methods_json(evaluation)},
                {"comparisons", Json::array(compare_methods(evaluation), detail::comparison_json)},
                {"activities", Json::array(by_activity(evaluation), activity)},
                {"failures", Json::array(evaluation.failures, failure)}})
               .text +
           '\n';
}

}  // namespace cuffless::host
