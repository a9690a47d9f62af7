// What each part of `auto` adds, and what its interval holds on whole recordings and on stretches
// of them. Usage: bench_ablation FOLDER

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "cuffless/host/eval/cohort.hpp"
#include "cuffless/host/eval/evaluate.hpp"
#include "cuffless/host/eval/metrics.hpp"
#include "cuffless/host/fit/guided.hpp"
#include "cuffless/host/fit/ridge.hpp"
#include "cuffless/host/fit/trend_member.hpp"
#include "cuffless/host/make_method.hpp"
#include "cuffless/presets/all.hpp"

namespace {

using namespace cuffless;

template <class OneMember>
host::Method variant(const char* name) {
    return host::make_method<
        Monitor<float, EcgPpgFrontEnd<125>, CovarianceIntersection<InverseVariance>, OneMember>>(
        name);
}

std::string both(const host::MethodOutcomes& method, double host::Metrics::* figure) {
    const auto over_people = [&](host::Target target) {
        return host::detail::mean(host::summarise(method, target).column(figure));
    };
    return fmt::format("{:.2f}, {:.2f}", over_people(host::Target::systolic),
                       over_people(host::Target::diastolic));
}

/// Two to four stretches of each length, evenly spaced, from each recording that is longer.
std::vector<host::Subject> stretches_of(std::span<const host::Subject> people) {
    std::vector<host::Subject> stretches;
    for (const host::Subject& person : people) {
        const double seconds = person.load(host::ignore_warning).seconds();
        for (const double length_s : {1000.0, 1400.0, 2000.0, 3000.0, 6000.0}) {
            if (length_s > 0.87 * seconds) break;
            const auto count =
                std::clamp(static_cast<int>(std::lround(1.3 * seconds / length_s)), 2, 4);
            for (int i = 0; i < count; ++i) {
                const auto load = [=](const host::Warn& warn) {
                    host::Session session = person.load(warn);
                    const double from_s = (seconds - length_s) * i / (count - 1);
                    for (auto* x :
                         {&session.ecg.samples, &session.ppg.samples, &session.abp.samples}) {
                        if (x->empty()) continue;
                        x->erase(x->begin(),
                                 x->begin() + static_cast<long>(from_s * session.rate_hz));
                        x->resize(static_cast<std::size_t>(length_s * session.rate_hz),
                                  host::no_value);
                    }
                    return session;
                };
                stretches.push_back({fmt::format("{} {} {}", person.name, length_s, i), load});
            }
        }
    }
    return stretches;
}

void print_cover(const char* name, const host::MethodOutcomes& method) {
    const auto least = [&](host::Target target) {
        return std::ranges::min(host::summarise(method, target).column(&host::Metrics::cover));
    };
    fmt::print("| {} ({}) | {} | {:.2f}, {:.2f} |\n", name, method.people.size(),
               both(method, &host::Metrics::cover), least(host::Target::systolic),
               least(host::Target::diastolic));
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 2) throw host::InputError("usage: bench_ablation FOLDER");
    using Whole = TrendMember<BeatSummary, BeatWindow, 96, 3, 40>;
    const std::array methods{
        variant<detail::Guided<Whole, BeatContour>>("nothing"),
        variant<Whole>("the second opinion"),
        variant<TrendMember<BeatSummary, PulseWindow, 96, 3, 40>>("that and the ECG's shape"),
        variant<TrendMember<BeatSummary, BeatWindow, 96, 40>>("that and the 3-beat means"),
        variant<TrendMember<BeatSummary, BeatWindow, 96, 3>>("that and the 40-beat means"),
        variant<WithInterval<BeatRegression<Whole::Features, Ridge>, Conformal<>>>(
            "all but plain ridge regression")};
    const auto people = host::find_subjects(std::vector<std::string>{argv[1]});
    const auto ends = host::evaluate(people, methods, {.protocol = host::Protocol::ends});
    const auto start = host::evaluate(people, methods, {.protocol = host::Protocol::start});

    fmt::print(
        "| Left out | Ratio | Cover | Ratio, start only | Cover, start only |\n"
        "| --- | --- | --- | --- | --- |\n");
    for (std::size_t i = 0; i < methods.size(); ++i) {
        fmt::print("| {} | {} | {} | {} | {} |\n", methods.at(i).name,
                   both(ends.methods[i], &host::Metrics::ratio),
                   both(ends.methods[i], &host::Metrics::cover),
                   both(start.methods[i], &host::Metrics::ratio),
                   both(start.methods[i], &host::Metrics::cover));
    }

    const auto stretches = stretches_of(people);
    const auto on_stretches = [&](host::Protocol protocol) {
        return host::evaluate(stretches, std::span(methods).first(1), {.protocol = protocol})
            .methods[0];
    };
    fmt::print("\n| Calibrated | Cover | The least cover |\n| --- | --- | --- |\n");
    print_cover("At both ends: people", ends.methods[0]);
    print_cover("At the start: people", start.methods[0]);
    if (stretches.empty()) return 0;
    print_cover("At both ends: stretches", on_stretches(host::Protocol::ends));
    print_cover("At the start: stretches", on_stretches(host::Protocol::start));
} catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
    return 1;
}
