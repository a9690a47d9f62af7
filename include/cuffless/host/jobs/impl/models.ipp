#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <string>
#include <vector>

#include "cuffless/host/export.hpp"
#include "cuffless/host/io/file.hpp"
#include "cuffless/host/io/parse.hpp"
#include "cuffless/host/io/text.hpp"
#include "cuffless/host/jobs/methods.hpp"
#include "cuffless/host/jobs/models.hpp"

namespace cuffless::host::detail {

inline std::string counts_note(const AnyMonitor::Facts& facts) {
    const auto [ecg, ppg] = facts.counts_per_unit;
    if (ppg == 1 && (ecg == 1 || !facts.uses_ecg))
        return "Push the counts just as they were recorded.";
    return fmt::format("Push the recorded values times {}{:g} for the PPG.",
                       facts.uses_ecg ? fmt::format("{:g} for the ECG and ", ecg) : "", ppg);
}

}  // namespace cuffless::host::detail

namespace cuffless::host::jobs {

Model load_model(const std::string& path) {
    Image image = read_model_file(path);
    try {
        const Method& method = methods::of_model(image);
        return {std::move(image), &method};
    } catch (const InputError& error) {
        throw InputError("{}: {}", path, error.what());
    }
}

std::unique_ptr<AnyMonitor> Model::open(std::string_view scalar, double rate_hz) const {
    return method->open(image, scalar.empty() ? arithmetic_of(image) : arithmetic_named(scalar),
                        rate_hz);
}

std::string describe_validation(const Provenance& provenance) {
    std::string text = "On blocks left out   error   constant   in the 95% interval\n";
    for (std::size_t p = 0; p < 2; ++p) {
        const Validation& v = provenance.validation[p];
        text += fmt::format("  {:<15} {:>8.1f} {:>10.1f} {:>20.0f}%\n",
                            p == 0 ? "systolic, mmHg" : "diastolic, mmHg", v.error_mmhg,
                            v.constant_error_mmhg, 100 * v.cover);
    }
    return text;
}

std::string describe_model(const Model& model) {
    const Sensors& sensors = find_sensors(model.image);
    std::string text = fmt::format(
        "method       {}\nscalar       {}\nformat       version {}, {} bytes\nlatency      {:.2f} "
        "s\n",
        model.method->name, arithmetic_of(model.image) == Arithmetic::fixed ? "fixed" : "float",
        ImageReader::open(model.image)->version(), model.image.size(),
        sensors.latency_ticks() / double{analysis_rate_hz});
    text += fmt::format("beat size    ECG {} counts{}, PPG {} counts{}\n", 1 << sensors.ecg.shift,
                        sensors.ecg.sign < 0 ? ", upside down" : "", 1 << sensors.ppg.shift,
                        sensors.ppg.sign < 0 ? ", upside down" : "");
    const Provenance* source = find_provenance(model.image);
    const auto is_sample = [](const Sample& s) { return s.ppg != missing_sample; };
    text += source != nullptr && std::ranges::any_of(source->probe, is_sample)
                ? "raw signal   up to a minute of the wearer's; `export` leaves it out\n"
                : "raw signal   none\n";
    if (source != nullptr) {
        text += fmt::format(
            "counts       ECG x {:g}, PPG x {:g}\ncalibration  {} beats from {} recording{} at "
            "{:g} Hz\n",
            source->counts_per_unit.ecg, source->counts_per_unit.ppg, source->beats,
            source->recordings, source->recordings == 1 ? "" : "s", source->rate_hz);
        text += describe_validation(*source);
    }
    return text;
}

std::vector<Person> parse_people(const std::vector<std::string>& texts, std::size_t recordings) {
    if (texts.size() > 1 && texts.size() != recordings)
        throw InputError("--person is given {} times for {} recordings", texts.size(), recordings);
    std::vector<Person> people(std::max<std::size_t>(texts.size(), 1));
    for (std::size_t i = 0; i < texts.size(); ++i) {
        const std::string text = detail::lower(texts[i]);
        for (const std::string_view word : detail::words(text, ", ")) {
            const double age = detail::parse_number<double>(word).value_or(0);
            if (word == "f" || word == "female") {
                people[i].sex = Sex::female;
            } else if (word == "m" || word == "male") {
                people[i].sex = Sex::male;
            } else if (age >= 1 && age <= 120) {
                people[i].age_years = static_cast<std::uint8_t>(age);
            } else if (word != "unknown") {
                throw InputError(
                    "--person takes an age from 1 to 120 and a sex, as in 54,f, not {}",
                    detail::in_quotes(texts[i]));
            }
        }
    }
    people.resize(recordings, Person(people[0]));
    return people;
}

bool is_namespace_name(const std::string& text) {
    const auto is_name = [](std::string_view part) {
        const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
        constexpr std::string_view reserved =
            "alignas alignof and and_eq asm auto bitand bitor bool break case catch char "
            "char8_t char16_t char32_t class compl "
            "concept const consteval constexpr constinit const_cast continue co_await "
            "co_return co_yield decltype default delete "
            "do double dynamic_cast else enum explicit export extern false float for friend "
            "goto if inline int long main mutable "
            "namespace new noexcept not not_eq nullptr NULL operator or or_eq private "
            "protected public register reinterpret_cast "
            "requires return short signed sizeof static static_assert static_cast std struct "
            "switch template this thread_local "
            "throw true try typedef typeid typename union unsigned using virtual void volatile "
            "wchar_t while xor xor_eq";
        return std::ranges::all_of(part, plain) && !detail::has_any({&part, 1}, reserved) &&
               std::isalpha(static_cast<unsigned char>(part[0])) != 0;
    };
    const auto parts = detail::words(text, ":");
    return !parts.empty() && parts.back() != "cuffless" && std::ranges::all_of(parts, is_name) &&
           detail::joined(parts, "::") == text;
}

std::string export_model(const Model& model, const ExportArguments& arguments) {
    if (!is_namespace_name(arguments.name))
        throw InputError("{} is not a C++ name", detail::in_quotes(arguments.name));
    const Provenance* provenance = find_provenance(model.image);
    if (provenance == nullptr)
        throw InputError("{} is exported already; use the model that `fit` wrote", arguments.model);

    const auto monitor = model.open(arguments.scalar, analysis_rate_hz);
    const AnyMonitor::Facts& facts = monitor->facts();
    const Agreement agreement = compare_with_float(*model.method, facts.image, model.image);
    // An imported model is not clamped and may have steps, so where a feature rounds the other way
    // one beat can jump in a conversion that is sound. Its mean tells more than its worst.
    constexpr double worst_mean_mmhg = 0.5;
    if (model.method->fit ? agreement.worst_value_mmhg > worst_exported_mmhg
                          : agreement.mean_mmhg > worst_mean_mmhg) {
        throw InputError(
            "the model does not fit fixed point: it would be up to {:.1f} mmHg from float",
            agreement.worst_value_mmhg);
    }

    const std::string note = detail::counts_note(facts);
    const std::string type =
        fmt::format("cuffless::{}<{}, {}>", facts.type_name,
                    arguments.scalar == "fixed" ? "cuffless::Q16" : "float",
                    arguments.rate_hz.value_or(static_cast<int>(std::lround(provenance->rate_hz))));
    const auto extension = std::filesystem::path(arguments.output).extension();
    if (extension == ".hpp" || extension == ".h") {
        write_file(arguments.output, image_as_header(facts.image, arguments.name, type, note));
    } else {
        write_file(arguments.output, facts.image);
    }
    return fmt::format(
        "monitor     {}\n"
        "image       {} bytes\n"
        "RAM         {} bytes at most, without the stack\n"
        "from float  {:.3f} mmHg at worst ({:.3f} in a bound) over {} simulated beats; "
        "{} more had pressures in only one\n"
        "input       {}\n",
        type, facts.image.size(), facts.ram_bytes, agreement.worst_value_mmhg,
        agreement.worst_bound_mmhg, agreement.beats, agreement.unmatched, note);
}

}  // namespace cuffless::host::jobs
