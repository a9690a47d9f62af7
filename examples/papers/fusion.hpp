#pragma once
// What the parts of the fusion paper's program share.

#include <array>
#include <cuffless/host/eval/outcome.hpp>

#include "paper.hpp"

namespace papers {

using namespace cuffless;
using host::Target;

constexpr std::array model_names{"narx", "ann", "pat"};
using Outcomes = std::array<host::Outcome, model_names.size()>;

struct Variant {
    const char* name;
    host::Outcome (*make)(const Outcomes&);
    const char* paper;
};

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

struct Tested {
    Outcomes outcomes;
    std::array<std::array<double, SvmInput::count>, model_names.size()> merci;
};

/// The beats of an outcome that are among these.
host::Outcome only(host::Outcome outcome, std::span<const host::TrueBeat> beats);

/// At the session's rate, and NaN where there is none.
std::vector<double> waveform(const host::Method& method, ImageBytes model,
                             const host::Session& session);

/// The MeRCI of the paper's own bank on each of its inputs. `wave` may be empty.
std::array<double, SvmInput::count> try_svm_inputs(const host::Outcome& calibration,
                                                   const host::Outcome& tested,
                                                   const host::Session& session,
                                                   std::span<const double> wave);

void print_models(std::span<const Tested> people, std::span<const Variant> models);
void print_inputs(std::span<const Tested> people);
void print_thresholds(std::span<const Tested> people, const Variant& all_three);
void print_changes(std::span<const Tested> people, std::span<const Variant> models);
/// The last model is also shown less the beats whose SD is over 8 mmHg.
void print_activities(std::span<const Tested> people, std::span<const Variant> models,
                      std::span<const host::Activity> activities);

}  // namespace papers
