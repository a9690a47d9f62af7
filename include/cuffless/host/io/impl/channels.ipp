#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "cuffless/host/io/channels.hpp"

namespace cuffless::host {

namespace detail {

struct RoleInfo {
    std::string_view label;
    std::string_view flag;
    std::string_view aliases;  // best first
};

inline const RoleInfo& about(Role role) {
    static constexpr std::array<RoleInfo, 3> roles{{
        {"ECG", "--ecg", "ecg ekg ii mlii ecg1 ecg2 i iii v v1 v2 v3 v4 v5 v6 mcl1 avf avl avr"},
        {"PPG", "--ppg", "ppg pleth plethysmogram ppg1 ppg0 ppg2 ir infrared bvp green red"},
        {"pressure", "--abp", "abp art ibp bp arterial pressure"},
    }};
    return roles.at(static_cast<std::size_t>(role));
}

/// Lower is better: a whole name beats a word of a name, as "II" does "ECG 2". npos is no match.
inline std::size_t alias_rank(std::string_view name, Role role) {
    const std::string text = lower(name);
    auto parts = words(text, " _-.:/()[]");
    // These are numbers about a signal, or the pressure somewhere else.
    if (has_any(parts,
                "sys dia mean systolic diastolic hr rate quality status time timestamp airway cuff "
                "venous"))
        return std::string::npos;
    const auto aliases = words(about(role).aliases);
    const auto exact = std::ranges::find(aliases, without_unit(text));
    if (exact != aliases.end()) return static_cast<std::size_t>(exact - aliases.begin());
    // The V of "PPG (V)" is not a lead.
    if (!has_any(parts, "lead")) std::erase_if(parts, [](auto part) { return part.size() == 1; });
    const auto partial = std::ranges::find_first_of(aliases, parts);
    if (partial == aliases.end()) return std::string::npos;
    return aliases.size() + static_cast<std::size_t>(partial - aliases.begin());
}

bool has_role(std::string_view name) {
    return std::ranges::any_of(std::array{Role::ecg, Role::ppg, Role::abp}, [&](Role role) {
        return alias_rank(name, role) != std::string::npos;
    });
}

inline std::string list_names(const Recording& recording) {
    constexpr std::size_t most = 24;
    std::vector<std::string> names;
    names.reserve(recording.signals.size());
    for (const Signal& signal : recording.signals) names.push_back(in_quotes(signal.name));
    if (names.size() > most) {
        names[most - 1] = fmt::format("and {} more", names.size() - most + 1);
        names.resize(most);
    }
    return joined(names);
}

const Signal& named_signal(const Recording& recording, const std::string& wanted) {
    std::vector<std::string> names;
    for (const Signal& signal : recording.signals) {
        if (lower(signal.name) == lower(wanted)) return signal;
        names.emplace_back(without_unit(signal.name));
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (lower(names[i]) == lower(wanted)) return recording.signals[i];
    }
    throw InputError("{} has no channel {}{}; it has {}", recording.name, in_quotes(wanted),
                     did_you_mean(wanted, names), list_names(recording));
}

}  // namespace detail

const Signal* find_signal(const Recording& recording, Role role, const ChannelNames& names,
                          const Warn& warn) {
    const auto& signals = recording.signals;
    if (!names[role].empty()) return &detail::named_signal(recording, names[role]);
    const auto rank = [=](const Signal& signal) { return detail::alias_rank(signal.name, role); };
    const auto matches =
        std::ranges::count_if(signals, [&](auto& s) { return rank(s) != std::string::npos; });
    if (matches == 0) return nullptr;
    const Signal& best = *std::ranges::min_element(signals, {}, rank);
    if (matches > 1) {
        warn(fmt::format("{}: took {} as the {} channel; {} NAME chooses another", recording.name,
                         detail::in_quotes(best.name), detail::about(role).label,
                         detail::about(role).flag));
    }
    return &best;
}

const Signal& require_signal(const Recording& recording, Role role, const ChannelNames& names,
                             const Warn& warn) {
    if (const Signal* signal = find_signal(recording, role, names, warn)) return *signal;
    throw InputError("{} has no {} channel among {}; name it with {}", recording.name,
                     detail::about(role).label, detail::list_names(recording),
                     detail::about(role).flag);
}

}  // namespace cuffless::host
