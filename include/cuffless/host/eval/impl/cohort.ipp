#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "cuffless/host/eval/cohort.hpp"

namespace cuffless::host {

namespace detail {

std::vector<std::filesystem::path> files_in(const std::filesystem::path& path,
                                            const std::set<std::string>& extensions) {
    std::error_code error;
    if (!std::filesystem::is_directory(path, error)) return {path};
    std::vector<std::filesystem::path> files;
    for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
        // A packed file counts unless it has been unpacked beside itself.
        const std::filesystem::path plain = without_gz(entry.path());
        std::error_code ignored;
        if (extensions.contains(extension_of(plain)) &&
            !plain.filename().string().starts_with('.') && !plain.string().ends_with(".cuff.csv") &&
            (plain == entry.path() || !std::filesystem::exists(plain, ignored)))
            files.push_back(entry.path());
    }
    if (error) throw InputError("cannot read {}: {}", path.string(), error.message());
    if (files.empty()) throw InputError("{} holds nothing to evaluate", path.string());
    std::ranges::sort(files);
    return files;
}

}  // namespace detail

Subject recorded_subject(const std::filesystem::path& path, const ChannelNames& names,
                         std::optional<double> rate_hz) {
    const std::string name = path.lexically_normal().string();
    return {name, [=](const Warn& warn) {
                return select_channels(read_recording(path, rate_hz, warn),
                                       {.ecg = Need::if_present}, names, warn);
            }};
}

std::vector<Subject> find_subjects(std::span<const std::string> paths, const ChannelNames& names,
                                   std::optional<double> rate_hz, const Warn& warn) {
    namespace fs = std::filesystem;
    std::vector<Subject> subjects;
    std::set<std::string> extensions;
    for (const Format& format : formats())
        extensions.insert(format.extensions.begin(), format.extensions.end());
    std::set<std::pair<fs::path, std::size_t>> seen;
    std::error_code error;
    for (const fs::path path : paths) {
        const std::size_t before = subjects.size();
        for (const fs::path& file : detail::files_in(path, extensions)) {
            const fs::path same = fs::weakly_canonical(detail::resolve(file), error);
            for (const RecordEntry& record : records_of(file)) {
                if (!error && !seen.emplace(same, detail::split_record(record.name).second).second)
                    continue;
                subjects.push_back(recorded_subject(record.name, names, rate_hz));
                subjects.back().group = record.person;
            }
        }
        if (fs::is_regular_file(path / "groups.tsv", error))
            assign_groups(std::span(subjects).subspan(before), path / "groups.tsv", warn);
    }
    return subjects;
}

std::vector<Subject> simulated_subjects(std::size_t count, SimulationOptions options) {
    std::vector<Subject> subjects;
    for (std::size_t i = 0; i < count; ++i, ++options.seed) {
        const auto load = [=](const Warn&) { return select_channels(simulate(options).recording); };
        subjects.push_back({fmt::format("simulated person {}", options.seed), load, {}, true});
    }
    return subjects;
}

}  // namespace cuffless::host
